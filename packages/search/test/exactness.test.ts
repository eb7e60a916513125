import { toSeries } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import * as costs from "@breakline/costs";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { optimal, penaltyPath } from "../src/index.js";
import { createProblem, segmentationCost } from "../src/internal.js";
import { boundedSweep } from "../src/optimal/bounded-sweep.js";

/** Levels and spreads that jump at random, from barely visible to huge, with some outliers. */
function wander(random, rows) {
  const rate = [0, 0.003, 0.02, 0.2][random.integer(4)];
  const jump = [0.3, 1, 3, 100][random.integer(4)];
  let [level, spread] = [0, 1];
  return Array.from({ length: rows }, () => {
    if (random.uniform() < rate) [level, spread] = [jump * random.normal(), 0.5 + random.uniform()];
    return level + spread * random.normal() * (random.uniform() < 0.01 ? 10 : 1);
  });
}

const real = (width) => (random, rows) =>
  Object.fromEntries(Array.from({ length: width }, (_, j) => [`x${j}`, wander(random, rows)]));
const mapped = (map) => (random, rows) => wander(random, rows).map(map);
const counts = mapped((value) => Math.floor(Math.abs(value)));
const range = costs.customCost(
  (values) => Math.sqrt(values.length) * (Math.max(...values) - Math.min(...values)),
);

// Name, cost, data, most rows. Brute force on the slow costs limits their length.
const models = [
  ["mean", costs.mean(), real(1), 900],
  ["mean of 5 columns", costs.mean(), real(5), 400],
  ["l2 on tied values", costs.l2(), mapped(Math.round), 400],
  ["variance", costs.variance(), real(1), 400],
  ["mean-variance", costs.meanVariance(), real(1), 500],
  ["mean-variance on tied values", costs.meanVariance(), mapped(Math.round), 300],
  ["mean-variance of 2 columns", costs.meanVariance(), real(2), 200],
  ["trend", costs.trend(), real(1), 300],
  ["l1", costs.l1(), real(1), 300],
  ["poisson", costs.poisson(), counts, 400],
  ["bernoulli", costs.bernoulli(), mapped((value) => +(value > 0)), 400],
  ["gamma", costs.gamma(), counts, 300],
  ["rank", costs.rank(), real(2), 300],
  ["empirical", costs.empirical({ quantiles: 6 }), real(1), 200],
  ["biweight", costs.biweight(), real(1), 110],
  ["biweight on tied values", costs.biweight({ noise: 1, cutoff: 1 }), mapped(Math.round), 80],
  ["biweight of 2 columns", costs.biweight(), real(2), 80],
  ["a cost that splitting may raise", range, real(1), 80],
];

function* trials(count, cost, makeData, mostRows) {
  for (let seed = 0; seed < count; seed++) {
    const random = createRandom(seed);
    const rows = 20 + random.integer(mostRows - 20);
    const series = toSeries(makeData(random, rows));
    if (series.columns.some(({ values }) => new Set(values).size === 1)) continue;
    const prepared = cost.prepare(series);
    const wanted = [1, 1, 2, 3, 7, 20, 45][random.integer(7)];
    const minSize = Math.max(prepared.minSize, Math.min(wanted, rows >> 1));
    yield { random, rows, series, prepared, minSize };
  }
}

/** The least cost for each number of changes, by the plain recursion over counts. */
function leastCosts({ rows, prepared, minSize }, most) {
  const table = Array.from({ length: rows + 1 }, (_, end) =>
    Array.from({ length: Math.max(0, end - minSize + 1) }, (_, start) =>
      prepared.evaluate(start, end),
    ),
  );
  let totals = table.map((row) => row[0] ?? Infinity);
  const least = [totals[rows]];
  while (least.length <= most) {
    totals = table.map((row) => Math.min(...row.map((cost, start) => totals[start] + cost)));
    least.push(totals[rows]);
  }
  return least;
}

