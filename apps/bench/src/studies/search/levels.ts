import type { Cost, Detection, SeriesInput } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import * as costs from "@breakline/costs";
import * as search from "@breakline/search";
import { replicate, share, type Study } from "../../harness/study.js";
import { rate, type Table } from "../../harness/table.js";

const LENGTHS = [30, 100, 1000];
const POWER_ROWS = 1000;
const MARGIN = 50;

type Draw = (random: Random, changed: number, row: number) => number;
type Case = readonly [
  name: string,
  change: string,
  draw: Draw,
  find: (data: SeriesInput) => Detection,
];

const step: Draw = (random, changed) => random.normal() + changed;
const heavyStep: Draw = (random, changed) => random.studentT(3) + changed;
const spread: Draw = (random, changed) => random.normal() * (1 + changed);

function costCase(cost: Cost, change: string, draw: Draw): Case {
  return [cost.id, change, draw, (data) => search.optimal(data, { cost })];
}

const costCases = (): Case[] => [
  costCase(costs.mean(), "a step of 1 sd", step),
  costCase(costs.l2(), "a step of 1 sd", step),
  costCase(costs.variance(), "the sd doubles", spread),
  costCase(costs.meanVariance(), "the sd doubles", spread),
  costCase(
    costs.trend(),
    "a step of 2 sd on a slope",
    (random, changed, row) => step(random, 2 * changed, row) + row,
  ),
  costCase(costs.l1(), "a step of 1 in t(3) noise", heavyStep),
  costCase(costs.biweight(), "a step of 1 in t(3) noise", heavyStep),
  costCase(costs.rank(), "a step of 1 in t(3) noise", heavyStep),
  costCase(costs.empirical(), "the sd doubles", spread),
  costCase(costs.poisson(), "a rate of 3, then 5", (random, changed) =>
    random.poisson(3 + 2 * changed),
  ),
  costCase(
    costs.bernoulli(),
    "a chance of 0.3, then 0.6",
    (random, changed) => +(random.uniform() < 0.3 * (1 + changed)),
  ),
  costCase(
    costs.exponential(),
    "the mean doubles",
    (random, changed) => random.exponential() * (1 + changed),
  ),
  costCase(
    costs.gamma(),
    "the scale doubles, at shape 4",
    (random, changed) => random.gamma(4) * (1 + changed),
  ),
];

const searchCases = (): Case[] =>
  [search.binseg, search.wbs, search.seeded, search.bottomUp, search.slidingWindow, search.mid].map(
    (detector) => [detector.id, "a step of 1 sd", step, (data) => detector(data)],
  );

function levelTable(subject: string, cases: readonly Case[], replicates: number): Table {
  const rows = cases.map(([name, change, draw, find]) => {
    const found = (length: number, changeAt: number): (readonly number[])[] =>
      replicate(
        replicates,
        (random) =>
          find(Array.from({ length }, (_, row) => draw(random, +(row >= changeAt), row)))
            .changePoints,
      );
    const alarms = LENGTHS.map((length) =>
      share(found(length, length), (points) => points.length > 0),
    );
    const power = share(
      found(POWER_ROWS, POWER_ROWS / 2),
      (points) => points.length === 1 && Math.abs(points[0] - POWER_ROWS / 2) <= MARGIN,
    );
    return [name, ...alarms.map((each) => rate(each, replicates)), change, rate(power, replicates)];
  });
  return {
    title: `False alarms by rows, and how often just the one change in ${POWER_ROWS} rows is found within ${MARGIN}; ${replicates} replicates`,
    header: [subject, ...LENGTHS.map((length) => `${length} rows`), "change", "found"],
    rows,
  };
}

export const studies: Study[] = [
  {
    name: "costs",
    summary: "False alarms and power of optimal with each cost, at the defaults",
    replicates: 500,
    run: ({ replicates }) => [levelTable("cost", costCases(), replicates)],
  },
  {
    name: "searches",
    summary: "False alarms and power of the other searches, at the defaults",
    replicates: 500,
    run: ({ replicates }) => [levelTable("method", searchCases(), replicates)],
  },
];
