import { fromRows } from "@breakline/core-linalg";
import { cholesky, dot, logDeterminant, solveCholesky } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { fitLine } from "@breakline/core-stats/internal";
import { mean } from "@breakline/costs";
import { simulate } from "@breakline/evaluate";
import { createProblem, segmentationCost, segmentOptimally } from "@breakline/search/internal";
import { describe, expect, it } from "vitest";
import { fitUnderDrift } from "../src/evidence/drift.js";

import { segment } from "../src/fit/search.js";
import { Signal } from "../src/fit/signal.js";

function unevenSignal(rows) {
  const random = createRandom(1);
  let position = -50;
  const positions = new Float64Array(rows).map(() => (position += random.exponential()));
  const values = positions.map((at) => 100 + at / 10 + random.normal());
  return { values, positions, weights: positions.map(() => 1), resolution: 0 };
}

describe("the line of a segment", () => {
  it("is the same by the closed form for even rows, by sums, and in a slice", () => {
    const values = createRandom(3).normals(50);
    const positions = values.map((_, row) => row - 20);
    const even = new Signal({ values, positions });
    const { slope } = fitLine(values.subarray(12, 31), positions.subarray(12, 31));
    const summed = even.with({ weights: values.map(() => 1) });
    const expected = even.line(12, 31, 0);
    expect(expected.slope).toBeCloseTo(slope, 12);
    for (const line of [
      summed.line(12, 31, 0),
      ...[even, summed].map((each) => each.slice(10, 40).line(2, 21, 0)),
    ]) {
      for (const key of Object.keys(expected)) expect(line[key]).toBeCloseTo(expected[key], 9);
    }
  });

  it("has the error that it states, and no nearby line has less", () => {
    const random = createRandom(2);
    const signal = unevenSignal(60);
    const { values, positions } = signal;
    const weights = positions.map(() => 0.2 + random.uniform());
    const sums = new Signal({ ...signal, weights });
    for (const slopePrice of [0, Infinity]) {
      const line = sums.line(7, 41, slopePrice);
      const error = (lift, tilt) =>
        values.subarray(7, 41).reduce((total, y, i) => {
          const fitted = line.level + lift + (line.slope + tilt) * (positions[7 + i] - line.centre);
          return total + weights[7 + i] * (y - fitted) ** 2;
        }, 0);
      expect(line.error).toBeCloseTo(error(0, 0), 8);
      expect(sums.cost(7, 41, slopePrice)).toBeCloseTo(error(0, 0), 8);
      expect(error(1e-3, 0)).toBeCloseTo(error(-1e-3, 0), 9);
      if (slopePrice === 0) expect(error(0, 1e-3)).toBeCloseTo(error(0, -1e-3), 9);
    }
  });

  it("keeps its slope on a short segment far into a long series", () => {
    const positions = new Float64Array(400_000).map((_, row) => row - 199_999.5);
    const values = positions.map((_, row) => Math.max(0, row - 399_980));
    const sums = new Signal({ values, positions, weights: values.map(() => 0.7), resolution: 0 });
    expect(sums.line(399_980, 400_000, 0).slope).toBeCloseTo(1, 4);
  });
});

describe("the fit under drift", () => {
  const signal = unevenSignal(40);

  it.each([
    [0.7, 1],
    [0.95, 0.2],
    [0.999, 0.05],
  ])("is generalised least squares, for coefficient %d and share %d", (coefficient, share) => {
    const { values, positions, weights: ones } = signal;
    const covariance = (i, j) =>
      (share * coefficient ** Math.abs(i - j)) / (1 - coefficient ** 2) + (i === j ? 1 - share : 0);
    const rows = [...values.keys()];
    const factor = cholesky(fromRows(rows.map((i) => rows.map((j) => covariance(i, j)))));
    const product = (left, right) => dot(left, solveCholesky(factor, right.slice()));
    const aboutLevel = (left, right) =>
      product(left, right) - (product(left, ones) * product(ones, right)) / product(ones, ones);
    const flat = aboutLevel(values, values);
    const sloped = flat - aboutLevel(values, positions) ** 2 / aboutLevel(positions, positions);

    const { errors, determinants } = fitUnderDrift(signal, 0, 40, { coefficient, share });
    expect(errors[0] / flat).toBeCloseTo(1, 2);
    expect(errors[1] / sloped).toBeCloseTo(1, 2);
    expect(determinants[0]).toBeCloseTo(logDeterminant(factor) + Math.log(product(ones, ones)), 1);
  });

  it("is ordinary least squares in white noise", () => {
    const { values, positions } = signal;
    const { level, slope } = fitLine(values, positions);
    const residuals = values.map((y, i) => y - level - slope * (positions[i] - positions[0]));
    const { errors } = fitUnderDrift(signal, 0, 40, { coefficient: 0, share: 1 });
    expect(errors[1]).toBeCloseTo(dot(residuals, residuals), 8);
  });
});

it("the screened search is nearly always the exact optimum, and never far from it", () => {
  const excesses = Array.from({ length: 40 }, (_, seed) => {
    const { series } = simulate("steps", { rows: 2000, changes: 15, size: 1.2, seed });
    const prepared = mean({ noise: 1 }).prepare(series);
    const problem = createProblem({ rows: 2000, cost: prepared, minSize: 4 });
    const cost = (start, end) => prepared.evaluate(start, end);
    const search = { rows: 2000, cost, slack: 0, minSize: 4, lastSize: 4 };
    const total = (points) => segmentationCost(problem, points) + 15 * points.length;
    return (
      total(segment(search, 15)) - total(segmentOptimally(problem, { penalty: 15 }).changePoints)
    );
  });
  expect(excesses.filter((excess) => excess < 1e-6).length).toBeGreaterThanOrEqual(34);
  expect(Math.max(...excesses)).toBeLessThan(5);
});
