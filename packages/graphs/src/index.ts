export type { EntryTest, PartInterval } from "./spectral/entry-tests.js";
export { spectralDifferenceOptions, spectralIntervalOptions } from "./spectral/options.js";
export type { SpectralDifferenceOptions, SpectralIntervalOptions } from "./spectral/options.js";
export * from "./spectral/spectral-difference.js";
export * from "./spectral/spectral-intervals.js";
