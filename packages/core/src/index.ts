export { configureCost, defineCost } from "./cost.js";
export type { Cost, CostDefinition, CostFactory, PreparedCost } from "./cost.js";
export * from "./detection/detection.js";
export type * from "./detection/panels.js";
export { detectionJsonSchema, parseDetection } from "./detection/schema.js";
export * from "./detection/segments.js";
export * from "./detector.js";
export * from "./errors.js";
export * from "./json.js";
export * from "./options/common.js";
export * from "./options/counts.js";
export * from "./options/flags.js";
export * from "./options/option.js";
export { resolveOptions } from "./options/resolve.js";
export { checkContract, CONTRACT_VERSION } from "./run/admit.js";
export * from "./run/context.js";
export { recordOptions, runDetector } from "./run/run-detector.js";
export { measureTails, residualColumns, type Tails } from "./run/tails.js";
export * from "./run/task.js";
export { prepareSeries, type SeriesAbilities } from "./series/prepare.js";
export { isoMilliseconds } from "./series/cells.js";
export { findByName } from "./series/select.js";
export * from "./series/series.js";
export { toSeries, type SeriesInput } from "./series/to-series.js";
export { asRates, checkWeightingTaken, WEIGHTING_ROLES, weightingOf } from "./series/weighting.js";
export type { Weighting, WeightingRole } from "./series/weighting.js";
export { closestName, unknownName } from "./suggest.js";
export * from "./monitor/grouped.js";
export * from "./monitor/monitor.js";
export * from "./monitor/run-monitor.js";
export {
  faultInLists,
  parseMonitorState,
  risingCounts,
  type ListRule,
} from "./monitor/stored-state.js";
