export type { ReportOptions } from "./html/result-view.js";
export type { ListedSeries, Remark } from "./list/entries.js";
export { SeriesList, type SeriesToList } from "./list/series-list.js";
export type { ReportContent } from "./model/page-content.js";
export type { PathLike } from "./model/penalty-path.js";
export { svgPlot, type PlotOptions } from "./plot.js";
export { htmlReport, reportContent } from "./report.js";
export { htmlOverview } from "./overview.js";
