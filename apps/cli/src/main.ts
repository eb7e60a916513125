export { run } from "./run.js";
export { processTerminal } from "./terminal.js";
