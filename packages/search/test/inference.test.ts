import { defineCost } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { fitLine } from "@breakline/core-stats/internal";
import { biweight, customCost, mean, meanVariance, trend } from "@breakline/costs";
import { drawSeries, simulate } from "@breakline/evaluate";
import { describe, expect, it } from "vitest";
import { optimal } from "../src/index.js";
import { locationInterval, searchedPValue } from "../src/internal.js";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const codes = (detection) => detection.warnings.map(({ code }) => code);

function squaredError(values) {
  const centre = values.reduce((total, value) => total + value) / values.length;
  return values.reduce((total, value) => total + (value - centre) ** 2, 0);
}

/** A regression on the column `active` alone, so that its fit has a closed form. */
const regressionOn = (active) =>
  defineCost({
    id: "linear",
    summary: "Regression for tests",
    options: {},
    usesResponse: true,
    prepare({ columns, response }) {
      function fit(start, end) {
        const x = columns[active].values.subarray(start, end);
        const y = response[0].values.subarray(start, end);
        const { level, slope } = fitLine(y, x);
        return {
          intercept: level - slope * x[0],
          coefficients: columns.map((_, j) => (j === active ? slope : 0)),
          error: squaredError(y.map((value, i) => value - slope * x[i])),
        };
      }
      const evaluate = (start, end) => fit(start, end).error;
      return { minSize: 10, parameterCount: 2, splittingNeverRaises: true, evaluate, fit };
    },
  })();

describe("location intervals", () => {
  it("span the rows whose profile likelihood is within 7.35 of the best", () => {
    for (const seed of seeds(30)) {
      const { values } = simulate("steps", { rows: 120, size: 1, seed }).series.columns[0];
      const profile = seeds(119).map(
        (i) => squaredError(values.subarray(0, i + 1)) + squaredError(values.subarray(i + 1)),
      );
      const inside = profile.map((value) => value <= Math.min(...profile) + 7.352);
      const [change] = optimal(values, { cost: mean({ noise: 1 }), changes: 1 }).changes;
      expect(change.interval).toEqual([inside.indexOf(true) + 1, inside.lastIndexOf(true) + 1]);
    }
  });

  it("only widen, and by little, where long steps skip rows", () => {
    const deviance = (row) => Math.abs(row - 50_000) / 1000;
    const [low, high] = locationInterval({ index: 50_000, first: 1, last: 99_999, deviance });
    for (const reach of [50_000 - low, high - 50_000]) {
      expect(reach).toBeGreaterThanOrEqual(7352);
      expect(reach).toBeLessThan(7352 * 1.01);
    }
  });

  it("are found for a slow cost on a long series", () => {
    const { series } = simulate("spikes", { rows: 50_000, size: 1 });
    const [{ interval }] = optimal(series, { cost: biweight() }).changes;
    expect(interval[0]).toBeLessThanOrEqual(25_000);
    expect(interval[1]).toBeGreaterThanOrEqual(25_000);
    expect(interval[1] - interval[0]).toBeLessThan(100);
  });
});

describe("p-values", () => {
  const noise = (seed) => simulate("steps", { rows: 100, changes: 0, seed }).series;
  const alarms = (options) =>
    seeds(400).filter((seed) =>
      optimal(noise(seed), options).changes.some(({ pValue }) => pValue < 0.1),
    ).length / 400;

  it("are near their level for the best split of noise", () => {
    const rate = alarms({ cost: mean({ noise: 1 }), changes: 1 });
    expect(rate).toBeGreaterThan(0.05);
    expect(rate).toBeLessThan(0.14);
  });

  it("hold their level over all the changes that a low penalty finds in noise", () => {
    expect(alarms({ penalty: 5 })).toBeLessThan(0.14);
  });

  it("fall as the gain grows", () => {
    for (const degrees of [1, 2, 10, 200]) {
      const change = { start: 0, index: 300, end: 1000, rows: 1000, degrees };
      const values = seeds(400).map((gain) => searchedPValue({ ...change, gain }));
      values.slice(1).forEach((value, i) => expect(value).toBeLessThanOrEqual(values[i] + 1e-6));
      expect(values.at(-1)).toBeLessThan(1e-9);
    }
  });

  it("give way to a score for a cost that may be no likelihood", () => {
    const { values } = simulate("steps", { rows: 60, size: 5 }).series.columns[0];
    const cost = customCost(squaredError);
    const [change] = optimal(values, { cost, changes: 1 }).changes;
    expect(change.pValue).toBeUndefined();
    expect(change.score).toBeGreaterThan(100);
  });
});

