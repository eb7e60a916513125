import { timeLabel, type Column, type Series, type TimeAxis } from "@breakline/core";
import { shorten } from "../markup.js";
import type { Axis } from "./axis.js";
import { firstAtLeast, thin } from "./thin.js";

/** A page holds every row while rows times columns is at most this. */
export const MOST_VALUES = 1_000_000;
const FEWEST_ROWS_KEPT = 200;
const LONGEST_NAME = 80;
/** So many columns have their extremes kept, where not all rows are. */
const LEADING_COLUMNS = 6;

/** The values that charts draw, with one for each slot of the axis. */
export interface PlotData {
  readonly axis: Axis;
  readonly columns: readonly Column[];
}

export interface Keeping {
  readonly mostValues: number;
  /** The rows around which all are wanted. */
  readonly changePoints: readonly number[];
  /** The columns, the most telling first. */
  readonly leading: readonly Column[];
}

/** Half of `count` goes to the rows around changes, and half to the extremes and gaps elsewhere. */
function chooseRows({ positions, gaps }: Axis, keeping: Keeping, count: number): Float64Array {
  const { changePoints } = keeping;
  const isKept = new Uint8Array(positions.length);
  const reach = Math.max(1, Math.floor(count / 4 / changePoints.length));
  for (const row of changePoints) isKept.fill(1, Math.max(0, row - reach), row + reach);
  const leading = keeping.leading.slice(0, LEADING_COLUMNS);
  for (const { values } of leading)
    for (const row of thin(values, undefined, count / 2 / leading.length).xs) isKept[row] = 1;
  for (const edge of gaps) isKept[firstAtLeast(positions, edge)] = 1;
  isKept[0] = isKept[positions.length - 1] = 1;
  return positions.map((_, row) => row).filter((row) => isKept[row]);
}

/** Dates that one layout gives back take far less room than their labels. */
function compactTime(time: TimeAxis): TimeAxis {
  const { labels } = time;
  if (!labels) return time;
  const bare = { ...time, labels: undefined, labelExample: labels[0] };
  const series = { rows: labels.length, columns: [], time: bare };
  return labels.every((label, row) => label === timeLabel(series, row))
    ? bare
    : { name: time.name, labels: labels.map((label) => shorten(label, LONGEST_NAME)) };
}

/** `axis` is that of all the rows of `shown`. */
export function buildPlotData({ rows, columns }: Series, axis: Axis, keeping: Keeping): PlotData {
  const count = Math.max(FEWEST_ROWS_KEPT, Math.floor(keeping.mostValues / columns.length));
  const { time, positions } = axis;
  if (rows <= count) return { axis: { ...axis, time: time && compactTime(time) }, columns };
  const kept = chooseRows(axis, keeping, count);
  const take = (values: Float64Array): Float64Array => kept.map((row) => values[row]);
  const labels = time?.labels;
  const keptTime = time && {
    ...time,
    values: time.values && take(time.values),
    labels: labels && Array.from(kept, (row) => labels[row]),
  };
  return {
    axis: {
      ...axis,
      rows: kept,
      positions: keptTime?.values && positions === time?.values ? keptTime.values : take(positions),
      time: keptTime && compactTime(keptTime),
    },
    columns: columns.map((column) => ({ ...column, values: take(column.values) })),
  };
}
