export type { PathLike } from "./model/penalty-path.js";
export { svgPlot, type PlotOptions } from "./plot.js";
export { htmlReport, type ReportOptions } from "./report.js";
export { htmlOverview } from "./overview.js";
