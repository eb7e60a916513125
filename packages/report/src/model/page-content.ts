import type { ListedSeries } from "../list/entries.js";
import type { PlotData } from "./plot-data.js";
import type { Annotations } from "./tracks.js";

/** One detection, ready to show. */
export interface ResultView {
  readonly title: string;
  readonly subtitle: string;
  /** All that stands under the title. */
  readonly html: string;
  readonly annotations: Annotations;
}

/** A report on one series, as plain data that can be sent from a worker or stored in a page. */
export interface ReportContent {
  readonly data: PlotData;
  readonly view: ResultView;
}

/** What a page's script is given. With more than one view, a slider chooses among them. */
export type PageContent =
  | { readonly kind: "report"; readonly data: PlotData; readonly views: readonly ResultView[] }
  | { readonly kind: "list"; readonly series: readonly ListedSeries[] };
