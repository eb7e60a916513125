export { explain } from "./explain.js";
export type {
  Aspect,
  CoefficientMove,
  ColumnExplanation,
  CorrelationMove,
  Effect,
  ExplainedSegment,
  Explanation,
  LevelMove,
  LinkExplanation,
  LinkMove,
  Move,
  RegionExplanation,
  RegionMove,
  RegressionExplanation,
} from "./explanation.js";
export type { ExplainOptions } from "./options.js";
