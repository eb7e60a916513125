import { dot, rowOf } from "@breakline/core-linalg/internal";
import { describe, expect, it } from "vitest";
import { leastSquares, momentsOf } from "../src/index.js";
import { MomentTable, rangeResiduals, refitSupport, residualScatter } from "../src/internal.js";
import { residualsOf } from "../src/internal.js";
import { distance, sample } from "./sample.js";

/** By Gram-Schmidt on the rows themselves. */
function directSquares({ covariates, responses }, start, end) {
  const basis = [];
  const project = (column) =>
    [...basis, ...basis].reduce(
      (rest, unit) => {
        const part = dot(rest, unit);
        return rest.map((value, i) => value - part * unit[i]);
      },
      column.slice(start, end),
    );
  for (const column of covariates) {
    const rest = project(column);
    const length = Math.sqrt(dot(rest, rest));
    if (length > 1e-9) basis.push(rest.map((value) => value / length));
  }
  return responses.map(project).reduce((total, rest) => total + dot(rest, rest), 0);
}

describe("least squares", () => {
  const data = sample(1200, 4, 2);
  data.covariates.push(
    data.covariates[0].map((value) => 3 * value),
    new Float64Array(1200).fill(1, 600),
  );

  it("leaves residuals orthogonal to every covariate, collinear ones included", () => {
    const moments = momentsOf(data, 10, 1190);
    const fit = leastSquares(moments);
    const residuals = [0, 1].map((i) => residualsOf(data, i, rowOf(fit.coefficients, i), 10, 1190));
    expect(fit.kept).toEqual([0, 1, 2, 3, 5]);
    for (const column of data.covariates)
      expect(dot(residuals[1], column.subarray(10, 1190))).toBeCloseTo(0, 8);
    expect(fit.residualSquares[1]).toBeCloseTo(dot(residuals[1], residuals[1]), 7);
    expect(residualScatter(moments, fit.coefficients).data[1]).toBeCloseTo(
      dot(residuals[0], residuals[1]),
      7,
    );
  });

  it("refits a support", () => {
    const squares = refitSupport(momentsOf(data), 0, Float64Array.of(9, 0, 9, 0, 0, 0));
    const reduced = {
      covariates: [data.covariates[0], data.covariates[2]],
      responses: [data.responses[0]],
    };
    expect(squares).toBeCloseTo(directSquares(reduced, 0, 1200), 7);
  });

  it("reads any range from a table of moments", () => {
    const table = new MomentTable(data, [100, 200, 700]);
    for (const [start, end] of [
      [0, 1200],
      [100, 700],
      [37, 911],
      [110, 120],
      [150, 250],
    ]) {
      expect(
        distance(table.between(start, end).cross.data, momentsOf(data, start, end).cross.data),
      ).toBeLessThan(1e-9);
    }
  });

  it.each([
    ["few covariates", data],
    ["so many that sums are kept every few rows", sample(2500, 60)],
  ])("gives the residual squares of ranges, singly and in batches, with %s", (_, given) => {
    const ranges = rangeResiduals(given);
    const out = new Float64Array(600);
    for (const [start, end] of [
      [0, 1],
      [5, 8],
      [3, 90],
      [580, 701],
    ]) {
      expect(ranges.evaluate(start, end)).toBeCloseTo(directSquares(given, start, end), 6);
    }
    ranges.evaluateEnds(7, 602, 599, out);
    for (const i of [0, 513, 598]) expect(out[i]).toBeCloseTo(directSquares(given, 7, 602 + i), 6);
    ranges.evaluateStarts(0, 599, 700, out);
    for (const i of [0, 1, 598]) expect(out[i]).toBeCloseTo(directSquares(given, i, 700), 6);
  });
});
