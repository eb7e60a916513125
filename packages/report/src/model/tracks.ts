import type { Column } from "@breakline/core";
import type { View } from "./axis.js";
import type { PlotData } from "./plot-data.js";
import type { Points } from "./thin.js";

/** With more columns, a heat map shows them all and only those that moved get a chart. */
export const MOST_CHARTS = 6;
const MOST_LEVELS = 12;

export interface Line {
  readonly name: string;
  readonly xs: Float64Array | readonly number[];
  readonly ys: Float64Array | readonly (number | null)[];
}

export interface LineTrack {
  readonly kind: "lines";
  readonly title: string;
  readonly height: number;
  readonly lines: readonly Line[];
  /** The column of data that is its one line. Absent for a method's curves. */
  readonly column?: number;
  readonly fit?: Points;
  readonly baseline?: Line;
  readonly threshold?: number;
  readonly outliers?: readonly (readonly [x: number, y: number])[];
  /** The texts that the values 0, 1, 2, … stand for. */
  readonly levels?: readonly string[];
}

export interface HeatTrack {
  readonly kind: "heat";
  readonly title: string;
  readonly lanes: readonly (Column & { readonly column: number })[];
}

export interface SpansTrack {
  readonly kind: "spans";
  readonly title: string;
  readonly lanes: readonly {
    readonly name: string;
    readonly spans: readonly View[];
    readonly isChosen?: boolean;
  }[];
}

/** One chart over the axis. A file and a page draw the same tracks. */
export type Track = LineTrack | HeatTrack | SpansTrack;

export interface Mark {
  readonly index: number;
  /** Halfway between its row and the one before. */
  readonly x: number;
  readonly label: string;
  readonly interval?: View;
  readonly tentative?: boolean;
  /** What happened, and how sure that is. */
  readonly text: string;
  /** The columns that moved, the clearest first. */
  readonly columns: readonly number[];
  /** Whether the method says that the other columns did not move. */
  readonly isExclusive: boolean;
}

/** What one detection adds to the data, as plain JSON. Columns go by their place in `PlotData`. */
export interface Annotations {
  readonly marks: readonly Mark[];
  readonly fits: readonly Points[];
  readonly baselines?: readonly (Line & { readonly column: number })[];
  readonly outliers: readonly NonNullable<LineTrack["outliers"]>[];
  /** The columns that are charted at first. */
  readonly charted: readonly number[];
  readonly heatColumns: readonly number[];
  readonly diagnostics: readonly (LineTrack | SpansTrack)[];
  /** The view at first, where that is not everything. */
  readonly opening?: View;
}

export function concerns({ columns, isExclusive }: Mark, column: number): boolean {
  return !isExclusive || columns.includes(column);
}

export function columnTracks(
  { axis, columns }: PlotData,
  { fits, baselines, outliers }: Annotations,
  charted: readonly number[],
): LineTrack[] {
  return charted.map((column) => {
    const { name, values, levels } = columns[column];
    return {
      kind: "lines",
      title: name,
      height: charted.length === 1 ? 280 : charted.length === 2 ? 170 : 110,
      lines: [{ name, xs: axis.positions, ys: values }],
      column,
      fit: fits[column],
      baseline: baselines?.find((line) => line.column === column),
      outliers: outliers[column],
      levels: levels && levels.length <= MOST_LEVELS ? levels : undefined,
    };
  });
}

export function heatTracks({ columns }: PlotData, { heatColumns }: Annotations): HeatTrack[] {
  const count = heatColumns.length;
  if (count === 0) return [];
  const title = count < columns.length ? `${count} of ${columns.length}` : `All ${count}`;
  const lanes = heatColumns.map((column) => ({ ...columns[column], column }));
  return [{ kind: "heat", title: `${title} columns`, lanes }];
}
