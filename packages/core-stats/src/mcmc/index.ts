export * from "./change-mass.js";
export * from "./credible.js";
export * from "./diagnostics.js";
export * from "./moves.js";
export * from "./slice.js";
