import { BreaklineError, defineCost, option, type Column, type Series } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { estimateDispersion, overdispersionWarnings } from "./dispersion.js";
import { checkValues, totalCost } from "./total-cost.js";

function countCost(total: number, size: number): number {
  return total > 0 ? -2 * total * Math.log(total / size) : 0;
}

function successCost(successes: number, trials: number): number {
  return countCost(successes, trials) + countCost(trials - successes, trials);
}

function checkCounts(series: Series, id: string): void {
  const isCount = (value: number): boolean => value >= 0 && Number.isSafeInteger(value);
  checkValues(series, id, "whole numbers from 0", isCount);
}

/** Each column and its sizes with every row multiplied by `share`, which leaves the rates alone. */
function discounted(
  series: Series,
  sizes: Float64Array,
  share: (size: number, column: number) => number,
): { series: Series; sizes: Float64Array[] } {
  const scaled = (values: Float64Array, j: number): Float64Array =>
    values.map((value, row) => value * share(sizes[row], j));
  const columns = series.columns.map(({ name, values }, j): Column => ({
    name,
    values: scaled(values, j),
  }));
  return { series: { ...series, columns }, sizes: columns.map((_, j) => scaled(sizes, j)) };
}

/** Poisson likelihood, without the terms that are the same for every segmentation. */
export const poisson = defineCost({
  id: "poisson",
  summary: "A change in the rate of counts",
  options: {},
  weighting: ["exposure"],
  prepare(series) {
    checkCounts(series, "poisson");
    const sizes = series.columns.map(() => series.exposure?.values);
    const warnings = overdispersionWarnings(series, "Poisson", "Use the cost negative-binomial.");
    return { ...totalCost(series, "rate", countCost, sizes), warnings };
  },
});

/** For rows whose count has the mean μ and the variance μ + α μ², at the best μ. */
function negativeBinomialCost(total: number, rows: number, dispersion: number): number {
  // The second term tends to 2 · total as α falls, and that is the same for every segmentation.
  const mixing = (total + rows / dispersion) * Math.log1p((dispersion * total) / rows) - total;
  return countCost(total, rows) + (dispersion > 0 ? 2 * mixing : 0);
}

/**
 * Negative binomial likelihood with one dispersion throughout. Under unequal exposure it is a
 * quasi-likelihood: each row's rate is weighted by its precision at the series' overall rate.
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
    const exposure = series.exposure?.values ?? new Float64Array(series.rows).fill(1);
    const dispersions = series.columns.map(
      ({ values }) => dispersion ?? estimateDispersion(values, exposure),
    );
    const usual = sum(exposure) / series.rows;
    const excesses = series.columns.map(
      ({ values }, j) => (dispersions[j] * sum(values)) / series.rows,
    );
    const weighted = discounted(
      series,
      exposure,
      (size, j) => (1 + excesses[j]) / (1 + (excesses[j] * size) / usual),
    );
    const cost = totalCost(
      weighted.series,
      "rate",
      (total, size, j) => negativeBinomialCost(total, size / usual, dispersions[j]),
      weighted.sizes,
    );
    return { ...cost, estimates: { dispersion: dispersions } };
  },
});

/** Bernoulli likelihood. */
export const bernoulli = defineCost({
  id: "bernoulli",
  summary: "A change in the chance of a yes-or-no event",
  options: {},
  prepare(series) {
    checkValues(series, "bernoulli", "only 0 and 1", (value) => value === 0 || value === 1);
    return totalCost(series, "probability", successCost);
  },
});

/**
 * Binomial likelihood of successes out of `trials`. Overdispersed rows are weighted as in Williams,
 * "Extra-binomial variation in logistic linear models".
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
      const sizes = series.columns.map(() => trials);
      const warnings = overdispersionWarnings(series, "binomial", "Set `overdispersed`.");
      return { ...totalCost(series, "probability", successCost, sizes), warnings };
    }
    const dispersions = series.columns.map(({ values }) =>
      estimateDispersion(values, trials, true),
    );
    const correlations = series.columns.map(({ values }, j) => {
      const chance = sum(values) / sum(trials);
      return Math.min(1, dispersions[j] * chance * (1 - chance));
    });
    const weighted = discounted(
      series,
      trials,
      (size, j) => 1 / (1 + correlations[j] * (size - 1)),
    );
    const cost = totalCost(weighted.series, "probability", successCost, weighted.sizes);
    return { ...cost, estimates: { dispersion: dispersions } };
  },
});
