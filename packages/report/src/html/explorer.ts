import { drawTimeline, svgElement } from "../draw/timeline.js";
import { element, shorten, type Content, type Markup } from "../markup.js";
import type { PlotData } from "../model/plot-data.js";
import type { Annotations } from "../model/tracks.js";
import { formatNumber } from "../text/numbers.js";
import { key, note } from "./table.js";

const STILL_WIDTH = 1000;
const CHANGE_BUTTONS = [
  ["previous", "‹ Change", "Previous change"],
  ["next", "Change ›", "Next change"],
];
const VIEW_BUTTONS = [
  ["earlier", "←", "Move to earlier rows"],
  ["later", "→", "Move to later rows"],
  ["in", "+", "Zoom in"],
  ["out", "−", "Zoom out"],
  ["reset", "Show all", "Show all rows"],
];
const HELP =
  "Drag across a chart to zoom, and double-click to see everything. Keys, on the chart: ← and → read the values, + and − zoom, 0 shows all, N and P go to the next and previous change.";

function buttons(entries: readonly string[][]): Markup {
  const each = entries.map(([action, text, label]) =>
    element("button", { "data-action": action, "aria-label": label, title: label }, text),
  );
  return element("div", { class: "buttons scripted" }, each);
}

function legend({ marks, fits, baselines, outliers }: Annotations): Markup {
  return key([
    ["kept", "data"],
    fits.some(({ xs }) => xs.length > 0) && ["gained", "fitted"],
    baselines?.[0] !== undefined && ["threshold", baselines[0].name],
    marks.some(({ tentative }) => !tentative) && ["change", "change"],
    marks.some(({ tentative }) => tentative) && ["tentative", "tentative change"],
    marks.some(({ interval }) => interval) && ["interval", "where it may lie"],
    outliers.some(({ length }) => length > 0) && ["outlier", "outlier"],
  ]);
}

/** The place of some charts, which the keyboard can reach once the script has drawn them. */
export function trackHolder(name: "series" | "diagnostics", still?: Content): Markup {
  return element("div", { class: "tracks", "data-tracks": name }, still);
}

/** For readers that run no script. */
export function stillPicture(
  data: PlotData,
  annotations: Annotations,
  description: string,
): Markup {
  const { content, height } = drawTimeline(data, { ...annotations, diagnostics: [] }, STILL_WIDTH);
  return svgElement(STILL_WIDTH, height, description, content);
}

function columnChooser({ columns }: PlotData): Markup {
  const options = columns.map(({ name }, column) =>
    element("option", { value: String(column) }, shorten(name, 60)),
  );
  return element(
    "div",
    { class: "scripted" },
    element("div", { class: "chips", role: "group", "aria-label": "Columns to chart" }),
    element(
      "div",
      { class: "buttons" },
      element("select", { "aria-label": "Any column" }, options),
      element("button", { "data-action": "chart" }, "Chart it"),
    ),
  );
}

/** `rows` is the count before any were left out of `data`. */
export function explorerSection(
  data: PlotData,
  annotations: Annotations,
  rows: number,
  still?: Content,
): Markup {
  const kept = data.axis.positions.length;
  return element(
    "section",
    { class: "explorer" },
    element(
      "div",
      { class: "toolbar" },
      legend(annotations),
      annotations.marks.length > 0 && buttons(CHANGE_BUTTONS),
      buttons(VIEW_BUTTONS),
    ),
    element("p", { class: "selected", role: "status" }),
    trackHolder("series", still),
    element("p", { class: "note in-view scripted" }),
    element("p", { class: "unseen spoken", role: "status" }),
    data.columns.length > 1 && columnChooser(data),
    kept < rows &&
      note(
        `This report holds ${formatNumber(kept)} of the ${formatNumber(rows)} rows: all those near a change, and elsewhere the lowest and highest of each short run.`,
      ),
    element("p", { class: "note scripted" }, HELP),
  );
}
