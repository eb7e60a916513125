export { chiSquaredTail, normalCdf, normalQuantile, studentTail } from "./distributions.js";
export { adjustPValues } from "./false-discovery.js";
export { mean, standardDeviation } from "./moments.js";
export { madNoise, riceNoise } from "./noise.js";
export { mad, median, quantile } from "./order.js";
export { createRandom, Random } from "./random.js";

export * from "./deprecated.js";
