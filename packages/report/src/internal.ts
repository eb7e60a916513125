// For Breakline's other packages alone: any of this may change in any release.
export { listSome } from "./text/changes.js";
export { formatCount, formatNumber, formatPair } from "./text/numbers.js";
export { sparkline } from "./text/overview.js";
export { rankColumns } from "./text/rank-columns.js";
