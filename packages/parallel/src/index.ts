export * from "./batch/coincidences.js";
export type { Executor, Failure, Job, Outcome } from "./batch/executor.js";
export { localExecutor } from "./batch/local-executor.js";
export * from "./batch/run-batch.js";
export * from "./batch/split.js";
export * from "./threads/thread-runner.js";
