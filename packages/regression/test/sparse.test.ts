import { segmentBounds } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { optimal } from "@breakline/search";
import { Glm, logisticFamily, Newton, partitionsByCount } from "@breakline/solvers/internal";
import { invertCholesky, cholesky, multiplyVector } from "@breakline/core-linalg/internal";
import { describe, expect, it } from "vitest";
import { debias } from "../src/hd/debias.js";
import { hdGlm, hdLasso, linear } from "../src/index.js";
import { stepDown } from "../src/hd/calibrate.js";
import { quarterSearch } from "../src/sparse/single.js";
import { distance, sample } from "./sample.js";

const response = "y";

function everyPartition(start, rows, minSize) {
  const later = [];
  for (let row = start + minSize; row <= rows - minSize; row++)
    later.push(...everyPartition(row, rows, minSize).map((rest) => [row, ...rest]));
  return [[], ...later];
}

describe("the searches over penalised fits", () => {
  it("equal enumeration for each count, whatever the costs", () => {
    const costs = createRandom(1).normals(25 * 25);
    const fit = (start, end) => costs[25 * start + end];
    const price = (length) => 1 / length;
    const problem = { model: { rows: 24, size: 1, fit }, minSize: 4, price, progress() {} };
    const found = partitionsByCount(
      problem,
      Array.from({ length: 24 }, (_, row) => row),
      Infinity,
    );
    const total = (changePoints) =>
      sum(
        segmentBounds(changePoints, 24).map(([start, end]) => fit(start, end) + price(end - start)),
      );
    expect(found).toHaveLength(6);
    found.forEach((partition, count) => {
      const least = Math.min(
        ...everyPartition(0, 24, 4)
          .filter(({ length }) => length === count)
          .map(total),
      );
      expect(partition.total).toBeCloseTo(least, 10);
      expect(total(partition.changePoints)).toBeCloseTo(least, 10);
    });
  });

  it("find the minimum of any V in few steps", () => {
    for (let bottom = 0; bottom <= 300; bottom += 7) {
      let steps = 0;
      expect(
        quarterSearch(300, (index) => (steps++, Math.max(index - bottom, 3 * (bottom - index)))),
      ).toBe(bottom);
      expect(steps).toBeLessThan(25);
    }
  });
});

describe.each([
  ["hd-lasso", hdLasso, "linear"],
  ["hd-glm", hdGlm, "logistic"],
])("%s", (_, detector, family) => {
  const data = sample({ rows: 120, covariates: 130, changes: [53], family });
  const options = { response, minSize: 25 };

  it("finds a change with more covariates than rows by every search, and the exact one is best", () => {
    const [exact, ...others] = ["exact", "grid", "binary", "single"].map((search) =>
      detector(data, { ...options, search }),
    );
    for (const found of [exact, ...others]) {
      expect(distance(found.changePoints, [53])).toBeLessThanOrEqual(8);
      expect(found.objective).toBeGreaterThanOrEqual(exact.objective - 1e-3);
      expect(found.changes[0].columns[0]).toBe("x1");
    }
  });

  it("mirrors its answer when the rows are reversed, and ignores the columns' order and units", () => {
    const { changePoints } = detector(data, { ...options, search: "binary" });
    const altered = Object.entries(data)
      .reverse()
      .map(([name, values]) => [
        name,
        values.toReversed().map((value) => (name === "y" ? 1 - value : 7 * value + 3)),
      ]);
    expect(
      detector(Object.fromEntries(altered), { ...options, search: "binary" }).changePoints,
    ).toEqual([120 - changePoints[0]]);
  });

  it("takes a fixed count, a cap and cross-validation", () => {
    const long = sample({ rows: 450, covariates: 10, changes: [150, 310], family });
    expect(detector(long, { response, changes: 3 }).changePoints).toHaveLength(3);
    expect(detector(long, { response, changes: 3, search: "binary" }).changePoints).toHaveLength(3);
    expect(detector(long, { response, maxChanges: 0 }).changePoints).toEqual([]);
    expect(
      distance(detector(long, { response, tuning: "cv" }).changePoints, [150, 310]),
    ).toBeLessThanOrEqual(8);
    expect(() => detector(long, { response, changes: 10 })).toThrow(/`changes` must be at most 9/);
  });

  it("gives de-biased intervals in the user's units", () => {
    const long = sample({ rows: 1200, covariates: 20, changes: [], family });
    const found = detector(
      { ...long, x1: long.x1.map((value) => 10 * value) },
      { response, changes: 0, debias: "all" },
    );
    const [first, , ...idle] = found.segments[0].parameters.debiased;
    expect(first.estimate).toBeCloseTo(0.2, 1);
    expect(first.pValue).toBeLessThan(1e-10);
    expect(
      idle.filter(({ interval }) => interval[0] < 0 && 0 < interval[1]).length,
    ).toBeGreaterThanOrEqual(15);
  });
});

