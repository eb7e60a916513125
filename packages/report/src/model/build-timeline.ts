import { timeLabel } from "@breakline/core";
import type { Column, CurvePanel, Detection, Series, SpansPanel } from "@breakline/core";
import { shorten } from "../markup.js";
import { moveSentence, type ChangeText } from "../text/changes.js";
import { rankColumns } from "../text/rank-columns.js";
import { fitPoints } from "./fit.js";
import { heatTrack, MOST_HEAT_COLUMNS } from "./heat.js";
import { rounded, thin } from "./thin.js";
import type { Axis, Line, LineTrack, Mark, SpansTrack, Timeline, Track } from "./timeline.js";

// These bounds keep a report under 3 MB, whatever the data.
const MOST_DATA_POINTS = 36_000;
const MOST_CURVE_POINTS = 16_000;
const MOST_FIT_POINTS = 9000;
const MOST_LABELS = 6000;
const MOST_OUTLIERS = 500;
const MOST_SPANS = 3000;
const MOST_LANES = 40;
const MOST_LINES = 8;
/** With more columns, a heat map shows them all and only those that moved most get a chart. */
const MOST_CHARTS = 6;
const CHARTS_BESIDE_HEAT = 3;
const LONGEST_NAME = 80;

function buildAxis(shown: Series): Axis {
  const { rows, time } = shown;
  const step = Math.ceil(rows / MOST_LABELS) || 1;
  if (!time) return { name: "row", step };
  const kept = Array.from({ length: Math.ceil((rows - 1) / step) + 1 }, (_, i) =>
    Math.min(rows - 1, i * step),
  );
  const labels = kept.map((row) => shorten(timeLabel(shown, row) ?? "", 35));
  const { name, values, isDate } = time;
  if (!values?.every((at, row) => at > (row > 0 ? values[row - 1] : -Infinity)))
    return { name, step, labels };
  const isEven = values.every(
    (at, row) => row === 0 || at - values[row - 1] === values[1] - values[0],
  );
  return { name, step, labels, times: kept.map((row) => values[row]), isDate, isEven };
}

function buildMark(
  { index, interval, tentative }: Detection["changes"][number],
  text: ChangeText,
): Mark {
  const label = shorten(text.when || String(index), 35);
  const facts = [
    `Change at ${label}`,
    ...text.moves.map((move) => shorten(moveSentence(move), LONGEST_NAME)),
    text.evidence,
  ];
  return { index, label, interval, tentative, tip: facts.filter(Boolean).join("\n") };
}

function curveLines({ lines }: CurvePanel, role: Line["role"], most: number): Line[] {
  return lines
    .slice(0, MOST_LINES)
    .map(({ name, values, rows }) => ({ name, role, ...rounded(thin(values, rows, most)) }));
}

function columnTrack(
  column: Column,
  { detection, shown, changes }: TimelineSource,
  count: number,
): LineTrack {
  const { name, values, levels } = column;
  const most = MOST_FIT_POINTS / count;
  const overlays = (detection.details.panels ?? []).flatMap((panel) =>
    panel.kind === "curve" && panel.overlay
      ? curveLines(
          { ...panel, lines: panel.lines.filter((line) => line.name === name) },
          "fit",
          most,
        )
      : [],
  );
  const fit = overlays[0] ?? {
    role: "fit",
    ...rounded(fitPoints(detection, shown, detection.columns.indexOf(name), most)),
  };
  const outliers = (detection.details.outliers ?? []).filter((outlier) => outlier.column === name);
  const concerns = ({ columns }: ChangeText): boolean =>
    count === 1 ||
    !detection.columns.includes(name) ||
    columns.length === 0 ||
    columns.includes(name);
  return {
    kind: "lines",
    title: shorten(name, LONGEST_NAME),
    height: count === 1 ? 280 : count === 2 ? 170 : 110,
    lines: [
      {
        name: shorten(name, LONGEST_NAME),
        role: "data",
        ...rounded(thin(values, undefined, MOST_DATA_POINTS / count)),
      },
      { ...fit, name: "fitted" },
    ],
    outliers: outliers
      .slice(0, MOST_OUTLIERS)
      .map(({ index, value }) => [index, Number.isFinite(values[index]) ? values[index] : value]),
    levels:
      levels && levels.length <= 12
        ? levels.map((level) => shorten(level, LONGEST_NAME))
        : undefined,
    faintMarks: changes.flatMap((change, position) => (concerns(change) ? [] : [position])),
  };
}

function seriesTracks(source: TimelineSource): Track[] {
  const { columns, rows } = source.shown;
  const hasHeat = columns.length > MOST_CHARTS;
  const charted = rankColumns(columns, source.changes, hasHeat ? CHARTS_BESIDE_HEAT : MOST_CHARTS);
  const charts = charted.map((column) => columnTrack(column, source, charted.length));
  if (!hasHeat) return charts;
  return [
    heatTrack(rankColumns(columns, source.changes, MOST_HEAT_COLUMNS), rows, columns.length),
    ...charts,
  ];
}

function curveTrack(panel: CurvePanel, most: number): LineTrack {
  const { title, label, threshold } = panel;
  const cut =
    panel.lines.length > MOST_LINES ? `, first ${MOST_LINES} of ${panel.lines.length}` : "";
  const heading = title.toLowerCase().includes(label.toLowerCase()) ? title : `${title} (${label})`;
  return {
    kind: "lines",
    title: heading + cut,
    height: 110,
    lines: curveLines(panel, "curve", most),
    threshold,
  };
}

function spansTrack({ title, lanes }: Pick<SpansTrack, "title" | "lanes">): SpansTrack {
  const shown =
    lanes.length > MOST_LANES
      ? lanes.filter(({ spans }) => spans.length > 0).slice(0, MOST_LANES)
      : lanes;
  const most = Math.floor(MOST_SPANS / shown.length);
  const isCut = shown.length < lanes.length || shown.some(({ spans }) => spans.length > most);
  return {
    kind: "spans",
    title: isCut ? `${title} (in part; the JSON result has all)` : title,
    lanes: shown.map((lane) => ({
      ...lane,
      name: shorten(lane.name, LONGEST_NAME),
      spans: lane.spans.slice(0, most),
    })),
  };
}

export interface TimelineSource {
  /** With only the changes that are to be marked. */
  readonly detection: Detection;
  readonly shown: Series;
  readonly changes: readonly ChangeText[];
}

export function buildTimeline(
  source: TimelineSource,
  moreSpans: readonly SpansTrack[] = [],
): Timeline {
  const { detection, shown, changes } = source;
  const panels = detection.details.panels ?? [];
  const curves = panels.filter(
    (panel): panel is CurvePanel => panel.kind === "curve" && !panel.overlay,
  );
  const spans = panels.filter((panel): panel is SpansPanel => panel.kind === "spans");
  const curveCount = curves.reduce(
    (total, { lines }) => total + Math.min(lines.length, MOST_LINES),
    0,
  );
  const tracks = [
    ...(shown.rows > 0 ? seriesTracks(source) : []),
    ...curves.map((panel) => curveTrack(panel, MOST_CURVE_POINTS / curveCount)),
    ...[...spans, ...moreSpans].filter(({ lanes }) => lanes.length > 0).map(spansTrack),
  ];
  const isThinned = tracks.some(
    (track) =>
      track.kind === "lines" &&
      track.lines[0]?.role === "data" &&
      track.lines[0].rows.length < shown.rows,
  );
  const marks = detection.changes.map((change, i) => buildMark(change, changes[i]));
  return { rows: shown.rows, axis: buildAxis(shown), marks, tracks, isThinned };
}