describe.each(models)("%s", (_, cost, makeData, mostRows) => {
  it("the penalised optimum is that of unpruned dynamic programming", () => {
    for (const { random, rows, series, prepared, minSize } of trials(
      40,
      cost,
      makeData,
      mostRows,
    )) {
      const numeric = 40 * random.uniform() ** 3 * (prepared.penaltyScale ?? 1);
      const penalty = [numeric, numeric, "mbic", "mdl", "bic", "aic"][random.integer(6)];
      const found = optimal(series, { cost, penalty, minSize });
      const { lengthTerms } = createProblem({
        rows,
        cost: prepared,
        lengthWeight: found.options.lengthWeight,
      });
      const { objective } = exhaustiveSearch({
        rows,
        minSize,
        penalty: found.options.penalty,
        cost: (start, end) => prepared.evaluate(start, end) + lengthTerms[end - start],
      });
      expect(found.objective).toBeCloseTo(objective, 6);
      expect(
        Math.min(...found.segments.map(({ start, end }) => end - start)),
      ).toBeGreaterThanOrEqual(minSize);
    }
  });

  it("fixed and capped counts, and the path, match the recursion over counts", () => {
    for (const trial of trials(8, cost, makeData, Math.min(mostRows, 300))) {
      const { rows, series, prepared, minSize } = trial;
      const most = Math.min(6, Math.floor(rows / minSize) - 1);
      const least = leastCosts(trial, most);
      const penalty = 2 * (prepared.penaltyScale ?? 1);
      least.forEach((objective, changes) => {
        const fixed = optimal(series, { cost, changes, minSize });
        expect(fixed.changePoints).toHaveLength(changes);
        expect(fixed.objective).toBeCloseTo(objective, 6);
        const bestWithin = Math.min(
          ...least.slice(0, changes + 1).map((total, k) => total + k * penalty),
        );
        expect(
          optimal(series, { cost, penalty, maxChanges: changes, minSize }).objective,
        ).toBeCloseTo(bestWithin, 6);
      });

      const problem = createProblem({ rows, cost: prepared });
      for (const step of penaltyPath(series, { cost, minSize, maxChanges: most }).segmentations) {
        expect(segmentationCost(problem, step.changePoints)).toBeCloseTo(
          least[step.changePoints.length],
          6,
        );
        for (const end of [step.minPenalty, step.maxPenalty ?? step.minPenalty]) {
          const { objective } = exhaustiveSearch({
            rows,
            minSize,
            penalty: end,
            cost: prepared.evaluate,
          });
          expect(step.cost + end * step.changePoints.length).toBeCloseTo(objective, 6);
        }
      }
    }
  });
});

const uneven = (random) => 0.2 + 3 * random.uniform() ** 2;
const successes = (random, trials, level) =>
  Array.from({ length: trials }).filter(() => random.uniform() < 1 / (1 + Math.exp(1 - level)))
    .length;

// Name, cost, one row at a level near 0, and the role of the row's second value.
const oneParameter = [
  ["l2", costs.l2(), (random, level) => [level + random.normal()]],
  ["variance", costs.variance(), (random, level) => [Math.exp(level / 2) * random.normal()]],
  [
    "rounded variance",
    costs.variance(),
    (random, level) => [Math.round(0.3 * Math.exp(level) * random.normal())],
  ],
  ["exponential", costs.exponential(), (random, level) => [Math.exp(level) * random.gamma(1)]],
  ["gamma", costs.gamma(), (random, level) => [Math.exp(level / 3) * random.gamma(9)]],
  ["poisson", costs.poisson(), (random, level) => [random.poisson(6 * Math.exp(level / 2))]],
  ["rare events", costs.poisson(), (random, level) => [random.poisson(0.2 * Math.exp(level))]],
  ["bernoulli", costs.bernoulli(), (random, level) => [successes(random, 1, 1 + 2 * level)]],
  [
    "binomial",
    costs.binomial({ overdispersed: true }),
    (random, level, trials = 1 + random.integer(12)) => [
      successes(random, trials, level + 0.5 * random.normal()),
      trials,
    ],
    "trials",
  ],
  [
    "poisson under exposure",
    costs.poisson(),
    (random, level, size = uneven(random)) => [
      random.poisson(3 * size * Math.exp(level / 2)),
      size,
    ],
    "exposure",
  ],
  [
    "negative binomial under exposure",
    costs.negativeBinomial(),
    (random, level, size = uneven(random)) => [
      random.poisson(size * Math.exp(level) * random.gamma(3)),
      size,
    ],
    "exposure",
  ],
];