it("hd-lasso without shrinkage is least-squares segmentation", () => {
  const data = sample({ rows: 80, changes: [30, 55] });
  const options = { response, changes: 2, minSize: 8 };
  const found = hdLasso(data, { ...options, shrinkage: 0, search: "exact", noise: 1 });
  expect(found.objective).toBeCloseTo(optimal(data, { ...options, cost: linear() }).objective, 6);
});

it.each([
  ["probit", "logistic"],
  ["poisson", "poisson"],
])("hd-glm finds a change in a %s regression", (family, drawn) => {
  const data = sample({ rows: 400, covariates: 40, changes: [170], family: drawn });
  expect(distance(hdGlm(data, { response, family }).changePoints, [170])).toBeLessThanOrEqual(8);
});

it("de-biasing with no penalties gives the maximum likelihood and its sandwich errors", () => {
  const { y, x1, x2 } = sample({ changes: [], family: "logistic" });
  const covariates = [x1, x2.map((value, row) => value + x1[row])];
  const glm = new Glm(covariates, y, logisticFamily);
  const [newton, point] = [new Newton(2), new Float64Array(2)];
  newton.minimise(glm.over(0, 200), point, { tolerance: 1e-20 });
  const inverse = invertCholesky(cholesky(newton.hessian));
  const influences = glm.slopes.map(
    (slope, row) =>
      slope *
      multiplyVector(
        inverse,
        covariates.map((column) => column[row]),
      )[1],
  );
  const [found] = debias(
    { covariates, hasIntercept: false, response: y, loss: logisticFamily },
    point,
    [1],
    0,
  );
  expect(found.estimate).toBeCloseTo(point[1], 7);
  expect(found.standardError).toBeCloseTo(Math.hypot(...influences), 5);
});

it("hd-glm lowers its surcharge between found changes until no more pay", () => {
  // Each true change saves a fixed amount, and chance gains less once the first is accepted.
  const savings = [
    [20, 100],
    [40, 30],
  ];
  const fit = (start, end) =>
    savings.reduce((total, [row, saved]) => total + (start < row && row < end ? saved : 0), 0);
  const problemWith = (surcharge) => ({
    model: { rows: 60, size: 1, fit },
    minSize: 10,
    price: () => 5 + surcharge,
    canBreak: () => true,
    progress() {},
  });
  const plan = { search: "exact", mostChanges: 5 };
  const run = (later) => stepDown(problemWith, plan, (accepted) => (accepted.length ? later : 50));
  expect(run(10)).toMatchObject({ surcharge: 10, best: { changePoints: [20, 40], total: 45 } });
  expect(run(40).best.changePoints).toEqual([20]);
});

it("the intervals of large logistic coefficients hold their level", () => {
  const random = createRandom(1);
  const covered = Array.from({ length: 40 }, () => {
    const rows = Array.from({ length: 500 }, () => [...random.normals(30)]);
    const data = Object.fromEntries(rows[0].map((_, j) => [`x${j}`, rows.map((row) => row[j])]));
    const y = rows.map(([a, b, c]) => +(random.uniform() < 1 / (1 + Math.exp(-a - b - c))));
    const { segments } = hdGlm({ ...data, y }, { response, changes: 0, debias: "selected" });
    return segments[0].parameters.debiased
      .slice(0, 3)
      .filter(({ interval: [low, high] }) => low <= 1 && 1 <= high);
  });
  // Three standard errors below 95% of 120.
  expect(covered.flat().length).toBeGreaterThanOrEqual(107);
});
