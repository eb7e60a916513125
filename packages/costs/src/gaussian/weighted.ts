// The squared-error costs where a row's noise variance is noise² / weight.
import type { Column, PreparedCost, Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { fitLine, lineRoundingError, rescale, standardise } from "@breakline/core-stats/internal";
import type { ScaledColumn } from "../sums/evaluator.js";
import { preciseSums, rangeSum, type PreciseSums } from "../sums/precise-sums.js";

type Fitting = Required<Pick<PreparedCost, "evaluate" | "fit">>;

/** A series with the steps of `values`, each scaled to weight 1: for estimators that read steps. */
export function evenedWalk(values: Float64Array, weights?: Column): Float64Array {
  if (!weights) return values;
  const walk = new Float64Array(values.length);
  for (let i = 1; i < values.length; i++) {
    const variance = (1 / weights.values[i] + 1 / weights.values[i - 1]) / 2;
    walk[i] = walk[i - 1] + (values[i] - values[i - 1]) / Math.sqrt(variance);
  }
  return walk;
}

/** Running sums of w·x and w·x², and of w·x·t where `times` are given. */
function weightedSums(
  values: Float64Array,
  weights: Float64Array,
  times = values,
): Record<"sums" | "squares" | "cross", PreciseSums> {
  const weighted = values.map((value, row) => value * weights[row]);
  const squares = preciseSums(weighted, values);
  const cross = times === values ? squares : preciseSums(weighted, times);
  return { sums: preciseSums(weighted), squares, cross };
}

function weightedMean(
  values: Float64Array,
  weights: Float64Array,
  start: number,
  end: number,
): number {
  let total = 0;
  let weight = 0;
  for (let row = start; row < end; row++) {
    total += weights[row] * (values[row] - values[start]);
    weight += weights[row];
  }
  return values[start] + total / weight;
}

export function weightedLevelCost(
  series: Series,
  columns: readonly ScaledColumn[],
  weights: Float64Array,
): Fitting {
  const weightSums = preciseSums(weights);
  const tables = columns.map(({ values, centre, scale }) =>
    weightedSums(rescale(values, centre, scale), weights),
  );
  return {
    evaluate(start, end) {
      const weight = rangeSum(weightSums, start, end);
      let error = 0;
      for (const { sums, squares } of tables) {
        error += rangeSum(squares, start, end) - rangeSum(sums, start, end) ** 2 / weight;
      }
      return Math.max(0, error);
    },
    fit: (start, end) => ({
      mean: series.columns.map(({ values }) => weightedMean(values, weights, start, end)),
    }),
  };
}

/** From each row's distance to the line through its neighbours. */
function weightedTrendNoise(
  values: Float64Array,
  positions: Float64Array,
  weights: Float64Array,
): number {
  const misses = values.subarray(2).map((next, i) => {
    const share = (positions[i + 1] - positions[i]) / (positions[i + 2] - positions[i]);
    const variance =
      (1 - share) ** 2 / weights[i] + 1 / weights[i + 1] + share ** 2 / weights[i + 2];
    return (values[i + 1] - values[i] - share * (next - values[i])) / Math.sqrt(variance);
  });
  const rounding = lineRoundingError(values, positions) * Math.sqrt(meanAndSd(weights)[0]);
  return Math.max(Math.hypot(...meanAndSd(misses)) || 0, rounding);
}

function weightedLine(
  values: Float64Array,
  positions: Float64Array,
  weights: Float64Array,
  [start, end]: readonly [number, number],
): { slope: number; at: (row: number) => number } {
  const level = weightedMean(values, weights, start, end);
  const middle = weightedMean(positions, weights, start, end);
  let tilt = 0;
  let spread = 0;
  for (let row = start; row < end; row++) {
    tilt += weights[row] * (positions[row] - middle) * (values[row] - level);
    spread += weights[row] * (positions[row] - middle) ** 2;
  }
  const slope = tilt / spread || 0;
  return { slope, at: (row) => level + slope * (positions[row] - middle) };
}

export function weightedLines(
  { columns }: Series,
  positions: Float64Array,
  weights: Float64Array,
  noise?: number,
): Fitting & { noises: number[] } {
  const times = standardise(positions).values;
  const weightSums = preciseSums(weights);
  const time = weightedSums(times, weights);
  const noises = columns.map(
    ({ values }) => noise ?? weightedTrendNoise(values, positions, weights),
  );
  const tables = columns.map(({ values }, j) => {
    const { level, slope } = fitLine(values, times);
    const rest = values.map(
      (value, row) => (value - level - slope * (times[row] - times[0])) / (noises[j] || 1),
    );
    return weightedSums(rest, weights, times);
  });
  return {
    noises,
    evaluate(start, end) {
      const weight = rangeSum(weightSums, start, end);
      const middle = rangeSum(time.sums, start, end) / weight;
      const spread = rangeSum(time.squares, start, end) - weight * middle * middle;
      let error = 0;
      for (const { sums, squares, cross } of tables) {
        const total = rangeSum(sums, start, end);
        const tilt = rangeSum(cross, start, end) - middle * total;
        const explained = spread > 0 ? (tilt * tilt) / spread : 0;
        error += rangeSum(squares, start, end) - (total * total) / weight - explained;
      }
      return Math.max(0, error);
    },
    fit(start, end) {
      const lines = columns.map(({ values }) =>
        weightedLine(values, positions, weights, [start, end]),
      );
      return {
        slope: lines.map(({ slope }) => slope),
        startLevel: lines.map(({ at }) => at(start)),
        endLevel: lines.map(({ at }) => at(end - 1)),
      };
    },
  };
}
