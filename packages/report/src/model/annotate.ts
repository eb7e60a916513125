import type { Change, CurvePanel, Panel, SpansPanel } from "@breakline/core";
import { shorten } from "../markup.js";
import type { ChangeText } from "../text/changes.js";
import { positionOf, type Axis, type View } from "./axis.js";
import { columnFits, panelLine } from "./fit.js";
import { leadingColumns, type PictureSource } from "./source.js";
import {
  MOST_CHARTS,
  type Annotations,
  type LineTrack,
  type Mark,
  type SpansTrack,
} from "./tracks.js";

const MOST_CURVE_POINTS = 40_000;
const MOST_FIT_POINTS = 60_000;
const MOST_OUTLIERS = 500;
const MOST_SPANS = 3000;
const MOST_LANES = 40;
const MOST_LINES = 8;
const MOST_HEAT_COLUMNS = 150;
const CHARTS_BESIDE_HEAT = 3;

/** Spans over rows, of which one lane may stand out. */
export interface Lanes extends SpansPanel {
  readonly lanes: readonly (SpansPanel["lanes"][number] & { readonly isChosen?: boolean })[];
}

/** The rows at which a segment may start; such a start lies before its row. */
function spanOf(axis: Axis, [low, high]: View): View {
  return [positionOf(axis, low - 0.5), positionOf(axis, high - 0.5)];
}

function buildMark(
  change: Change,
  text: ChangeText,
  axis: Axis,
  places: Map<string, number>,
): Mark {
  const { index, interval, tentative } = change;
  const names = text.columns.length > 0 ? text.columns : text.moves.map(({ column }) => column);
  const columns = [...new Set(names)].flatMap((name) => places.get(name) ?? []);
  return {
    index,
    x: positionOf(axis, index - 0.5),
    label: shorten(text.when || String(index), 45),
    interval: interval && spanOf(axis, interval),
    tentative,
    text: shorten(text.sentence, 600) + (text.confidence && ` How sure: ${text.confidence}.`),
    columns,
    isExclusive: text.columns.length > 0 && columns.length > 0,
  };
}

function curveTrack(panel: CurvePanel, axis: Axis, most: number): LineTrack {
  const { title, label, threshold, lines } = panel;
  const cut = lines.length > MOST_LINES ? `, first ${MOST_LINES} of ${lines.length}` : "";
  const heading = title.toLowerCase().includes(label.toLowerCase()) ? title : `${title} (${label})`;
  return {
    kind: "lines",
    title: heading + cut,
    height: 110,
    lines: lines
      .slice(0, MOST_LINES)
      .map((line) => ({ name: line.name, ...panelLine(line, axis, most) })),
    threshold,
  };
}

function spansTrack({ title, lanes }: Lanes, axis: Axis): SpansTrack {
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
      spans: lane.spans.slice(0, most).map((span) => spanOf(axis, span)),
    })),
  };
}

function diagnosticTracks(panels: readonly Panel[], axis: Axis): (LineTrack | SpansTrack)[] {
  const curves = panels.filter(
    (panel): panel is CurvePanel =>
      panel.kind === "curve" && !panel.overlay && panel.lines.length > 0,
  );
  const spans = panels.filter((panel): panel is SpansPanel => panel.kind === "spans");
  const count = curves.reduce((total, { lines }) => total + Math.min(lines.length, MOST_LINES), 0);
  return [
    ...curves.map((panel) => curveTrack(panel, axis, MOST_CURVE_POINTS / count)),
    ...spans.map((panel) => spansTrack(panel, axis)).filter(({ lanes }) => lanes.length > 0),
  ];
}

/** As in the options of a report. */
interface Extras {
  readonly panels?: readonly Panel[];
  readonly rows?: View;
  readonly summary?: string;
  readonly baseline?: CurvePanel;
}

export function annotate(source: PictureSource, extras: Extras): Annotations {
  const { panels = [], rows, summary, baseline } = extras;
  const { detection, shown, changes, axis } = source;
  const { outliers = [] } = detection.details;
  const places = new Map(shown.columns.map(({ name }, place) => [name, place]));
  const leading = (count: number): number[] =>
    shown.rows > 0 ? leadingColumns(source, count).map(({ name }) => places.get(name) ?? 0) : [];
  const hasHeat = shown.columns.length > MOST_CHARTS;
  const charted = leading(hasHeat ? CHARTS_BESIDE_HEAT : MOST_CHARTS);
  const fitPoints = (column: number): number =>
    MOST_FIT_POINTS / (charted.includes(column) ? charted.length : shown.columns.length / 4 + 1);

  const rings = shown.columns.map((): [number, number][] => []);
  for (const { index, column, value } of outliers) {
    const place = places.get(column);
    if (place === undefined || rings[place].length >= MOST_OUTLIERS) continue;
    const drawn = shown.columns[place].values[index];
    rings[place].push([positionOf(axis, index), Number.isFinite(drawn) ? drawn : value]);
  }
  return {
    marks: detection.changes.map((change, i) =>
      buildMark(change, { ...changes[i], sentence: summary ?? changes[i].sentence }, axis, places),
    ),
    fits: columnFits({ ...detection, details: { panels } }, shown, axis, fitPoints),
    outliers: rings,
    charted,
    heatColumns: hasHeat ? leading(MOST_HEAT_COLUMNS) : [],
    diagnostics: diagnosticTracks(panels, axis),
    opening: rows && spanOf(axis, rows),
    baselines: baseline?.lines.map((line) => ({
      name: baseline.label,
      column: places.get(line.name) ?? -1,
      ...panelLine(line, axis, MOST_FIT_POINTS / baseline.lines.length),
    })),
  };
}
