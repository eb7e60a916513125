// For Breakline's other packages alone: any of this may change in any release.
export { configureCost, isMadeBy } from "./define-cost.js";
export {
  changeSize,
  fittedLine,
  meanAndSd,
  sizesBetween,
  summariseSegment,
} from "./detection/segments.js";
export { requireWithin, showValue } from "./errors.js";
export { toJson } from "./json.js";
export { startGroupedMonitor } from "./monitor/grouped.js";
export { MONITOR_STATE_VERSION, monitorOptions, WARM_UP_ROWS } from "./monitor/monitor.js";
export { resumeMonitor, startMonitor } from "./monitor/run-monitor.js";
export { faultInLists, parseMonitorState, risingCounts } from "./monitor/stored-state.js";
export type { ListRule } from "./monitor/stored-state.js";
export { commonOptions, seriesOptions } from "./options/common.js";
export * from "./options/counts.js";
export * from "./options/flags.js";
export { recordOptions, reopenTuned } from "./options/record.js";
export { givenName, namesOf, resolveOptions } from "./options/resolve.js";
export { checkContract } from "./run/admit.js";
export { createContext } from "./run/context.js";
export { runDetector } from "./run/run-detector.js";
export { measureTails, residualColumns, type Tails } from "./run/tails.js";
export { deriveSeed, runTasksInTurn } from "./run/task.js";
export { isoMilliseconds } from "./series/cells.js";
export { prepareSeries, type SeriesAbilities } from "./series/prepare.js";
export { findByName } from "./series/select.js";
export {
  dropConstantColumns,
  isConstant,
  isConstantIn,
  listNames,
  mapValues,
  rowPositions,
  takeRows,
  WEIGHTING_ROLES,
  withWarning,
} from "./series/series.js";
export { asRates, checkWeightingTaken, weightingOf } from "./series/weighting.js";
export type { Weighting } from "./series/weighting.js";
export { closestName, unknownName } from "./suggest.js";
