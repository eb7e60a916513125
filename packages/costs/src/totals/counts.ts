import { defineCost } from "@breakline/core";
import { checkValues, totalCost } from "./total-cost.js";

function countCost(total: number, length: number): number {
  return total > 0 ? -2 * total * Math.log(total / length) : 0;
}

/** Poisson likelihood, without the terms that are the same for every segmentation. */
export const poisson = defineCost({
  id: "poisson",
  summary: "A change in the rate of counts",
  options: {},
  prepare(series) {
    const isCount = (value: number): boolean => value >= 0 && Number.isSafeInteger(value);
    checkValues(series, "poisson", "whole numbers from 0", isCount);
    return totalCost(series, "rate", countCost);
  },
});

/** Bernoulli likelihood. */
export const bernoulli = defineCost({
  id: "bernoulli",
  summary: "A change in the chance of a yes-or-no event",
  options: {},
  prepare(series) {
    checkValues(series, "bernoulli", "only 0 and 1", (value) => value === 0 || value === 1);
    return totalCost(
      series,
      "probability",
      (total, length) => countCost(total, length) + countCost(length - total, length),
    );
  },
});
