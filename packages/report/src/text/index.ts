export { describeChanges, headline, listSome, type ChangeText, type MoveText } from "./changes.js";
export { formatCount, formatNumber, formatPair } from "./numbers.js";
export { rankColumns } from "./rank-columns.js";
export { shownSeries } from "./shown-series.js";
export * from "./overview.js";
