export * from "./distributions.js";
export * from "./moments.js";
export * from "./noise.js";
export * from "./order.js";
export * from "./random.js";
export * from "./special.js";
export * from "./line.js";
export * from "./mcmc/index.js";
