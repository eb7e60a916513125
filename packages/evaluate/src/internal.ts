// For Breakline's other packages alone: any of this may change in any release.
export { hausdorffSides } from "./metrics/hausdorff.js";
export { DEFAULT_MARGIN, matchChanges } from "./metrics/precision-recall.js";
export { simulationOptions } from "./simulate/simulate.js";
