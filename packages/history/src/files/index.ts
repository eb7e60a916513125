export { describeCommit } from "./git.js";
export * from "./history-file.js";
