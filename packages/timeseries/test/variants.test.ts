import { fromRows } from "@breakline/core-linalg";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { sum } from "@breakline/core-stats/internal";
import { hausdorff } from "@breakline/evaluate";
import { momentsOf } from "@breakline/solvers";
import { BlockFusedLasso, residualsOf, solveGroupLasso } from "@breakline/solvers/internal";
import { describe, expect, it } from "vitest";
import { solveGroupedPaths } from "../src/var/fused/grouped.js";
import { simulateVar, simulateVarPreset, transitionRadius, varPattern } from "../src/index.js";
import { varFused, varLowrankDp, varTbss } from "../src/index.js";
import { gridOf } from "../src/shared/grid.js";
import { sparseModel } from "../src/var/shared/sparse/model.js";
import { frozenBic, hbicPrice } from "../src/var/tbss/threshold.js";
import { bandedPeriodogram, fittedDensity } from "../src/var/shared/spectrum.js";
import { arSeries, chainSeries, segmentsOf } from "./sample.js";

const twoChanges = chainSeries(400, 8, [130, 270], [-0.8, 0.8, -0.8]);

describe("HBIC", () => {
  it("charges 2γ·ln(p²q) for a coefficient where BIC charges ln n", () => {
    const { problem } = segmentsOf(chainSeries(102, 3, [], [0.8]), sparseModel, { order: 2 });
    const edges = gridOf(100, 10);
    const solver = new BlockFusedLasso(problem.data, edges);
    solver.solve({ jump: 3 });
    const nonzeros = solver.coefficients(0).data.filter((value) => value !== 0).length;
    const [bic, hbic] = [undefined, hbicPrice(problem, 1.5)].map((price) =>
      frozenBic(problem, solver, edges, [], price),
    );
    expect(nonzeros).toBeGreaterThan(0);
    expect(hbic - bic).toBeCloseTo((nonzeros * (3 * Math.log(18) - Math.log(100))) / 100, 10);
  });

  it("keeps the true changes, and none at a huge weight", () => {
    const { changePoints } = varTbss(twoChanges, { criterion: "hbic" });
    expect(hausdorff([130, 270], changePoints)).toBeLessThanOrEqual(1);
    expect(varTbss(twoChanges, { criterion: "hbic", hbicWeight: 1000 }).changePoints).toEqual([]);
    expect(() => varTbss(twoChanges, { criterion: "hbic", screen: "local" })).toThrow(
      /`criterion`/,
    );
  });
});

describe("groups in the fused lasso", () => {
  const { data } = segmentsOf(chainSeries(121, 3, [41, 81], [0.8, 0, -0.8]), sparseModel).problem;
  const edges = gridOf(120, 20);
  const columns = [0, 1, 2].map((j) => ({ cells: [j, 3 + j, 6 + j], penalty: 7 }));
  function solve(blockEdges, penalty) {
    const paths = new Float64Array(9 * (blockEdges.length - 1));
    const settings = { tolerance: 1e-10, maxIterations: 2000 };
    expect(solveGroupedPaths(data, blockEdges, penalty, paths, settings)).toBe(true);
    return paths;
  }

  it("give the exact solver's level penalty when each is one cell", () => {
    const solver = new BlockFusedLasso(data, edges);
    solver.solve({ jump: 2, level: 1.5 }, { tolerance: 1e-10 });
    const groups = Array.from({ length: 9 }, (_, cell) => ({ cells: [cell], penalty: 1.5 }));
    solve(edges, { jump: 2, groups }).forEach((value, at) =>
      expect(value).toBeCloseTo(solver.paths[at], 6),
    );
  });

  it("give the group lasso in one block", () => {
    const expected = zeros(3, 3);
    solveGroupLasso(momentsOf(data), columns, expected);
    solve([0, 120], { jump: 0, groups: columns }).forEach((value, at) =>
      expect(value).toBeCloseTo(expected.data[at], 6),
    );
  });

  it("reach a minimum where they switch on and off", () => {
    function objective(paths) {
      let total = 2 * sum(paths.map((value, at) => Math.abs(value - (at % 6 ? paths[at - 1] : 0))));
      for (let k = 0; k < 6; k++) {
        const block = { rows: 3, columns: 3, data: paths.filter((_, at) => at % 6 === k) };
        for (const [i, { cells }] of columns.entries()) {
          total +=
            Math.hypot(...residualsOf(data, i, rowOf(block, i), edges[k], edges[k + 1])) ** 2 / 2;
          total += 7 * Math.hypot(...cells.map((cell) => block.data[cell]));
        }
      }
      return total;
    }
    const paths = solve(edges, { jump: 2, groups: columns });
    expect(new Set(paths.slice(6, 12).map(Math.sign)).size).toBe(3);
    const least = objective(paths);
    // Every run of blocks of every cell, since single entries cannot move a fused stretch.
    for (let first = 0; first < 54; first++) {
      for (let limit = first + 1; limit <= first - (first % 6) + 6; limit++) {
        for (const step of [-1e-4, 1e-4]) {
          const moved = paths.map((value, at) =>
            at >= first && at < limit ? value + step : value,
          );
          expect(objective(moved)).toBeGreaterThan(least - 1e-9);
        }
      }
    }
  });

  it.each([varTbss, varFused])("propose the change in $id", (detector) => {
    const planted = [-0.4, 0.4].map((signal) => [
      varPattern({ columns: 6, pattern: "column", lines: [2], signal }),
    ]);
    const { series } = simulateVar(planted, { rows: 200, changePoints: [100] });
    const { changePoints } = detector(series, { groups: "column", groupPenalty: "auto" });
    expect(hausdorff([100], changePoints)).toBeLessThanOrEqual(5);
    expect(detector(series, { groups: "column", groupPenalty: 100 }).details.candidates).toEqual(
      [],
    );
    expect(() => detector(series, { groupPenalty: 1 })).toThrow(/`groupPenalty`/);
  });
});

