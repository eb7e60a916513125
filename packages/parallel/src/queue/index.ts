export * from "./queue-executor.js";
export * from "./queue-worker.js";
