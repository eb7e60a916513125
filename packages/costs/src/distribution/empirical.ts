import { defineCost, option } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";

const MOST_COUNTS = 250_000_000;

/**
 * A gain is `spread` times an average of χ² statistics, whose tail is lighter than that of one χ².
 * This share of `spread` keeps false alarms under MBIC below 5% in simulation.
 */
const PENALTY_SHARE = 0.5;

/** `count` quantiles, spaced evenly in log-odds so that the tails are well covered. */
function cutPoints(values: Float64Array, count: number, spread: number): number[] {
  const sorted = values.slice().sort();
  return Array.from({ length: count }, (_, k) => {
    const logOdds = spread * ((2 * k + 1) / count - 1);
    return sorted[Math.floor((values.length - 1) / (1 + Math.exp(-logOdds)))];
  });
}

/**
 * The likelihood of the empirical distribution (Haynes, Fearnhead and Eckley, "A computationally
 * efficient nonparametric approach for changepoint detection"), summed over the columns.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * optimal(series, { cost: empirical() }).changePoints; // => [ 60 ]
 */
export const empirical = defineCost({
  id: "empirical",
  summary: "Any change in a column's distribution",
  options: {
    quantiles: option.integer({
      description: "At how many points distributions are compared. By default, 4 ln n.",
      min: 1,
    }),
  },
  prepare({ rows, columns }, options) {
    const quantiles = options.quantiles ?? Math.max(1, Math.ceil(4 * Math.log(rows)));
    const width = quantiles * columns.length;
    requireWithin(rows * width, {
      subject: "The cost empirical",
      unit: "counts (rows times columns times quantiles)",
      limit: MOST_COUNTS,
      instead: "Lower `quantiles`, or use the cost rank.",
    });
    const spread = Math.log(2 * rows - 1);
    // In halves, because a value equal to the cut point counts half.
    const halvesBelow = new Int32Array((rows + 1) * width);
    columns.forEach(({ values }, j) => {
      const cuts = cutPoints(values, quantiles, spread);
      for (let row = 0; row < rows; row++) {
        for (let k = 0, cell = row * width + j * quantiles; k < quantiles; k++, cell++) {
          halvesBelow[cell + width] = halvesBelow[cell] + 1 + Math.sign(cuts[k] - values[row]);
        }
      }
    });
    const xLogX = new Float64Array(2 * rows + 1).map((_, halves) =>
      halves === 0 ? 0 : (halves / 2) * Math.log(halves / 2),
    );
    return {
      minSize: 1,
      defaultMinSize: 5,
      parameterCount: columns.length,
      splittingNeverRaises: true,
      neverNegative: true,
      penaltyScale: PENALTY_SHARE * spread || 1,
      estimates: { quantiles },
      evaluate(start, end) {
        const halves = 2 * (end - start);
        let entropy = 0;
        for (let k = 0; k < width; k++) {
          const below = halvesBelow[end * width + k] - halvesBelow[start * width + k];
          entropy += xLogX[halves] - xLogX[below] - xLogX[halves - below];
        }
        return ((2 * spread) / quantiles) * entropy;
      },
    };
  },
});
