export { describeChanges, headline, type ChangeText, type MoveText } from "./changes.js";
export { formatCount, formatNumber } from "./numbers.js";
export { shownSeries } from "./shown-series.js";
