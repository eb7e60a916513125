export { bayesWatch, type BayesWatchDetails } from "./bayes-watch/bayes-watch.js";
export { detectors } from "./catalogue.js";
export { dynamicGgm, type DynamicGgmDetails } from "./dynamic-ggm/dynamic-ggm.js";
export { netcp, type NetcpDetails } from "./netcp/netcp.js";
export type { Edge, EdgeChanges, SegmentGraph } from "./shared/edges.js";
export type { EntryTest, PartInterval } from "./spectral/entry-tests.js";
export type { SpectralDifferenceOptions, SpectralIntervalOptions } from "./spectral/options.js";
export { spectralDifference } from "./spectral/spectral-difference.js";
export type {
  BandDifference,
  DifferenceEntry,
  FrequencyDifference,
  SpectralDifference,
} from "./spectral/spectral-difference.js";
export { spectralIntervals } from "./spectral/spectral-intervals.js";
export type {
  ChangedLink,
  FrequencyIntervals,
  SpectralIntervals,
} from "./spectral/spectral-intervals.js";
export { vbTvgm, type VbTvgmDetails } from "./vb-tvgm/vb-tvgm.js";

export * from "./deprecated.js";