// These costs rule out old starts for many rows at a time, but only within long segments.
it.each(oneParameter)(
  "%s: long segments with faint or drifting changes get the optimum of unpruned search",
  (name, cost, draw, role) => {
    for (let seed = 0; seed < (name === "l2" ? 120 : 24); seed++) {
      const random = createRandom(seed);
      const rows = 800 + random.integer(1200);
      const [jump, drift] = [[0.2, 0.5, 1.5][seed % 3], [0, 0, 0, 0.002][seed % 4]];
      let level = 0;
      const cells = Array.from({ length: rows }, () => {
        level += drift + (random.uniform() < 0.003 ? jump * random.normal() : 0);
        return draw(random, level);
      });
      const series = toSeries(cells.map(([value]) => value));
      if (role) series[role] = { name: role, values: Float64Array.from(cells, (row) => row[1]) };
      const penalty = 6 + 24 * random.uniform();
      const prepared = cost.prepare(series);
      const minSize = Math.max(prepared.minSize, [1, 1, 5, 110][random.integer(4)]);
      const lengthWeight = random.integer(3);
      const { lengthTerms } = createProblem({ rows, cost: prepared, lengthWeight });
      const expected = exhaustiveSearch({
        rows,
        minSize,
        penalty,
        cost: (start, end) => prepared.evaluate(start, end) + lengthTerms[end - start],
      });
      const found = optimal(series, { cost, penalty, minSize, lengthWeight });
      // Whole numbers tie, and rounding then picks for the unpruned search.
      if (cells.some(([value]) => !Number.isInteger(value))) {
        expect(found.changePoints).toEqual(expected.changePoints);
      }
      expect(found.objective).toBeCloseTo(expected.objective, 6);

      // A start that is wrongly ruled out seldom lies on the optimum, but it shows at some end.
      const [pruned, unpruned] = [true, false].map((splittingNeverRaises) =>
        boundedSweep(
          createProblem({
            rows,
            cost: { ...prepared, splittingNeverRaises },
            minSize,
            lengthWeight,
          }),
          { penalty, resolution: 0 },
          (totals) => totals.slice(minSize, rows + 1),
        ),
      );
      expect(pruned.findIndex((total, i) => !(Math.abs(total - unpruned[i]) < 1e-7))).toBe(-1);
    }
  },
);

it("a cost that copies another and replaces `evaluate` is searched by its own", () => {
  const data = Array.from({ length: 200 }, (_, row) => (row < 100 ? 4 : 6) + (row % 2));
  const muted = {
    id: "muted",
    prepare(series) {
      const prepared = costs.poisson().prepare(series);
      return { ...prepared, evaluate: (start, end) => prepared.evaluate(start, end) / 100 };
    },
  };
  expect(optimal(data, { cost: costs.poisson(), penalty: 10 }).changePoints).toHaveLength(1);
  expect(optimal(data, { cost: muted, penalty: 10 }).changePoints).toEqual([]);
});

it("unpruned dynamic programming itself equals enumeration", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 30; trial++) {
    const [rows, minSize, penalty] = [
      4 + random.integer(8),
      1 + random.integer(3),
      3 * random.uniform(),
    ];
    const { evaluate } = costs.l2().prepare(toSeries(wander(random, rows)));
    let least = Infinity;
    for (let mask = 0; mask < 2 ** (rows - 1); mask++) {
      const ends = Array.from({ length: rows }, (_, i) => i + 1).filter(
        (end) => end === rows || (mask >> (end - 1)) & 1,
      );
      const parts = ends.map((end, i) =>
        end - (ends[i - 1] ?? 0) < minSize ? Infinity : evaluate(ends[i - 1] ?? 0, end),
      );
      least = Math.min(
        least,
        parts.reduce((a, b) => a + b + penalty),
      );
    }
    expect(exhaustiveSearch({ rows, minSize, penalty, cost: evaluate }).objective).toBeCloseTo(
      least,
      9,
    );
  }
});

it("stays exact when blocks of thousands of starts are bounded", () => {
  for (let seed = 0; seed < 6; seed++) {
    const random = createRandom(seed);
    const rows = 6000;
    const data = Array.from(
      { length: rows },
      (_, row) => random.normal() + 0.12 * (Math.floor(row / 2300) % 2),
    );
    const { evaluate } = costs.l2().prepare(toSeries(data));
    const [minSize, penalty] = [1 + seed * seed, 10 + seed];
    const expected = exhaustiveSearch({ rows, minSize, penalty, cost: evaluate });
    expect(optimal(data, { cost: costs.l2(), penalty, minSize }).changePoints).toEqual(
      expected.changePoints,
    );
  }
});

it("every engine gives a tie to the earliest start", () => {
  const data = [0, 0, 0, 0, 1, 2, 2, 2, 2];
  const unpruned = {
    id: "plain",
    prepare: (series) => ({ ...costs.l2().prepare(series), splittingNeverRaises: false }),
  };
  for (const cost of [costs.l2(), unpruned, costs.biweight({ noise: 1 })]) {
    expect(optimal(data, { cost, penalty: 2 }).changePoints).toEqual([4]);
    expect(optimal(data, { cost, changes: 1 }).changePoints).toEqual([4]);
    expect(optimal(data, { cost, penalty: 0 }).changePoints).toEqual([4, 5]);
  }
});
