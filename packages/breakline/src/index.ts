export { BreaklineError, isBreaklineError, parseDetection } from "@breakline/core";
export type {
  Alarm,
  Change,
  Cost,
  Detection,
  GroupAlarm,
  GroupedMonitor,
  Monitor,
  MonitorState,
  Segment,
  Series,
  SeriesInput,
} from "@breakline/core";
export { explain } from "@breakline/explain";
export type {
  Aspect,
  CoefficientMove,
  ColumnExplanation,
  CorrelationMove,
  Effect,
  ExplainOptions,
  ExplainedSegment,
  Explanation,
  LevelMove,
  LinkExplanation,
  LinkMove,
  Move,
  RegionExplanation,
  RegionMove,
  RegressionExplanation,
} from "@breakline/explain";
export type { PenaltyPath } from "@breakline/search";
export { detectAsync } from "./async/detect-async.js";
export { catalogue, type Catalogue } from "./catalogue.js";
export { chooseDetector, detect, path } from "./detect.js";
export { scoreCurve } from "./score-curve.js";
export type { Costs, Methods, Monitors } from "./types/by-id.js";
export type { DetectOptions } from "./types/detect.js";
export { monitors, restoreWatch, restoreWatchGroups, watch, watchGroups } from "./watch.js";
export type { WatchOptions } from "./watch.js";

export * from "./deprecated.js";
