import { invalidInput, timeLabel } from "@breakline/core";
import type { Change, Column, Detection, Series, SeriesInput } from "@breakline/core";
import { describeChanges, type ChangeText } from "../text/changes.js";
import { rankColumns } from "../text/rank-columns.js";
import { shownSeries } from "../text/shown-series.js";
import { buildAxis, type Axis } from "./axis.js";
import { buildPlotData, MOST_VALUES, type PlotData } from "./plot-data.js";
import { MOST_CHARTS } from "./tracks.js";
import { inOneZone } from "./zone.js";

const MOST_CHANGES = 500;
/** Over all changes, so many moves are put in words. */
const MOST_MOVES = 6000;

/** The rows that pictures are drawn over. */
export interface Canvas {
  readonly shown: Series;
  readonly zone?: string;
  /** Of all the rows. */
  readonly axis: Axis;
}

/** What a picture is made from. */
export interface PictureSource extends Canvas {
  /** With only the changes that are to be marked, and their times as `shown` labels them. */
  readonly detection: Detection;
  readonly changes: readonly ChangeText[];
}

type Commits = readonly (string | undefined)[];

/** Labels each row with its time and its commit together. */
function withCommits(series: Series, commits: Commits): Series {
  const labels = Array.from({ length: series.rows }, (_, row) => {
    const parts = [timeLabel(series, row), commits[row]].filter(
      (part) => part !== undefined && part !== "",
    );
    return [...new Set(parts)].join(" · ").replace(/\b([\da-f]{12})[\da-f]{8,}\b/, "$1");
  });
  return { ...series, time: { name: "commit", ...series.time, labels } };
}

export function canvasOf(
  data: SeriesInput,
  detection: Pick<Detection, "options" | "columns" | "rows">,
  commits?: Commits,
): Canvas {
  const { shown, zone } = inOneZone(shownSeries(data, detection));
  if (shown.rows !== detection.rows) {
    throw invalidInput(
      `The detection is of ${detection.rows} rows, but the data has ${shown.rows}. Give the data that it was made from.`,
    );
  }
  const labelled = commits?.some(Boolean) ? withCommits(shown, commits) : shown;
  return { shown: labelled, zone, axis: buildAxis(labelled) };
}

function strength({ prominence, score, probability, pValue }: Change): number {
  return prominence ?? score ?? probability ?? -(pValue ?? 0);
}

/** Sorts the most prominent first, and tentative changes last. */
export function byProminence(a: Change, b: Change): number {
  return Number(a.tentative ?? false) - Number(b.tentative ?? false) || strength(b) - strength(a);
}

/** Of very many changes, it keeps the most prominent. */
export function pictureSource(canvas: Canvas, whole: Detection): PictureSource {
  const { shown } = canvas;
  const changes = whole.changes
    .toSorted(byProminence)
    .slice(0, MOST_CHANGES)
    .sort((a, b) => a.index - b.index)
    .map((change) => ({ ...change, time: timeLabel(shown, change.index) ?? change.time }));
  const detection = { ...whole, changes };
  const mostMoves = Math.floor(MOST_MOVES / Math.max(1, changes.length));
  return { ...canvas, detection, changes: describeChanges(detection, shown, mostMoves) };
}

export function leadingColumns({ shown, changes }: PictureSource, count = MOST_CHARTS): Column[] {
  return rankColumns(shown.columns, changes, count);
}

/** The data of one or more detections on one canvas. */
export function plotDataOf(sources: readonly PictureSource[], mostValues = MOST_VALUES): PlotData {
  const [{ shown, axis }] = sources;
  const changes = sources.flatMap((source) => source.changes);
  return buildPlotData(shown, axis, {
    mostValues,
    changePoints: [...new Set(changes.map(({ index }) => index))],
    leading: leadingColumns({ ...sources[0], changes }),
  });
}
