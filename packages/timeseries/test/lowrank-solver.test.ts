import { multiply, transpose } from "@breakline/core-linalg";
import { identity, rowOf, singularValues, zeros } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { leastSquares, momentsOf, solveLasso } from "@breakline/solvers";
import { BlockFusedLasso, residualsOf } from "@breakline/solvers/internal";
import { describe, expect, it } from "vitest";
import { alternateFusing, dataLess, dataLessPaths } from "../src/var/lowrank-fixed/fuse.js";
import { noisePenalties } from "../src/var/shared/lowrank/penalties.js";
import {
  largestMove,
  momentsLess,
  solveShared,
  undoShrinkage,
} from "../src/var/shared/lowrank/shared.js";
import { solveLowRank, solveParts, sumOfParts } from "../src/var/shared/lowrank/solve.js";
import { gridOf } from "../src/shared/grid.js";
import { sparseModel } from "../src/var/shared/sparse/model.js";
import { factorSeries, segmentsOf } from "./sample.js";

const { problem } = segmentsOf(
  factorSeries(
    400,
    [200],
    [
      [-0.4, 0.7],
      [0.4, 0.7],
    ],
  ),
  sparseModel,
);
const { data, table } = problem;
const constant = (sparse, nuclear, bound = Infinity) => ({
  sparse: () => new Float64Array(100).fill(sparse),
  nuclear: () => nuclear,
  bound,
});

/** Σ e xᵀ from the rows themselves. */
function pullOf(transition, start, end) {
  const residuals = data.responses.map((_, i) =>
    residualsOf(data, i, rowOf(transition, i), start, end),
  );
  return momentsOf({
    covariates: data.covariates.map((x) => x.subarray(start, end)),
    responses: residuals,
  }).cross;
}

function expectLassoOptimal(pull, sparse, weights) {
  sparse.data.forEach((value, cell) => {
    if (value === 0) expect(Math.abs(pull.data[cell])).toBeLessThan(weights[cell] + 1e-3);
    else expect(pull.data[cell]).toBeCloseTo(Math.sign(value) * weights[cell], 3);
  });
}

function expectNuclearOptimal(pull, { lowRank, rank }, nuclear) {
  expect(rank).toBeGreaterThan(0);
  expect(singularValues(pull).values[0]).toBeLessThan(nuclear + 1e-3);
  const { left, right, values } = singularValues(lowRank);
  expect(values.filter((value) => value > 1e-9)).toHaveLength(rank);
  const core = multiply(multiply(transpose(left), pull), right);
  for (let l = 0; l < rank; l++) {
    for (let m = 0; m < rank; m++) expect(rowOf(core, l)[m]).toBeCloseTo(l === m ? nuclear : 0, 3);
  }
}

describe("one segment's fit", () => {
  const moments = table.between(0, 199);

  it.each([
    [20, 70],
    [8, 22],
  ])("meets the optimality conditions at penalties %d and %d", (sparse, nuclear) => {
    const { parts, converged } = solveParts(moments, constant(sparse, nuclear), {
      tolerance: 1e-9,
    });
    const pull = pullOf(sumOfParts(parts), 0, 199);
    expect(converged).toBe(true);
    expectLassoOptimal(pull, parts.sparse, constant(sparse).sparse());
    expectNuclearOptimal(pull, parts, nuclear);
  });

  it("has, after a refit, residuals orthogonal to its effects and its factor", () => {
    const { parts, transition, slopes } = solveParts(moments, constant(20, 70), {
      tolerance: 1e-9,
      refit: true,
    });
    const pull = pullOf(transition, 0, 199);
    pull.data.forEach((value, cell) => expect(slopes[cell]).toBeCloseTo(-value, 6));
    parts.sparse.data.forEach((value, cell) => expect(value && pull.data[cell]).toBeCloseTo(0, 6));
    const { left, right } = singularValues(parts.lowRank);
    // Before the refit this is the penalty, 70.
    expect(Math.abs(multiply(multiply(transpose(left), pull), right).data[0])).toBeLessThan(1);
  });

  it("is the lasso under an infinite penalty on the rank, and least squares under none", () => {
    const { parts } = solveParts(moments, constant(20, Infinity), { tolerance: 1e-9 });
    const lasso = zeros(10, 10);
    for (let i = 0; i < 10; i++)
      solveLasso(moments.gram, rowOf(moments.cross, i), 20, rowOf(lasso, i));
    expect(parts.rank).toBe(0);
    expect(largestMove(parts.sparse, lasso)).toBeLessThan(1e-6);
    const free = solveParts(moments, constant(0, 0), { tolerance: 1e-9 }).parts;
    expect(largestMove(sumOfParts(free), leastSquares(moments).coefficients)).toBeLessThan(1e-6);
  });

  it.each([
    [30, 30, 9],
    [7, 21, 4],
    [12, 12, 0.5],
    [1, 3, 0.1],
  ])("thresholds like a full SVD at %d by %d", (rows, columns, threshold) => {
    const cross = { rows, columns, data: createRandom(rows).normals(rows * columns) };
    const found = solveLowRank(
      { rows: 1, gram: identity(columns), cross },
      constant(0, threshold),
      1e-9,
    );
    const { left, right, values } = singularValues(cross);
    const shrunk = {
      ...left,
      data: left.data.map((cell, at) => cell * Math.max(0, values[at % left.columns] - threshold)),
    };
    expect(found.rank).toBe(values.filter((value) => value > threshold).length);
    expect(largestMove(found.lowRank, multiply(shrunk, transpose(right)))).toBeLessThan(1e-6);
  });

  it("finds the optimum within the bound, where that binds", () => {
    // For a matrix of ones, symmetry leaves one number: 1 less the threshold over the size, up to the bound.
    const ones = {
      rows: 1,
      gram: identity(4),
      cross: { rows: 4, columns: 4, data: new Float64Array(16).fill(1) },
    };
    for (const [bound, entry] of [
      [2, 0.75],
      [0.25, 0.25],
    ]) {
      const { lowRank, rank } = solveLowRank(ones, constant(0, 1, bound), 1e-9);
      expect(rank).toBe(1);
      for (const cell of lowRank.data) expect(cell).toBeCloseTo(entry, 6);
    }
    const { lowRank } = solveParts(moments, constant(20, 70, 0.02), { tolerance: 1e-7 }).parts;
    expect(Math.max(...lowRank.data.map(Math.abs))).toBeCloseTo(0.02, 5);
  });
});

