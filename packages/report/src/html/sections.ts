import type { Detection, Json, JsonObject } from "@breakline/core";
import { drawTimeline, svgElement } from "../draw/timeline.js";
import { element, shorten, type Content, type Markup } from "../markup.js";
import type { TimelineSource } from "../model/build-timeline.js";
import type { LineTrack, Timeline } from "../model/timeline.js";
import { listSome, type MoveText } from "../text/changes.js";
import { formatCount, formatNumber } from "../text/numbers.js";
import { htmlTable, key, note, section } from "./table.js";

const FIRST_WIDTH = 1000;
/** A longer table may scroll in its frame, which not every browser shows. */
const ROWS_IN_SIGHT = 12;
const BUTTONS = [
  ["earlier", "←", "Move to earlier rows"],
  ["later", "→", "Move to later rows"],
  ["in", "+", "Zoom in"],
  ["out", "−", "Zoom out"],
  ["reset", "Show all", "Show all rows"],
];

/** It is drawn here too, for readers that run no script. */
export function timelineSection(timeline: Timeline, description: string): Markup {
  const { marks, tracks, isThinned } = timeline;
  const { content, height } = drawTimeline(timeline, FIRST_WIDTH);
  const lineTracks = tracks.filter((track): track is LineTrack => track.kind === "lines");
  const legend = key([
    ["kept", "data"],
    lineTracks.some(({ lines }) =>
      lines.some(({ role, rows }) => role === "fit" && rows.length > 0),
    ) && ["gained", "fitted"],
    marks.some(({ tentative }) => !tentative) && ["change", "change"],
    marks.some(({ tentative }) => tentative) && ["tentative", "tentative change"],
    marks.some(({ interval }) => interval) && ["interval", "where it may lie"],
    lineTracks.some(({ outliers }) => outliers?.length) && ["outlier", "outlier"],
    lineTracks.some(({ threshold }) => threshold !== undefined) && ["threshold", "threshold"],
  ]);
  const buttons = BUTTONS.map(([action, text, label]) =>
    element("button", { "data-action": action, "aria-label": label, title: label }, text),
  );
  return element(
    "section",
    {},
    element(
      "div",
      { class: "toolbar" },
      legend,
      element("div", { class: "buttons scripted" }, buttons),
    ),
    element("div", { id: "timeline" }, svgElement(FIRST_WIDTH, height, description, content)),
    note(
      element(
        "span",
        { class: "scripted" },
        "Drag across the chart to zoom, and double-click to zoom out. ",
      ),
      isThinned &&
        "This long series is drawn from the lowest and highest value of each short run of rows.",
    ),
  );
}

export function changesSection(
  { detection, shown, changes }: TimelineSource,
  total: number,
): Content {
  if (changes.length === 0) return false;
  const namesColumns = shown.columns.length > 1 || Boolean(detection.options.response);
  const hasTimes = changes.some(({ when }) => when);
  const rows = changes.map(({ index, when, range, evidence, moves, columns }) => {
    const stacked = (text: (move: MoveText) => string): Content =>
      moves.some(text) ? moves.map((move, i) => [i > 0 && element("br"), text(move)]) : "";
    return [
      element("button", { class: "link", "data-index": index }, shorten(when, 35) || index),
      stacked(({ column, parameter }) =>
        namesColumns ? `${shorten(column, 40)} ${parameter}` : parameter,
      ) || listSome(columns, 3),
      stacked(({ from }) => from),
      stacked(({ to }) => to),
      stacked(({ by, rises }) => `${by} ${rises ? "↑" : "↓"}`),
      stacked(({ percent }) => percent),
      evidence,
      range,
      hasTimes ? index : "",
    ];
  });
  const numeric = (title: string): { title: string; isNumeric: true } => ({
    title,
    isNumeric: true,
  });
  const headings = [
    { title: hasTimes ? "When" : "Index" },
    { title: "What" },
    ...["From", "To", "By", "Relative"].map(numeric),
    { title: "How sure" },
    { title: "Between" },
    numeric("Index"),
  ];
  return section(
    "Changes",
    htmlTable(headings, rows),
    changes.length > ROWS_IN_SIGHT &&
      note(`Scroll the table for all ${changes.length}. Click a change to zoom to it.`),
    changes.length < total &&
      note(
        `The chart and the table show the strongest ${changes.length} of ${formatCount(total, "change")}. The JSON result has all.`,
      ),
  );
}

/** Messages put option names in backticks. */
export function withCode(message: string): Content {
  return shorten(message, 2000)
    .split(/`(\w+)`/)
    .map((part, i) => (i % 2 === 1 ? element("code", {}, part) : part));
}

function optionText(value: Json | undefined): string {
  if (typeof value === "number")
    return Number.isInteger(value) ? String(value) : formatNumber(value, 6);
  return shorten(typeof value === "string" ? value : JSON.stringify(value), 200);
}

export function methodSection(
  { method, options, details, columns }: Detection,
  command: string | undefined,
): Markup {
  const { costOptions, ...own } = options;
  const settings = [
    ...Object.entries({ ...own, columns: undefined }),
    ...Object.entries((costOptions ?? {}) as JsonObject),
  ];
  const facts = [
    ["method", method],
    ...settings
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, optionText(value)]),
    [options.response ? "covariates" : "columns", shorten(listSome(columns, 6), 300)],
  ];
  return section(
    "How this was found",
    details.explanation && element("p", {}, withCode(details.explanation)),
    command !== undefined && element("pre", { id: "command" }, command),
    element(
      "dl",
      {},
      facts.map(([name, text]) =>
        element("div", {}, element("dt", {}, name), element("dd", {}, text)),
      ),
    ),
  );
}
