export { describeChanges, headline, type ChangeText, type MoveText } from "./changes.js";
export { markdownOverview } from "./overview.js";
export type { Overview, OverviewCell, OverviewTable, Sparkline } from "./overview.js";
export { shownSeries } from "./shown-series.js";

export * from "./deprecated.js";
