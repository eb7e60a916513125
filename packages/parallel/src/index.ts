export type { Executor, Failure, Job, Outcome } from "./batch/executor.js";
export { localExecutor } from "./batch/local-executor.js";
export { runBatch } from "./batch/run-batch.js";
export type { BatchItem, BatchResult, BatchSettings, BatchTotals } from "./batch/run-batch.js";
export { splitColumns, splitGroups, type Part } from "./batch/split.js";
export { createThreadRunner } from "./threads/thread-runner.js";
export type { ThreadRunner, ThreadSettings } from "./threads/thread-runner.js";

export * from "./deprecated.js";
