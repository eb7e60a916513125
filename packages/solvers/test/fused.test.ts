import { fromRows } from "@breakline/core-linalg";
import { dot } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { bestHandover, BlockFusedLasso, clusterPositions, fusedLasso } from "../src/internal.js";
import { highGroup, tuneBlockFusedLasso } from "../src/internal.js";
import { sample } from "./sample.js";

/** Optimal if subgradients exist that make each suffix sum of the gradient that of its jump. */
function expectOptimalPath(path, gradient, { jump, level = 0, anchored = true }) {
  const span = (value, weight) =>
    Math.abs(value) < 1e-10 ? [-weight, weight] : [0, 0].fill(weight * Math.sign(value));
  let [low, high] = [0, 0];
  for (let k = path.length - 1; k >= 0; k--) {
    const levels = span(path[k], level);
    const jumps = span(path[k] - (path[k - 1] ?? 0), k > 0 || anchored ? jump : 0);
    low = Math.max(jumps[0], low + gradient[k] - levels[1]);
    high = Math.min(jumps[1], high + gradient[k] - levels[0]);
    expect(low).toBeLessThanOrEqual(high + 1e-6);
  }
}

describe("the fused lasso", () => {
  it("is optimal in one dimension for any weights and penalties", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 400; trial++) {
      const values = random
        .normals(1 + random.integer(15))
        .map((value) => (trial % 5 ? 2 * value : Math.round(value)));
      const weights = values.map(() => (trial % 5 ? 0.01 + random.exponential() : 1));
      const settings = {
        weights,
        jump: random.integer(4) / 2,
        level: random.integer(3) / 2,
        anchored: trial % 2 === 0,
      };
      const path = fusedLasso(values, settings);
      expectOptimalPath(
        path,
        values.map((value, k) => weights[k] * (value - path[k])),
        settings,
      );
    }
  });

  it.each([
    [1, 0],
    [3, 0.5],
    [12, 0],
    [12, 2],
  ])("is optimal with blocks of %i rows and level penalty %d", (size, level) => {
    const data = sample(60, 4, 2);
    const edges = Array.from({ length: 60 / size + 1 }, (_, k) => k * size);
    const solver = new BlockFusedLasso(data, edges);
    solver.solve({ jump: solver.largestJump * 1.0001 });
    expect(solver.paths.every((value) => value === 0)).toBe(true);
    solver.solve({ jump: solver.largestJump * 0.999 });
    expect(solver.paths.some((value) => value !== 0)).toBe(true);

    expect(solver.solve({ jump: 6, level }, { tolerance: 1e-11, maxSweeps: 1e5 })).toBe(true);
    data.responses.forEach((response, i) => {
      const residuals = response.map((value, row) => {
        const coefficients = solver.coefficients(Math.floor(row / size)).data.subarray(4 * i);
        return (
          value -
          dot(
            data.covariates.map((column) => column[row]),
            coefficients,
          )
        );
      });
      data.covariates.forEach((column, j) => {
        const gradient = edges
          .slice(1)
          .map((end) => dot(column.subarray(end - size, end), residuals.subarray(end - size)));
        const first = (4 * i + j) * solver.blocks;
        expectOptimalPath(solver.paths.subarray(first, first + solver.blocks), gradient, {
          jump: 6,
          level,
        });
      });
    });
  });

  it("holds the diagonal at zero on request", () => {
    const { covariates } = sample(60, 2);
    const solver = new BlockFusedLasso({ covariates, responses: covariates }, [0, 30, 60], {
      zeroDiagonal: true,
    });
    solver.solve({ jump: 1 });
    expect(Array.from(solver.coefficients(1).data, Math.sign)).toEqual([0, 1, 1, 0]);
  });

  it("finds the changed block and the noise from held-out rows", () => {
    const edges = Array.from({ length: 21 }, (_, k) => 50 * k);
    const jumps = (largest) => Array.from({ length: 20 }, (_, k) => largest * 0.6 ** k);
    const { solver, errors } = tuneBlockFusedLasso(sample(1000, 5), edges, { jumps });
    expect(highGroup(solver.jumpSizes()).indices).toEqual([10]);
    expect(Math.abs(errors[0] - 1)).toBeLessThan(0.4);
  });
});

describe("locating", () => {
  it("splits values as trying every subset does", () => {
    const values = Array.from(createRandom(3).normals(9));
    const spread = (group) =>
      dot(group, group) - group.reduce((a, b) => a + b, 0) ** 2 / (group.length || 1);
    const within = (isHigh) =>
      spread(values.filter((_, i) => isHigh(i))) + spread(values.filter((_, i) => !isHigh(i)));
    const least = Math.min(
      ...Array.from({ length: 512 }, (_, mask) => within((i) => (mask >> i) & 1)),
    );
    const { indices, share } = highGroup(values);
    expect(within((i) => indices.includes(i))).toBeCloseTo(least, 10);
    expect(share).toBeCloseTo(1 - least / spread(values), 10);
    expect(highGroup([2, 2, 2])).toEqual({ indices: [], share: 0 });
  });

  it("clusters by gap and by width", () => {
    expect(clusterPositions([1, 2, 4, 5, 6, 20], 3, 4)).toEqual([[1, 2], [4, 5, 6], [20]]);
  });

  it("hands over at the row where noiseless data changes", () => {
    const { covariates } = sample(50, 2);
    const responses = [covariates[0].map((value, row) => (row < 17 ? value : covariates[1][row]))];
    expect(
      bestHandover({ covariates, responses }, [fromRows([[1, 0]]), fromRows([[0, 1]])], [5, 45])
        .index,
    ).toBe(17);
  });
});
