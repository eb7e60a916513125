import { fromRows } from "@breakline/core-linalg";
import { dot, largestEigenvalue, multiplyVector, rowOf } from "@breakline/core-linalg/internal";
import { symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import { referenceCase } from "@breakline/reference";
import { describe, expect, it } from "vitest";
import * as solvers from "../src/index.js";
import { distance, sample } from "./sample.js";

const { momentsOf, residualsOf, solveLasso, Glm, Newton } = solvers;

function expectOptimal(gradient, coefficients, penalty) {
  coefficients.forEach((value, j) => {
    if (value === 0) expect(Math.abs(gradient[j])).toBeLessThanOrEqual(penalty + 1e-6);
    else expect(gradient[j]).toBeCloseTo(penalty * Math.sign(value), 4);
  });
}

describe("the lasso", () => {
  it("meets the optimality conditions over ranges, with more covariates than rows and duplicates", () => {
    const data = sample(120, 150);
    data.covariates.push(data.covariates[0], new Float64Array(120));
    const ranges = new solvers.RangeLasso(data.covariates, data.responses[0]);
    const coefficients = new Float64Array(152);
    for (const [start, end, penalty] of [
      [0, 120, 20],
      [3, 41, 0.5],
      [58, 119, 4],
      [7, 9, 0.1],
    ]) {
      const squares = ranges.fit(start, end, penalty, coefficients);
      const residuals = residualsOf(data, 0, coefficients, start, end);
      expect(squares).toBeCloseTo(dot(residuals, residuals), 7);
      expectOptimal(
        data.covariates.map((column) => dot(column.subarray(start, end), residuals)),
        coefficients,
        penalty,
      );
    }
  });

  it("agrees with FISTA, and with the group lasso on groups of one", () => {
    const moments = momentsOf(sample(80, 12));
    const { gram, cross } = moments;
    const direct = new Float64Array(12);
    solveLasso(gram, cross.data, 15, direct);
    const curvature = largestEigenvalue(gram);
    expect(curvature).toBeCloseTo(symmetricEigen(gram).values[11], 3);
    const point = new Float64Array(12);
    const problem = {
      step: 1 / curvature,
      gradient: (at, out) =>
        out.set(multiplyVector(gram, at).map((value, j) => value - cross.data[j])),
      shrink: (at, step) => at.set(at.map((value) => solvers.softThreshold(value, 15 * step))),
    };
    expect(solvers.fista(problem, point, { tolerance: 1e-10 }).converged).toBe(true);
    expect(distance(point, direct)).toBeLessThan(1e-7);
    const grouped = zeros(1, 12);
    solvers.solveGroupLasso(
      moments,
      Array.from(direct, (_, j) => ({ cells: [j], penalty: 15 })),
      grouped,
    );
    expect(distance(grouped.data, direct)).toBeLessThan(1e-6);
  });

  it("meets the optimality conditions for groups that span responses", () => {
    const data = sample(90, 6, 2);
    const groups = [0, 2, 4].map((j) => ({ cells: [j, j + 1, j + 6, j + 7], penalty: 70 }));
    const fit = zeros(2, 6);
    solvers.solveGroupLasso(momentsOf(data), groups, fit);
    const gradient = [0, 1].flatMap((i) =>
      data.covariates.map((column) => dot(column, residualsOf(data, i, rowOf(fit, i), 0, 90))),
    );
    const norms = groups.map(({ cells }) => Math.hypot(...cells.map((cell) => fit.data[cell])));
    expect(norms[0]).toBeGreaterThan(0);
    expect(norms).toContain(0);
    groups.forEach(({ cells }, g) => {
      if (norms[g] === 0)
        expect(Math.hypot(...cells.map((cell) => gradient[cell]))).toBeLessThanOrEqual(70);
      else
        for (const cell of cells)
          expect(gradient[cell]).toBeCloseTo((70 * fit.data[cell]) / norms[g], 4);
    });
  });

  it.each([
    ["glmnet-gaussian", solvers.gaussianFamily],
    ["glmnet-binomial", solvers.logisticFamily],
    ["glmnet-poisson", solvers.poissonFamily],
  ])("reproduces %s", (id, family) => {
    const { data, n, lambda, intercept, coefficients } = referenceCase(id);
    const [response, ...columns] = Object.values(data).map((values) => Float64Array.from(values));
    const covariates = [new Float64Array(n).fill(1), ...columns];
    const penalties = covariates.map((_, j) => (j === 0 ? 0 : n * lambda));
    const fit = new Float64Array(covariates.length);
    expect(
      solvers.solveGlmLasso(new Glm(covariates, response, family), 0, n, penalties, fit).converged,
    ).toBe(true);
    expect(distance(fit, [intercept, ...coefficients])).toBeLessThan(1e-7);
    if (family !== solvers.gaussianFamily) return;
    new solvers.RangeLasso(covariates, response).fit(0, n, penalties, fit.fill(0));
    expect(distance(fit, [intercept, ...coefficients])).toBeLessThan(1e-7);
  });
});

describe.each([
  solvers.gaussianFamily,
  solvers.logisticFamily,
  solvers.probitFamily,
  solvers.poissonFamily,
  solvers.huberFamily(0.4, 0),
])("the $name family", (family) => {
  const { covariates, responses } = sample(1100, 3);
  const response = responses[0].map((value) => +(value > 0));
  const model = new Glm(covariates, response, family);
  const row = { slope: 0, curvature: 0 };

  it("has the derivatives of its loss", () => {
    for (const predictor of [-6, -0.2, 0.9, 3]) {
      const [below, above] = [-1e-5, 1e-5].map((step) => [
        family.loss(predictor + step, 1, row),
        row.slope,
      ]);
      family.loss(predictor, 1, row);
      expect(row.slope).toBeCloseTo((above[0] - below[0]) / 2e-5, 5);
      expect(row.curvature).toBeCloseTo((above[1] - below[1]) / 2e-5, 5);
    }
  });

  it("sums a range as its rows do, far into the tails", () => {
    for (const point of [Float64Array.of(0.3, 0, -0.5), Float64Array.of(200, 1, 0)]) {
      let expected = 0;
      const information = new Float64Array(9);
      for (let i = 3; i < 1098; i++) {
        const x = covariates.map((column) => column[i]);
        expected += family.loss(dot(x, point), response[i], row);
        information.set(
          fromRows(x.map((a) => x.map((b) => a * b))).data.map(
            (value, k) => information[k] + row.curvature * value,
          ),
        );
      }
      expect(model.loss(point, 3, 1098) / expected).toBeCloseTo(1, 12);
      const found = zeros(3, 3);
      model.information(3, 1098, found);
      expect(distance(found.data, information)).toBeLessThanOrEqual(1e-10 * information[0]);
    }
  });

  it("is minimised by Newton's method from a poor start, and by the lasso with no penalty", () => {
    const point = Float64Array.of(4, -4, 4);
    expect(new Newton(3).minimise(model.over(0, 501), point).converged).toBe(true);
    model.loss(point, 0, 501);
    expectOptimal(model.gradient(0, 501), point, 0);
    const other = new Float64Array(3);
    solvers.solveGlmLasso(model, 0, 501, 0, other);
    expect(distance(point, other)).toBeLessThan(1e-5);
  });
});
