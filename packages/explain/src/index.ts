export { explain } from "./explain.js";
export type * from "./explanation.js";
export { explainOptions, type ExplainOptions } from "./options.js";