describe("the columns that moved", () => {
  const table = (cell) => {
    const random = createRandom(1);
    return drawSeries(400, [200], (segment, row) =>
      seeds(6).map((j) => 10 ** (50 * j) * cell(random.normal(), segment, j, row)),
    );
  };
  const moved = (series, cost) => optimal(series, { cost, changes: 1 }).changes[0].columns;

  it("are ranked by their step against their own noise", () => {
    const series = table((noise, segment, j) => noise + segment * [0, 1, 0, 0, 3, 0][j]);
    expect(moved(series, mean())).toEqual(["x5", "x2"]);
  });

  it("follow what the cost compares", () => {
    const spread = table((noise, segment, j) => noise * (segment && j === 2 ? 3 : 1));
    expect(moved(spread, meanVariance())).toEqual(["x3"]);
    const bend = table((noise, segment, j, row) => noise + row * (j === 3 ? 1 : 0.1) ** segment);
    expect(moved(bend, trend()).sort()).toEqual(["x1", "x2", "x3", "x5", "x6"]);
  });

  it("are the covariates whose coefficients changed, in a regression", () => {
    const random = createRandom(1);
    const draw = (segment) => {
      const covariates = random.normals(3);
      return [(1 - 2 * segment) * covariates[1] + random.normal(), ...covariates];
    };
    const detection = optimal(drawSeries(200, [90], draw, { response: true }), {
      cost: regressionOn(1),
    });
    expect(detection.changes.map(({ columns }) => columns)).toEqual([["x2"]]);
    expect(detection.warnings).toEqual([]);
  });
});

describe("residual warnings", () => {
  it.each([
    ["autocorrelated", "residual-autocorrelation", /cost ar/],
    ["trend", "residual-trend", /cost trend/],
    ["spikes", "residual-outliers", /cost biweight/],
  ])("name the fault in %s data, and what to try", (scenario, code, advice) => {
    for (const rows of [1000, 16_000]) {
      const { warnings } = optimal(simulate(scenario, { rows, changes: 0 }).series);
      expect(warnings.find((warning) => warning.code === code).message).toMatch(advice);
    }
  });

  it("stay silent where the cost fits", () => {
    for (const seed of seeds(10)) {
      const data = (scenario, rows = 500) => simulate(scenario, { rows, changes: 3, seed }).series;
      expect(codes(optimal(data("steps", seed ? 500 : 40_000)))).toEqual([]);
      expect(codes(optimal(data("trend"), { cost: trend() }))).toEqual([]);
      expect(codes(optimal(data("spikes"), { cost: biweight() }))).toEqual([]);
      expect(codes(optimal(data("spread"), { cost: meanVariance() }))).toEqual([]);
    }
    expect(codes(optimal(seeds(40).map((row) => (row < 20 ? 1 : 5))))).toEqual([]);
  });

  it("check the errors of a regression", () => {
    const random = createRandom(1);
    let error = 0;
    const draw = () => {
      const covariate = random.normal();
      error = 0.7 * error + random.normal();
      return [covariate + error, covariate];
    };
    const series = drawSeries(200, [], draw, { response: true });
    const detection = optimal(series, { cost: regressionOn(0), changes: 1 });
    expect(codes(detection)).toEqual(["residual-autocorrelation"]);
  });
});
