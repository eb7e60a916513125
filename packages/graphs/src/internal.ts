// For Breakline's other packages alone: any of this may change in any release.
export { spectralDifferenceOptions, spectralIntervalOptions } from "./spectral/options.js";
