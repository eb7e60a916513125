export { fromColumns, fromRows, toRows, transpose, type Matrix } from "./matrix.js";
export { gram, multiply } from "./products.js";

export * from "./deprecated.js";
