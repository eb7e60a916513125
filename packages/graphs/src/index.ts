export { detectors } from "./catalogue.js";
export { dynamicGgm, type DynamicGgmDetails } from "./dynamic-ggm/dynamic-ggm.js";
export type { Edge, EdgeChanges, SegmentGraph } from "./shared/edges.js";
export type { EntryTest, PartInterval } from "./spectral/entry-tests.js";
export { spectralDifferenceOptions, spectralIntervalOptions } from "./spectral/options.js";
export type { SpectralDifferenceOptions, SpectralIntervalOptions } from "./spectral/options.js";
export * from "./spectral/spectral-difference.js";
export * from "./spectral/spectral-intervals.js";
export { vbTvgm, type VbTvgmDetails } from "./vb-tvgm/vb-tvgm.js";
