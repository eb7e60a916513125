import { defineCost, option } from "@breakline/core";
import { median } from "@breakline/core-stats";
import { rescale, RunningMoments } from "@breakline/core-stats/internal";
import { columnNoise, robustNoiseOption } from "../noise/column-noise.js";

/**
 * The level that minimises Σ min((value − level)², reach²), and that minimum. The values within
 * reach of a level are a run of the sorted values, so every such run is tried.
 */
function bestLevel(values: Float64Array, reach: number): { level: number; loss: number } {
  const sorted = values.slice().sort();
  const run = new RunningMoments();
  let level = sorted[0];
  let loss = Infinity;
  for (let first = 0, next = 0; first < sorted.length;) {
    if (next < sorted.length && sorted[next] - sorted[first] <= 2 * reach) run.add(sorted[next++]);
    else run.remove(sorted[first++]);
    const runLoss = run.squares + (sorted.length - run.count) * reach * reach;
    if (runLoss >= loss) continue;
    loss = runLoss;
    level = run.mean;
  }
  return { level, loss };
}

/**
 * Capped squared error (Fearnhead and Rigaill, "Changepoint Detection in the Presence of
 * Outliers").
 *
 * @example
 * optimal([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30], { cost: biweight() }).changePoints; // => [ 6 ]
 */
export const biweight = defineCost({
  id: "biweight",
  summary: "A change in level, among outliers of any size",
  options: {
    noise: robustNoiseOption,
    cutoff: option.number({
      description: "A value further than this many noise sds from the level costs no more.",
      default: 3,
      above: 0,
    }),
  },
  prepare(series, { noise, cutoff }) {
    const noises = series.columns.map(({ values }) => columnNoise(values, noise));
    const columns = series.columns.map(({ values }, j) => {
      const [centre, scale] = [median(values), noises[j] || 1];
      return { values: rescale(values, centre, scale), centre, scale };
    });
    return {
      minSize: 1,
      parameterCount: columns.length,
      splittingNeverRaises: true,
      neverNegative: true,
      cappedSquares:
        columns.length === 1 ? { values: columns[0].values, cap: cutoff ** 2 } : undefined,
      rowLimit: {
        subject: "The cost biweight, except with the method optimal on one column,",
        unit: "rows",
        limit: Math.max(500, Math.floor(5000 / Math.sqrt(columns.length))),
        instead: "The costs l1 and rank also withstand outliers, at any length.",
      },
      estimates: { noise: noises },
      evaluate(start, end) {
        let loss = 0;
        for (const { values } of columns)
          loss += bestLevel(values.subarray(start, end), cutoff).loss;
        return loss;
      },
      fit: (start, end) => ({
        mean: columns.map(
          ({ values, centre, scale }) =>
            centre + scale * bestLevel(values.subarray(start, end), cutoff).level,
        ),
      }),
    };
  },
});