describe("a low-rank part shared by segments", () => {
  const bounds = [
    [0, 199],
    [199, 399],
  ];
  const segments = bounds.map(([start, end]) => table.between(start, end));
  const pullsOf = ({ lowRank, sparse }) =>
    bounds.map((range, k) => pullOf(sumOfParts({ lowRank, sparse: sparse[k] }), ...range));
  const total = ([first, second]) => sumOfParts({ lowRank: first, sparse: second });

  it("has the moments of the responses that it leaves", () => {
    const lowRank = { rows: 10, columns: 10, data: createRandom(1).normals(100) };
    const [direct, derived] = [
      momentsOf(dataLess(data, lowRank), 0, 199),
      momentsLess(segments[0], lowRank),
    ];
    for (const part of ["gram", "cross", "squares"])
      expect(largestMove(direct[part], derived[part])).toBeLessThan(1e-8);
  });

  it("meets the optimality conditions", () => {
    const fit = solveShared(problem, segments, constant(20, 100), 1e-9);
    pullsOf(fit).forEach((pull, k) =>
      expectLassoOptimal(pull, fit.sparse[k], constant(20).sparse()),
    );
    expectNuclearOptimal(total(pullsOf(fit)), fit, 100);
  });

  it("leaves residuals orthogonal to what was refitted, once shrinkage is undone", () => {
    const penalties = noisePenalties(problem, { rankPenalty: 1, bound: "none" });
    const fit = undoShrinkage(problem, segments, solveShared(problem, segments, penalties, 1e-6));
    const { left, right } = singularValues(fit.lowRank);
    expect(fit.rank).toBe(1);
    expect(multiply(multiply(transpose(left), total(pullsOf(fit))), right).data[0]).toBeCloseTo(
      0,
      6,
    );
    pullsOf(fit).forEach((pull, k) => {
      fit.sparse[k].data.forEach((value, cell) =>
        expect(value && pull.data[cell] / 200).toBeCloseTo(0, 3),
      );
    });
  });

  it("is optimal beside fused sparse parts", () => {
    const edges = gridOf(data.rows, 50);
    const solver = new BlockFusedLasso(data, edges);
    solver.solve({ jump: 25 });
    const start = { paths: solver.paths, penalty: { jump: 25 } };
    const shared = alternateFusing(problem, edges, start, constant(0, 100), {
      tolerance: 1e-8,
      maxRounds: 500,
    });
    const left = dataLessPaths(dataLess(data, shared.lowRank), edges, start.paths);
    expectNuclearOptimal(momentsOf(left).cross, shared, 100);
    const suffixSums = edges.slice(0, -1).flatMap((edge) => [...momentsOf(left, edge).cross.data]);
    expect(Math.max(...suffixSums.map(Math.abs))).toBeCloseTo(25, 3);
  });
});
