// For Breakline's other packages alone: any of this may change in any release.
export * from "./cholesky.js";
export * from "./decompositions.js";
export * from "./fft.js";
export * from "./fourier.js";
export * from "./kernel.js";
export * from "./largest-eigenvalue.js";
export { dot, identity, multiplyVector, rowOf, rowRange, submatrix, zeros } from "./matrix.js";
export { multiplyTransposed } from "./products.js";
export { powerSpectrum } from "./power-spectrum.js";
