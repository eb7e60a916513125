export { auto } from "./auto.js";
export * from "./catalogue.js";
export { observeColumns } from "./column/observed.js";
export type { AutoDetails } from "./report/details.js";
export type { ColumnModel } from "./report/model.js";
