export * from "./cholesky.js";
export * from "./decompositions.js";
export * from "./fft.js";
export * from "./fourier.js";
export * from "./kernel.js";
export * from "./largest-eigenvalue.js";
export * from "./matrix.js";
export * from "./products.js";
