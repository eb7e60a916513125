import { BreaklineError, defineCost, option, type Series } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { rescale, sum } from "@breakline/core-stats/internal";
import { estimateDispersion, overdispersionWarnings } from "./dispersion.js";
import { checkValues, totalCost, type TotalModel } from "./total-cost.js";

function countCost(total: number, size: number): number {
  return total > 0 ? -2 * total * Math.log(total / size) : 0;
}

function successCost(successes: number, trials: number): number {
  return countCost(successes, trials) + countCost(trials - successes, trials);
}

function isCount(value: number): boolean {
  return value >= 0 && value <= Number.MAX_SAFE_INTEGER && Math.floor(value) === value;
}

function checkCounts(series: Series, id: string): void {
  checkValues(series, id, "whole numbers from 0", isCount);
}

function poissonModel(values: Float64Array, sizes?: Float64Array): TotalModel {
  return { cost: countCost, formula: { kind: "poisson" }, values, sizes };
}

function binomialModel(values: Float64Array, sizes?: Float64Array): TotalModel {
  return { cost: successCost, formula: { kind: "binomial" }, values, sizes };
}

/** Every row's value and size multiplied by `share`, which leaves the rates alone. */
function discounted(
  values: Float64Array,
  sizes: Float64Array,
  share: (size: number) => number,
): { values: Float64Array; sizes: Float64Array } {
  const scaled = { values: values.slice(), sizes: sizes.slice() };
  for (let row = 0; row < values.length; row++) {
    const factor = share(sizes[row]);
    scaled.values[row] *= factor;
    scaled.sizes[row] *= factor;
  }
  return scaled;
}

/**
 * Poisson likelihood, without the terms that are the same for every segmentation.
 *
 * @example
 * optimal([2, 1, 3, 2, 22, 19, 21, 20], { cost: poisson() }).changePoints; // => [ 4 ]
 */
export const poisson = defineCost({
  id: "poisson",
  summary: "A change in the rate of counts",
  options: {},
  weighting: ["exposure"],
  prepare(series) {
    checkCounts(series, "poisson");
    const models = series.columns.map(({ values }) =>
      poissonModel(values, series.exposure?.values),
    );
    const warnings = overdispersionWarnings(series, "Poisson", "Use the cost negative-binomial.");
    return { ...totalCost("rate", models), warnings };
  },
});

/** For rows whose count has the mean μ and the variance μ + α μ², at the best μ. */
function negativeBinomialCost(total: number, rows: number, dispersion: number): number {
  // The second term tends to 2 · total as α falls, and that is the same for every segmentation.
  const mixing = (total + rows / dispersion) * Math.log1p((dispersion * total) / rows) - total;
  return countCost(total, rows) + 2 * mixing;
}

/** The rows' precisions as weights, and their sizes in units of the usual exposure. */
function weightedByPrecision(
  counts: Float64Array,
  exposure: Float64Array,
  dispersion: number,
): Pick<TotalModel, "values" | "sizes" | "unit"> {
  const usual = mean(exposure);
  const excess = dispersion * mean(counts);
  const share = (size: number): number => (1 + excess) / (1 + excess * size);
  return { ...discounted(counts, rescale(exposure, 0, usual), share), unit: 1 / usual };
}

function negativeBinomialModel(
  counts: Float64Array,
  exposure: Float64Array | undefined,
  dispersion: number,
): TotalModel {
  const rows = exposure ? weightedByPrecision(counts, exposure, dispersion) : { values: counts };
  if (dispersion === 0) return { ...poissonModel(counts), ...rows };
  return {
    cost: (total, size) => negativeBinomialCost(total, size, dispersion),
    formula: { kind: "negative-binomial", dispersion },
    ...rows,
  };
}

/**
 * Negative binomial likelihood with one dispersion throughout. Under unequal exposure it is a
 * quasi-likelihood: each row's rate is weighted by its precision at the series' overall rate.
 *
 * @example
 * optimal([2, 1, 3, 2, 22, 19, 21, 20], { cost: negativeBinomial() }).changePoints; // => [ 4 ]
 */
export const negativeBinomial = defineCost({
  id: "negative-binomial",
  summary: "A change in the rate of counts that vary more than Poisson counts",
  options: {
    dispersion: option.number({
      description:
        "The α for which counts of mean μ have the variance μ + α μ². By default it is estimated from neighbouring rows.",
      min: 0,
    }),
  },
  weighting: ["exposure"],
  prepare(series, { dispersion }) {
    checkCounts(series, "negative-binomial");
    const exposure = series.exposure?.values;
    const dispersions = series.columns.map(
      ({ values }) => dispersion ?? estimateDispersion(values, exposure),
    );
    const models = series.columns.map(({ values }, j) =>
      negativeBinomialModel(values, exposure, dispersions[j]),
    );
    return { ...totalCost("rate", models), estimates: { dispersion: dispersions } };
  },
});

/**
 * Bernoulli likelihood.
 *
 * @example
 * optimal([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1], { cost: bernoulli() }).changePoints; // => [ 6 ]
 */
export const bernoulli = defineCost({
  id: "bernoulli",
  summary: "A change in the chance of a yes-or-no event",
  options: {},
  prepare(series) {
    checkValues(series, "bernoulli", "only 0 and 1", (value) => value === 0 || value === 1);
    return totalCost(
      "probability",
      series.columns.map(({ values }) => binomialModel(values)),
    );
  },
});

/**
 * Binomial likelihood of successes out of `trials`. Overdispersed rows are weighted as in Williams,
 * "Extra-binomial variation in logistic linear models".
 *
 * @example
 * const table = { visits: [200, 400, 800, 900, 900], sales: [11, 19, 42, 160, 170] };
 * optimal(table, { cost: binomial(), trials: "visits" }).changePoints; // => [ 3 ]
 */
export const binomial = defineCost({
  id: "binomial",
  summary: "A change in the share of trials that succeed",
  options: {
    overdispersed: option.boolean({
      description:
        "Allow for a chance that varies from row to row, by an amount estimated from neighbouring rows.",
      default: false,
    }),
  },
  weighting: ["trials"],
  prepare(series, { overdispersed }) {
    const trials = series.trials?.values;
    if (!trials) {
      const message =
        "The cost binomial needs `trials`: the column that says how many tries each row's successes came from. For a column of 0 and 1, use the cost bernoulli.";
      throw new BreaklineError("invalid-option", message, { option: "trials" });
    }
    if (!overdispersed) {
      const models = series.columns.map(({ values }) => binomialModel(values, trials));
      const warnings = overdispersionWarnings(series, "binomial", "Set `overdispersed`.");
      return { ...totalCost("probability", models), warnings };
    }
    const dispersions = series.columns.map(({ values }) =>
      estimateDispersion(values, trials, true),
    );
    const models = series.columns.map(({ values }, j) => {
      const chance = sum(values) / sum(trials);
      const correlation = Math.min(1, dispersions[j] * chance * (1 - chance));
      const rows = discounted(values, trials, (size) => 1 / (1 + correlation * (size - 1)));
      return binomialModel(rows.values, rows.sizes);
    });
    return { ...totalCost("probability", models), estimates: { dispersion: dispersions } };
  },
});
