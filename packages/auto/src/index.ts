export { auto } from "./auto.js";
export { detectors } from "./catalogue.js";
export type { AutoDetails } from "./report/details.js";
export type { ColumnModel } from "./report/model.js";
