import { mapValues } from "@breakline/core/internal";
import { detectorChecks, exhaustiveSearch } from "@breakline/detector-kit";
import { hausdorff } from "@breakline/evaluate";
import { describe, expect, it } from "vitest";
import {
  bestPartition,
  bestWithCount,
  leastSquaresBound,
  scanSequentially,
} from "../src/var/lowrank-dp/programme.js";
import { varLowrankDp, varLowrankFixed, varLowrankRolling, varSurrogate } from "../src/index.js";
import { lowRankModel } from "../src/var/shared/lowrank/model.js";
import { noisePenalties } from "../src/var/shared/lowrank/penalties.js";
import { gridOf } from "../src/shared/grid.js";
import { sparseModel } from "../src/var/shared/sparse/model.js";
import { singleSearch } from "../src/var/shared/single-search.js";
import { chainSeries, codes, drawChain, factorSeries, segmentsOf } from "./sample.js";

const modelAt =
  (rankPenalty, plain = true) =>
  (problem) =>
    lowRankModel(problem, noisePenalties(problem, { rankPenalty, bound: 0.25 }), {
      tolerance: 1e-8,
      plain,
    });
const lasting = factorSeries(
  240,
  [110],
  [
    [-0.6, 0.7],
    [0.6, 0.7],
  ],
);
const ranksOf = ({ segments }) => segments.map(({ parameters }) => parameters.rank);

function expectNear({ changePoints }, planted, margin = 2) {
  expect(changePoints).toHaveLength(planted.length);
  expect(hausdorff(planted, changePoints)).toBeLessThanOrEqual(margin);
}

describe.each([
  ["var-lowrank-fixed", varLowrankFixed, {}],
  ["var-lowrank-rolling", varLowrankRolling, {}],
  ["var-lowrank-dp", varLowrankDp, { step: 10 }],
  ["var-surrogate", varSurrogate, {}],
])("%s", (_, detector, options) => {
  for (const { name, run } of detectorChecks(detector, { draw: drawChain(4), rows: 80, options }))
    it(name, run);

  it("finds a change under a factor, at order 2 too", () => {
    expectNear(detector(lasting, options), [110]);
    expectNear(
      detector(chainSeries(120, 6, [50], [-0.8, 0.8], { order: 2 }), { ...options, order: 2 }),
      [50],
    );
  });

  it("runs with the published constants on data of the published scale", () => {
    const small = mapValues(chainSeries(200, 8, [100], [-0.8, 0.8]), ({ values }) =>
      values.map((value) => value / 10),
    );
    expectNear(detector(small, { ...options, preset: "paper" }), [100], 14);
  });
});

describe("the single search", () => {
  const series = factorSeries(
    70,
    [30],
    [
      [-0.6, 0.7],
      [0.6, 0.7],
    ],
    6,
  );

  it("from warm starts has the costs of cold fits, and the fast scan its answer", () => {
    const segments = segmentsOf(series, modelAt(0.5));
    const exact = singleSearch(segments, [0, 69], 10, "exact");
    const cold = (start, end) =>
      segments.model.fit(segments.problem.table.between(start, end)).cost;
    for (let row = 10; row < 60; row += 7) {
      expect(segments.gain(0, row, 69)).toBeCloseTo(cold(0, 69) - cold(0, row) - cold(row, 69), 3);
    }
    expect(singleSearch(segmentsOf(series, modelAt(0.5)), [0, 69], 10).row).toBe(exact.row);
  });

  it("of the surrogate is that of the full model without a low-rank part", () => {
    const models = [modelAt(Infinity), (problem) => sparseModel(problem, { plain: true })];
    const [full, lasso] = models.map((model) =>
      singleSearch(segmentsOf(series, model), [0, 69], 10, "exact"),
    );
    expect(lasso.row).toBe(full.row);
    expect(lasso.strength).toBeCloseTo(full.strength, 3);
  });

  it("is what one window over all rows gives", () => {
    const single = varLowrankRolling(lasting, { mode: "single" });
    expect(varLowrankRolling(lasting, { window: 240 }).details.candidates).toEqual(
      single.changePoints,
    );
    expect(ranksOf(single)).toEqual([1, 1]);
  });

  it("can answer that there is no change", () => {
    expect(
      varSurrogate(chainSeries(100, 4, [], [0.5]), { mode: "single", scan: "exact" }).changePoints,
    ).toEqual([]);
  });
});

