import { costChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import * as costs from "../src/index.js";

const spread = (random, changed) => random.normal() * (changed ? 8 : 1);
const columns = (count, draw) => (random, changed) =>
  Array.from({ length: count }, () => draw(random, changed));
const step = (random, changed) => random.normal() + (changed ? 4 : 0);
const scaleOnly = { invariantTo: ["units"], margin: 5 };

/** The cost, given rows of uneven trials, exposure or weight. */
const sizeOf = (row) => 20 + 30 * (row % 5);
const given = (role, cost) => ({
  ...cost,
  prepare(series) {
    const values = Float64Array.from({ length: series.rows }, (_, row) => sizeOf(row));
    return cost.prepare({ ...series, [role]: { name: "size", values } });
  },
});
const unevenStep = (random, changed, row) => random.normal() / Math.sqrt(sizeOf(row)) + changed;

describe.each([
  ["mean", costs.mean(), {}],
  ["mean of 5 columns", costs.mean(), { draw: columns(5, step) }],
  ["mean with correlated noise", costs.mean({ correlated: true }), { draw: columns(3, step) }],
  ["l2", costs.l2(), {}],
  ["l1", costs.l1(), { draw: columns(2, step) }],
  ["biweight", costs.biweight(), { rows: 80 }],
  ["variance", costs.variance(), { draw: spread }],
  ["variance of 2 columns", costs.variance(), { draw: columns(2, spread) }],
  ["mean-variance", costs.meanVariance(), { draw: spread }],
  ["mean-variance of 3 columns", costs.meanVariance(), { draw: columns(3, step) }],
  ["trend", costs.trend(), { draw: (random, changed, row) => row + 2 * step(random, changed) }],
  [
    "poisson",
    costs.poisson(),
    { draw: (random, changed) => random.poisson(changed ? 15 : 3), invariantTo: [] },
  ],
  [
    "bernoulli",
    costs.bernoulli(),
    { draw: (random, changed) => +(random.uniform() < (changed ? 0.9 : 0.1)), invariantTo: [] },
  ],
  [
    "exponential",
    costs.exponential(),
    { draw: (random, changed) => random.exponential() * (changed ? 20 : 1), ...scaleOnly },
  ],
  [
    "gamma",
    costs.gamma(),
    { draw: (random, changed) => random.gamma(5) * (changed ? 5 : 1), ...scaleOnly },
  ],
  [
    "negative-binomial",
    costs.negativeBinomial(),
    {
      draw: (random, changed) => random.poisson(random.gamma(5) * (changed ? 30 : 5)),
      invariantTo: [],
    },
  ],
  ["weighted mean", given("weights", costs.mean()), { draw: unevenStep }],
  ["weighted l2", given("weights", costs.l2()), { draw: unevenStep }],
  ["weighted trend", given("weights", costs.trend()), { draw: unevenStep }],
  ["rank", costs.rank(), { draw: columns(2, step) }],
  ["empirical", costs.empirical(), { draw: step }],
])("%s", (_, cost, settings) => {
  for (const { name, run } of costChecks(cost, settings)) it(name, run);
});
