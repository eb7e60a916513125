import type { Series } from "@breakline/core";
import { asRates, rowPositions } from "@breakline/core/internal";
import { mean, median } from "@breakline/core-stats";
import { countBelow, differences, rescale } from "@breakline/core-stats/internal";
import type { CountKind } from "./counts.js";

/** With gaps that stretch the series by more than this, cycles are counted in rows instead. */
const MOST_STRETCH = 3;

/** Where a column's rows lie. */
export interface Grid {
  /** Centred, and one apart on average. */
  readonly positions: Float64Array;
  /** How far apart they are on average, in the time's unit. */
  readonly spacing: number;
  /** From 0, in whole usual steps, so that a gap does not shift the phase of a cycle. */
  readonly ticks: Int32Array;
}

/** The values that a column has. Each column skips its own gaps, and keeps the others' rows. */
export interface Observed extends Grid {
  readonly name: string;
  readonly isDated: boolean;
  readonly values: Float64Array;
  /** Each value's precision, at a mean of 1. Absent where all are alike. */
  readonly weights?: Float64Array;
  /** Present where the values are counts over their trials or exposure. */
  readonly rateOf?: CountKind;
  /** The series' row of each value; absent where none is missing. */
  readonly rows?: Int32Array;
}

function ticksOf(times: Float64Array): Int32Array {
  const ticks = new Int32Array(times.length);
  const usualStep = median(differences(times.subarray(0, 1000)));
  for (let row = 1, total = 0; row < times.length; row++) {
    total += Math.max(1, Math.round((times[row] - times[row - 1]) / usualStep));
    if (total > MOST_STRETCH * times.length) return ticks.map((_, each) => each);
    ticks[row] = total;
  }
  return ticks;
}

function gridOf(times: Float64Array): Grid {
  const count = times.length;
  const spacing = (times[count - 1] - times[0]) / (count - 1) || 1;
  const positions = new Float64Array(count);
  for (let row = 0; row < count; row++) {
    positions[row] = (times[row] - times[0]) / spacing - (count - 1) / 2;
  }
  return { positions, spacing, ticks: ticksOf(times) };
}

export function observeColumns(series: Series, times = rowPositions(series).values): Observed[] {
  const complete = gridOf(times);
  const isDated = series.time?.isDate ?? false;
  const rates = asRates(series);
  const given = rates.weights?.values;
  const weights = given && rescale(given, 0, mean(given));
  const rateOf = series.trials ? "binary" : series.exposure && "counts";
  return rates.columns.map(({ name, values }) => {
    if (!values.includes(NaN)) return { name, isDated, values, weights, rateOf, ...complete };
    const rows = new Int32Array(series.rows)
      .map((_, row) => row)
      .filter((row) => !Number.isNaN(values[row]));
    const take = (from: Float64Array): Float64Array => Float64Array.from(rows, (row) => from[row]);
    return {
      name,
      isDated,
      values: take(values),
      weights: weights && take(weights),
      rateOf,
      rows,
      ...gridOf(take(times)),
    };
  });
}

/** The series' row of one of a column's values. */
export function seriesRow({ rows }: Observed, index: number): number {
  return rows ? rows[index] : index;
}

/** How many of a column's values come before a row of the series. */
export function valuesBefore({ rows }: Observed, row: number): number {
  return rows ? countBelow(rows, row) : row;
}
