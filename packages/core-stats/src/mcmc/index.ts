export * from "./change-mass.js";
export * from "./credible.js";
export * from "./diagnostics.js";
export * from "./moves.js";
export * from "./slice.js";
export * from "./nuts/nuts.js";
export type { LogDensity } from "./nuts/hamiltonian.js";