describe("the spectrum", () => {
  it("of a fit is the Fourier sum of its impulse response", () => {
    const transition = fromRows([
      [0.5, 0.3, -0.2, 0],
      [-0.4, 0.1, 0.1, 0.3],
    ]);
    const loadings = [
      [1, 0.5],
      [0, 2],
    ];
    const covariance = fromRows([
      [1, 0.5],
      [0.5, 4.25],
    ]);
    const powers = loadings.map((shock) => {
      let [state, real, imaginary] = [[...shock, 0, 0], 0, 0];
      for (let lag = 0; lag < 300; lag++) {
        real += state[1] * Math.cos(2 * Math.PI * 0.15 * lag);
        imaginary += state[1] * Math.sin(2 * Math.PI * 0.15 * lag);
        const next = [0, 1].map((i) => sum(rowOf(transition, i).map((a, j) => a * state[j])));
        state = [...next, state[0], state[1]];
      }
      return real ** 2 + imaginary ** 2;
    });
    expect(fittedDensity(transition, covariance, 1, 0.15)).toBeCloseTo(sum(powers), 9);
  });

  it("of a cosine is n / 4 at its frequency", () => {
    const bands = bandedPeriodogram(
      new Float64Array(40).map((_, t) => Math.cos((2 * Math.PI * 6 * t) / 40)),
    );
    expect(bands[1].frequency).toBeCloseTo(6.5 / 40, 12);
    bands.forEach(({ density }, k) => expect(4 * density).toBeCloseTo(k === 1 ? 10 : 0, 9));
  });

  it("is charted for each segment, in the data's units", () => {
    const x = arSeries(4000, [2000], [[0.6], [-0.6]]).columns[0].values.map((value) => 10 * value);
    const charts = varTbss({ x }, { spectrum: "x" }).details.panels.filter(
      ({ kind }) => kind === "chart",
    );
    expect(charts).toHaveLength(2);
    charts.forEach(({ x: frequencies, lines }, k) => {
      const truth = frequencies.map(
        (f) => 2 - Math.log10(1.36 - (k ? -1.2 : 1.2) * Math.cos(2 * Math.PI * f)),
      );
      for (const { values } of lines)
        expect(
          sum(values.map((value, at) => Math.abs(value - truth[at]))) / truth.length,
        ).toBeLessThan(0.12);
    });
    expect(() => varTbss({ x }, { spectrum: "y" })).toThrow(/`spectrum`/);
  });
});

describe("the presets", () => {
  it("have the published chain and noise", () => {
    const { series, changePoints, transitions, shocks } = simulateVarPreset("fused-1");
    expect([series.rows, series.columns.length, changePoints]).toEqual([300, 20, [100, 200]]);
    expect(transitions.map(([matrix]) => matrix[3][4])).toEqual([-0.6, 0.75, -0.8]);
    expect(sum(shocks.map((column) => Math.hypot(...column) ** 2)) / 6000).toBeCloseTo(0.01, 3);
  });

  it("have one factor part under a chain four times its size, at a radius of 0.9", () => {
    const { transitions, regimes } = simulateVarPreset("fixed-a2", { seed: 2 });
    const [{ transition, lowRank }, second] = regimes;
    expect(second.lowRank).toEqual(lowRank);
    expect(transition[0][1] - lowRank[0][1]).toBeCloseTo(
      -4 * Math.max(...lowRank.flat().map(Math.abs)),
      12,
    );
    expect(Math.max(...transitions.map(transitionRadius))).toBeCloseTo(0.9, 6);
  });

  it("can leave out the changes, and list themselves for a wrong name", () => {
    expect(simulateVarPreset("rolling-a1", { withChanges: false }).transitions).toHaveLength(1);
    expect(() => simulateVarPreset("a1")).toThrow(/rolling-a1/);
  });
});

describe("pruning", () => {
  it("is labelled inexact in var-lowrank-dp", () => {
    const series = chainSeries(70, 5, [35], [-0.9, 0.9]);
    const [whole, pruned] = [{}, { pruneSlack: 20 }].map((options) =>
      varLowrankDp(series, options),
    );
    expect(pruned.changePoints).toEqual(whole.changePoints);
    expect([whole.details.exact, pruned.details.exact]).toEqual([true, false]);
    expect(() => varLowrankDp(series, { pruneSlack: 0, changes: 1 })).toThrow(/`pruneSlack`/);
  });
});