it("windows may choose their own size, but not skip rows", () => {
  expectNear(varSurrogate(lasting, { window: "auto" }), [110]);
  expect(() => varSurrogate(lasting, { window: 40, stride: 30 })).toThrow(/`stride`/);
});

it("hybrid adds a change in the factors that the surrogate cannot see", () => {
  const series = factorSeries(
    450,
    [150, 300],
    [
      [-0.4, 0.7],
      [0.4, 0.7],
      [0.4, -0.7],
    ],
    30,
  );
  const settings = { window: 150, stride: 75 };
  const alone = varSurrogate(series, settings);
  const hybrid = varSurrogate(series, { ...settings, mode: "hybrid" });
  // The dissertation counts a change as found within a fifth of the spacing.
  expectNear(hybrid, [150, 300], 30);
  expect(hybrid.details.tuning.bySurrogate).toEqual(alone.changePoints);
  expect(hybrid.details.tuning.byFullModel).toHaveLength(1);
  expect(codes(alone)).toContain("low-rank");
});

describe("dynamic programming", () => {
  const series = chainSeries(41, 2, [14, 27], [-0.9, 0.9, -0.9]);
  const positions = gridOf(40, 1);

  it.each([0.5, 3, 1e6])(
    "has the optimum of a search without skipping, at penalty %d",
    (penalty) => {
      const segments = segmentsOf(series, modelAt(0.5, false), { penalty });
      const found = bestPartition(segments, positions);
      const cost = (start, end) => segments.cost(start, end);
      const oracle = exhaustiveSearch({ rows: 40, cost, minSize: 5, penalty });
      expect(found).toEqual(oracle.changePoints);
      expect(bestWithCount(segments, positions, found.length)).toEqual(found);
      expect(segments.objective(scanSequentially(segments, positions))).toBeGreaterThanOrEqual(
        oracle.objective - 1e-9,
      );
    },
  );

  it("has a bound that the cost meets without penalties", () => {
    const free = { sparse: () => new Float64Array(4), nuclear: () => 0, bound: Infinity };
    const segments = segmentsOf(series, (problem) =>
      lowRankModel(problem, free, { tolerance: 1e-9, plain: true }),
    );
    expect(leastSquaresBound(segments.problem)(3, 30) / segments.cost(3, 30)).toBeCloseTo(1, 5);
  });

  it("takes a count, a sparse model or the sequential scan, and lists alternatives", () => {
    const { details, changePoints } = varLowrankDp(lasting, {
      step: 12,
      model: "sparse",
      changes: 2,
      alternatives: 2,
    });
    expect(changePoints).toHaveLength(2);
    expect(details.panels[0].rows.map(([count]) => count)).toEqual([0, 1, 2]);
    expectNear(varLowrankDp(lasting, { step: 12, variant: "sequential" }), [110]);
    expect(() => varLowrankDp(series, { changes: 9 })).toThrow(/`changes`.*at most 3/);
  });
});

describe("var-lowrank-fixed's factors", () => {
  it("are the same in all segments, and add up with the sparse part to the transition", () => {
    const found = varLowrankFixed(lasting);
    const [before, after] = found.segments.map(({ parameters }) => parameters);
    expect(ranksOf(found)).toEqual([1, 1]);
    expect(after.lowRank).toEqual(before.lowRank);
    expect(after.transition[0][0][1]).toBeCloseTo(
      after.lowRank[0][0][1] + after.sparse[0][0][1],
      12,
    );
  });

  it.each([0, 3])("have rank %d when asked", (rank) => {
    expect(ranksOf(varLowrankFixed(lasting, { rank }))).toEqual([rank, rank]);
  });

  it("can be tuned on held-out rows, or refitted in each segment", () => {
    const found = varLowrankFixed(lasting, { rankPenalty: "auto", sharedLowRank: false });
    expect([0.5, 0.7, 1, 1.4]).toContain(found.options.rankPenalty);
    expect(found.segments[1].parameters.lowRank).not.toEqual(found.segments[0].parameters.lowRank);
    expect(() => varLowrankFixed(lasting, { rank: 11 })).toThrow(/`rank`/);
  });
});
