export type { Cost, PreparedCost } from "./cost.js";
export { defineCost, type CostDefinition, type CostFactory } from "./define-cost.js";
export { defineDetector, type Detector } from "./define-detector.js";
export { SCHEMA_VERSION } from "./detection/detection.js";
export type {
  Change,
  ChangeSize,
  Details,
  Detection,
  Outlier,
  Segment,
  SegmentParameters,
  Warning,
} from "./detection/detection.js";
export type {
  ChartPanel,
  CurvePanel,
  GraphEdge,
  GraphPanel,
  MatrixPanel,
  Panel,
  PanelValues,
  SpansPanel,
  TablePanel,
} from "./detection/panels.js";
export { detectionJsonSchema, parseDetection } from "./detection/schema.js";
export { segmentBounds } from "./detection/segments.js";
export type { DetectorDefinition, DetectorInput, Findings } from "./detector.js";
export { BreaklineError, invalidInput, invalidOption, isBreaklineError } from "./errors.js";
export type { ErrorCode, ErrorSite, SizeLimit } from "./errors.js";
export type { Json, JsonObject } from "./json.js";
export type { GroupAlarm, GroupedMonitor } from "./monitor/grouped.js";
export type {
  Alarm,
  Monitor,
  MonitorDefinition,
  MonitorFactory,
  MonitorRow,
  MonitorState,
  Place,
  SequentialTest,
  Suspicion,
} from "./monitor/monitor.js";
export { defineMonitor } from "./monitor/run-monitor.js";
export type { CommonOptions, SeriesOptions } from "./options/common.js";
export { option } from "./options/option.js";
export type {
  Option,
  OptionKind,
  OptionSchema,
  OptionsInput,
  ResolvedOptions,
} from "./options/option.js";
export { CONTRACT_VERSION } from "./run/admit.js";
export type { AbortFlag, Context, ContextSettings, ProgressListener } from "./run/context.js";
export type { Task, TaskJob, TaskRunner, TaskSlot } from "./run/task.js";
export { originalRow, timeLabel } from "./series/series.js";
export type { Column, Series, TimeAxis, WeightingRole } from "./series/series.js";
export { toSeries, type SeriesInput } from "./series/to-series.js";

export * from "./deprecated.js";
