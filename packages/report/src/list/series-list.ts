import type { Change, Detection, SeriesInput } from "@breakline/core";
import { htmlPage, viewerScripts } from "../html/page.js";
import { panelSections } from "../html/panels.js";
import { resultView } from "../html/result-view.js";
import { folded } from "../html/table.js";
import { element, shorten } from "../markup.js";
import { pack } from "../model/pack.js";
import type { ReportContent } from "../model/page-content.js";
import { MOST_VALUES } from "../model/plot-data.js";
import {
  canvasOf,
  leadingColumns,
  pictureSource,
  plotDataOf,
  type PictureSource,
} from "../model/source.js";
import { overviewSection } from "../overview.js";
import type { ChangeText } from "../text/changes.js";
import { sparkline, type Overview } from "../text/overview.js";
import {
  FIRST_QUERY,
  select,
  type ListedChange,
  type ListedSeries,
  type Remark,
  type SeriesGroup,
} from "./entries.js";
import { groupSections, queryControls } from "./markup.js";

/** The series of one page share this many values. Each may take a share of what is left. */
const VALUES_A_PAGE = 10_000_000;
const SHARE_OF_REST = 0.05;
/** Reports are packed together, which is smaller, but few enough for one to open at once. */
const [SERIES_A_BUNDLE, VALUES_A_BUNDLE] = [50, 200_000];

export interface SeriesToList {
  readonly name: string;
  /** What the detection was made from. */
  readonly data: SeriesInput;
  readonly detection: Detection;
  /** The commit of each row, shown beside its time. */
  readonly commits?: readonly (string | undefined)[];
  /** `move` is the column and parameter that the list shows of the change, and which way they went. */
  readonly remark?: (
    change: Change,
    move?: { column: string; parameter: string; rises: boolean },
  ) => Remark;
}

function listChange(change: Change, text: ChangeText, { shown }: PictureSource): ListedChange {
  const { index, tentative, sizes } = change;
  const move = text.moves.at(0);
  const size = sizes?.find(
    ({ column, parameter }) => column === move?.column && parameter === move.parameter,
  );
  const subject = shown.columns.length > 1 ? `${shorten(move?.column ?? "", 40)} ` : "";
  return {
    when: shorten(text.when, 60) || `index ${index}`,
    move: move ? `${subject}${move.parameter} ${move.from} → ${move.to}` : "",
    by: move?.percent || (move?.by ?? ""),
    confidence: text.confidence,
    tentative,
    size: size && move?.percent ? Math.min(1e3, Math.abs(Math.log(size.after / size.before))) : 0,
    lateness: (shown.time?.isDate && shown.time.values?.[index]) || index / shown.rows,
  };
}

/** A change for the worse is a regression unless later ones for the better have taken most of it back. */
function groupOf(changes: readonly ListedChange[]): SeriesGroup {
  const sure = changes.filter(({ tentative }) => !tentative);
  let worseSince = 0;
  for (const { direction, size } of sure.toReversed()) {
    if (direction) worseSince += direction === "worse" ? size : -size;
    if (direction === "worse" && worseSince >= size / 2) return "worse";
  }
  if (sure.some(({ direction }) => direction === "better")) return "better";
  return changes.length > 0 ? "changed" : "steady";
}

function pictureOf(source: PictureSource): ListedSeries["picture"] {
  const [column] = leadingColumns(source, 1);
  if (!column) return undefined;
  const { heights, marks } = sparkline(column.values, source.detection.changePoints);
  return {
    heights: Array.from(heights, (height) =>
      Number.isNaN(height) ? null : Math.round(99 * height),
    ),
    marks: marks.map((at) => Math.round(1000 * at) / 1000),
  };
}

/** Builds one page on many series. It keeps each only in packed form, so series can be added as they are analysed. */
export class SeriesList {
  private readonly bundles: string[] = [];
  private waiting: ReportContent[] = [];
  private waitingValues = 0;
  private valuesLeft = VALUES_A_PAGE;

  /** Stores a series' report, and gives its line for `html`. */
  add({ name, data, detection, commits, remark }: SeriesToList): ListedSeries {
    const mostValues = Math.min(MOST_VALUES, SHARE_OF_REST * this.valuesLeft);
    // A method's curves take more room than the rows, so they go first.
    const hasRoom = detection.rows * detection.columns.length <= mostValues;
    const kept = hasRoom
      ? detection
      : { ...detection, details: { ...detection.details, panels: [] } };
    const source = pictureSource(canvasOf(data, kept, commits), kept);
    const plotData = plotDataOf([source], mostValues);
    const place = [this.bundles.length, this.waiting.length] as const;
    const values = plotData.axis.positions.length * plotData.columns.length;
    this.waiting.push({ data: plotData, view: resultView(source, plotData, {}) });
    this.waitingValues += values;
    this.valuesLeft -= values;
    if (this.waiting.length >= SERIES_A_BUNDLE || this.waitingValues >= VALUES_A_BUNDLE)
      this.packWaiting();

    const changes = source.detection.changes.map((change, i) => ({
      ...listChange(change, source.changes[i], source),
      ...remark?.(change, source.changes[i].moves.at(0)),
    }));
    const warnings = detection.warnings.map(({ message }) => message);
    return { name, group: groupOf(changes), changes, warnings, picture: pictureOf(source), place };
  }

  /** The page. The overview's tables and charts are folded above the list. */
  html(
    overview: Overview,
    series: readonly ListedSeries[],
    warnings: readonly string[] = [],
  ): string {
    this.packWaiting();
    const { title, subtitle, tables, charts = [] } = overview;
    const titles = [...tables, ...charts].map((part) => part.title);
    const main = [
      element(
        "div",
        { id: "list" },
        warnings.length > 0 &&
          element(
            "div",
            { class: "warnings" },
            element(
              "ul",
              {},
              warnings.map((text) => element("li", {}, text)),
            ),
          ),
        titles.length > 0 &&
          folded(
            "Summary",
            shorten(titles.join(" · "), 90),
            tables.map(overviewSection),
            panelSections(charts),
          ),
        queryControls(),
        element("div", { id: "groups" }, groupSections(series, select(series, FIRST_QUERY))),
      ),
      element(
        "section",
        { id: "opened", hidden: "" },
        element("p", {}, element("a", { href: "#" }, "← All series")),
        element("h2", { id: "opened-name", tabindex: -1 }, "A series"),
        element("p", { id: "opened-facts", class: "note" }),
        element("div", { id: "result" }),
      ),
    ];
    return htmlPage(title, subtitle, main, viewerScripts({ kind: "list", series }, this.bundles));
  }

  private packWaiting(): void {
    if (this.waiting.length > 0) this.bundles.push(pack(this.waiting));
    [this.waiting, this.waitingValues] = [[], 0];
  }
}
