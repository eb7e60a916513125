export { auto } from "./auto.js";
export * from "./catalogue.js";
export type { AutoDetails } from "./report/details.js";
export type { ColumnModel } from "./report/explain.js";
export { observeColumns } from "./column/observed.js";
