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
export { catalogue, type Catalogue } from "./catalogue.js";
export { chooseDetector, detect, path, type DetectOptions } from "./detect.js";
export { scoreCurve } from "./score-curve.js";
export { monitors, restoreWatch, restoreWatchGroups, watch, watchGroups } from "./watch.js";
export type { WatchOptions } from "./watch.js";

export * from "./deprecated.js";
