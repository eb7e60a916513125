import { defineCost, option, type PreparedCost, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { madNoise } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { bound } from "../sums/evaluator.js";
import { medianDistance, squaredDistance } from "./bandwidth.js";
import { kernelPenaltyScale } from "./chance-gain.js";
import { ExactScatter } from "./exact-scatter.js";
import { defaultFeatureCount, featureScatter, randomFeatures } from "./random-features.js";

const MOST_ROWS_EXACT_BY_DEFAULT = 100_000;
const MOST_ROWS_EXACT = 200_000;
/** Coordinates stop here, so that their differences and phases stay finite. */
const FURTHEST = 1e300;

/** The columns in units in which the kernel is 2^(−‖x − y‖²), and the bandwidth, 1/√gamma. */
function inKernelUnits(
  { rows, columns }: Series,
  gamma: number | undefined,
  standardise: boolean,
): { points: Float64Array[]; bandwidth: number } {
  const raw = columns.map(({ values }) =>
    standardise ? rescale(values, 0, madNoise(values) || 1) : values,
  );
  // Measuring in typical steps first keeps the squares of 1e300 and 1e-300 in range.
  function typicalDistance(): number {
    const unit = raw.reduce((most, values) => Math.max(most, madNoise(values)), 0) || 1;
    const scaled = raw.map((values) => rescale(values, 0, unit));
    return unit * medianDistance(scaled, rows);
  }
  const bandwidth = gamma === undefined ? typicalDistance() : 1 / Math.sqrt(gamma);
  const points = raw.map((values) => rescale(values, 0, bandwidth * Math.sqrt(Math.LN2)));
  for (const values of points) {
    for (let row = 0; row < rows; row++) {
      if (Math.abs(values[row]) > FURTHEST) values[row] = Math.sign(values[row]) * FURTHEST;
    }
  }
  return { points, bandwidth };
}

type Computation = Pick<PreparedCost, "evaluate" | "slack" | "warnings">;

function exactly(points: readonly Float64Array[], rows: number): Computation {
  requireWithin(rows, {
    subject: "The exact cost rbf",
    unit: "rows",
    limit: MOST_ROWS_EXACT,
    instead: "Leave `features` out, and random features approximate it.",
  });
  return bound(new ExactScatter(points, rows));
}

function approximately(points: readonly Float64Array[], rows: number, count: number): Computation {
  const message = `The cost rbf was approximated by ${count} random features.`;
  return {
    ...featureScatter(randomFeatures(points, rows, count)),
    // Splitting still never raises the cost, but any slack marks the result as inexact.
    slack: 0,
    warnings: [{ code: "approximate", message }],
  };
}

/**
 * The scatter of the rows in the feature space of the Gaussian kernel (Arlot, Celisse and
 * Harchaoui, "A Kernel Multiple Change-point Algorithm via Model Selection").
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * optimal(series, { cost: rbf() }).changePoints; // => [ 60 ]
 */
export const rbf = /* @__PURE__ */ defineCost({
  id: "rbf",
  summary: "Any change in distribution, by the Gaussian kernel",
  options: {
    gamma: /* @__PURE__ */ option.number({
      description:
        "The kernel is exp(−gamma × squared distance). By default, 1 over the median squared distance between rows.",
      above: 0,
    }),
    features: /* @__PURE__ */ option.integer({
      description:
        "Approximate the kernel by this many random features. By default it is exact up to 100,000 rows, and has 32 to 256 features beyond.",
      min: 2,
      max: 10_000,
      or: ["exact"],
      advanced: true,
    }),
    standardise: /* @__PURE__ */ option.boolean({
      description: "First divide each column by its noise, for columns in unlike units.",
      default: false,
    }),
  },
  prepare(series, options) {
    const { rows } = series;
    const { points, bandwidth } = inKernelUnits(series, options.gamma, options.standardise);
    const { features = rows > MOST_ROWS_EXACT_BY_DEFAULT ? defaultFeatureCount(rows) : "exact" } =
      options;
    const kernel = (first: number, second: number): number =>
      first === second ? 1 : Math.exp(-Math.LN2 * squaredDistance(points, first, second));
    return {
      ...(features === "exact" ? exactly(points, rows) : approximately(points, rows, features)),
      minSize: 1,
      defaultMinSize: 2,
      parameterCount: 1,
      splittingNeverRaises: true,
      neverNegative: true,
      penaltyScale: kernelPenaltyScale(rows, kernel),
      estimates: { gamma: options.gamma ?? bandwidth ** -2, bandwidth, features },
    };
  },
});
