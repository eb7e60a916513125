export { BreaklineError, isBreaklineError, parseDetection } from "@breakline/core";
export type { Change, Cost, Detection, Segment, Series, SeriesInput } from "@breakline/core";
export { pathOptions, type PenaltyPath } from "@breakline/search";
export * from "./catalogue.js";
export * from "./detect.js";
export { scoreCurve } from "./score-curve.js";
export * from "./watch.js";
export type { Alarm, Monitor, MonitorState } from "@breakline/core";
