import { mapValues } from "@breakline/core/internal";
import { fromRows, multiply } from "@breakline/core-linalg";
import { dot, rowOf } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { prefixSums, sum } from "@breakline/core-stats/internal";
import { detectorChecks } from "@breakline/detector-kit";
import { hausdorff } from "@breakline/evaluate";
import { referenceCase } from "@breakline/reference";
import { BlockFusedLasso, residualsOf } from "@breakline/solvers/internal";
import { describe, expect, it } from "vitest";
import { compareTransitions, simulateVar, varFused, varPattern, varTbss } from "../src/index.js";
import { gridOf } from "../src/shared/grid.js";
import { sparseModel } from "../src/var/shared/sparse/model.js";
import { clusterByGap } from "../src/var/tbss/clusters.js";
import { refitGeneralised } from "../src/var/tbss/generalised.js";
import { frozenBic } from "../src/var/tbss/threshold.js";
import { screen } from "../src/var/shared/screen.js";
import { singleSearch } from "../src/var/shared/single-search.js";
import { chainSeries, codes, drawChain, segmentsOf } from "./sample.js";

const flipping = (count) => Array.from({ length: count }, (_, k) => (k % 2 ? 0.8 : -0.8));
const twoChanges = chainSeries(400, 8, [130, 270], flipping(3));

describe.each([
  ["var-fused", varFused],
  ["var-tbss", varTbss],
])("%s", (_, detector) => {
  for (const { name, run } of detectorChecks(detector, { draw: drawChain(4), rows: 120 }))
    it(name, run);

  it.each([1, 2, 3])("returns the planted row at order %d", (order) => {
    const series = chainSeries(160, 10, [70], flipping(2), { order });
    expect(detector(series, { order }).changePoints).toEqual([70]);
  });

  it("is at least as close to the planted changes as VARDetect", () => {
    const { data, planted, changePoints } = referenceCase("vardetect-tbss");
    const distance = hausdorff(planted, detector(data).changePoints);
    expect(distance).toBeLessThanOrEqual(hausdorff(planted, changePoints));
    expect(distance).toBeLessThanOrEqual(2);
  });
});

describe("screening", () => {
  const segments = segmentsOf(chainSeries(120, 3, [50], [-0.3, 0.3]), sparseModel, { penalty: 1 });
  const candidates = [8, 20, 33, 49, 60, 75, 90, 104];

  it("finds the best subset of the candidates", () => {
    const subsets = Array.from({ length: 256 }, (_, bits) =>
      candidates.filter((_, k) => (bits >> k) & 1),
    );
    const least = Math.min(...subsets.map((subset) => segments.objective(subset)));
    expect(segments.objective(screen(segments, candidates))).toBeCloseTo(least, 9);
  });

  it("leaves, when backward, only changes that gain more than the penalty", () => {
    const backward = segmentsOf(twoChanges, sparseModel, { search: "backward" });
    expect(screen(backward, [40, 129, 200, 269, 350])).toEqual([129, 269]);
  });
});

describe("var-tbss's own steps", () => {
  it.each([200, 201, 202, 210, 31])("returns row %d, wherever it lies in its block", (row) => {
    expect(varTbss(chainSeries(400, 12, [row], flipping(2))).changePoints).toEqual([row]);
  });

  it("finds twenty changes", () => {
    const planted = Array.from({ length: 20 }, (_, k) => 200 * (k + 1));
    const { changePoints } = varTbss(chainSeries(4200, 5, planted, flipping(21)), {
      blockSize: 40,
    });
    expect(changePoints).toHaveLength(20);
    expect(hausdorff(planted, changePoints)).toBeLessThanOrEqual(3);
  });

  it.each([
    { screen: "local" },
    { cluster: "gap" },
    { preset: "paper" },
    { blockSize: "auto" },
    { blockEdges: [50, 100, 150, 200, 250, 300, 350] },
    { levelPenalty: "auto" },
    { penalty: "clustered" },
    { standardise: false },
    { correlatedNoise: true },
    { sharedSparsity: false, debias: false },
  ])("finds both changes with %o", (options) => {
    const { changePoints } = varTbss(twoChanges, options);
    expect(changePoints).toHaveLength(2);
    expect(hausdorff([130, 270], changePoints)).toBeLessThanOrEqual(1);
  });

  it("has from moments the BIC of the residuals", () => {
    const { problem } = segmentsOf(chainSeries(100, 2, [50], flipping(2)), sparseModel);
    const edges = gridOf(99, 10);
    const solver = new BlockFusedLasso(problem.data, edges);
    solver.solve({ jump: 3 });
    const [before, after] = [solver.coefficients(0), solver.coefficients(5)];
    const [first, second] = [0, 1].map((i) => [
      ...residualsOf(problem.data, i, rowOf(before, i), 0, 50),
      ...residualsOf(problem.data, i, rowOf(after, i), 50, 99),
    ]);
    const product = (a, b) => sum(a.map((value, row) => value * b[row])) / 99;
    const volume = product(first, first) * product(second, second) - product(first, second) ** 2;
    const nonzeros = sum(
      before.data.map((value, at) => Number(value !== 0) + Number(value !== after.data[at])),
    );
    expect(frozenBic(problem, solver, edges, [5])).toBeCloseTo(
      Math.log(volume) + (nonzeros * Math.log(99)) / 99,
      9,
    );
  });

  it("has generalised fits whose weighted residuals are orthogonal to their predictors", () => {
    const { problem } = segmentsOf(chainSeries(100, 2, [], [0.6]), sparseModel);
    const { data, table } = problem;
    const precision = fromRows([
      [2, -1.5],
      [-1.5, 3],
    ]);
    const fit = refitGeneralised(
      table.between(0, 99),
      fromRows([
        [0, 1],
        [1, 0],
      ]),
      precision,
    );
    const residuals = fromRows([0, 1].map((i) => residualsOf(data, i, rowOf(fit, i), 0, 99)));
    const weighted = multiply(precision, residuals);
    expect([fit.data[0], fit.data[3]]).toEqual([0, 0]);
    for (const i of [0, 1])
      expect(dot(rowOf(weighted, i), data.covariates[1 - i])).toBeCloseTo(0, 3);
  });

  it("counts clusters by the gap statistic", () => {
    const clusters = [
      [100, 110],
      [400, 410, 420],
      [900, 910],
    ];
    expect(clusterByGap(clusters.flat(), 10, 1)).toEqual(clusters);
  });
});

describe("the result", () => {
  it("has the transitions in the user's units, with an effect of 2 on 5 as the edge 2 → 5", () => {
    const lagTwo = varPattern({ columns: 6, signal: 0 });
    lagTwo[4][1] = 0.7;
    const { series } = simulateVar([[varPattern({ columns: 6, signal: 0 }), lagTwo]], {
      rows: 800,
    });
    const scaled = mapValues(series, ({ name, values }) =>
      values.map((x) => (name === "x5" ? 10 * x + 30 : x)),
    );
    const { segments, details } = varTbss(scaled, { order: 2 });
    const [{ parameters }] = segments;
    expect(parameters.edges).toMatchObject([{ from: "x2", to: "x5", lag: 2 }]);
    expect(parameters.transition[1][4][1] / 10).toBeCloseTo(0.7, 1);
    expect(parameters.intercept[4] / 10).toBeCloseTo(3, 0);
    expect(details.panels.find(({ kind }) => kind === "graph").frames[0].edges).toMatchObject([
      { from: 1, to: 4 },
    ]);
  });

  it("does not depend on the order or the units of the columns", () => {
    const units = [1e300, 1e-300, 1, 7];
    const columns = twoChanges.columns
      .toReversed()
      .map(({ name, values }, j) => ({ name, values: values.map((x) => x * units[j % 4]) }));
    const found = varTbss({ rows: 400, columns });
    expect(found.changePoints).toEqual(varTbss(twoChanges).changePoints);
  });

  it.each(["auto", "bic"])("has the true order under order %s", (order) => {
    for (const truth of [1, 2]) {
      expect(
        varTbss(chainSeries(600, 3, [300], flipping(2), { order: truth }), { order }).options.order,
      ).toBe(truth);
    }
  });

  it("has a better support from groups, where the effects come in groups", () => {
    const planted = [-0.3, 0.3].map((signal) => [
      varPattern({ columns: 10, pattern: "column", lines: [2, 6], signal }),
    ]);
    const { series } = simulateVar(planted, { rows: 300, changePoints: [150] });
    const [grouped, plain] = [{ groups: "column" }, {}].map((options) => {
      const { segments } = varTbss(series, options);
      return compareTransitions(
        planted,
        segments.map(({ parameters }) => parameters.transition),
      ).matthews;
    });
    expect(grouped).toBe(1);
    expect(plain).toBeLessThan(1);
  });

  it("has finite correlations where a column has no noise", () => {
    const { segments } = varTbss(Array.from({ length: 60 }, (_, row) => [row, row % 2]));
    expect(segments[0].parameters.noiseCorrelation.flat().every(Number.isFinite)).toBe(true);
  });

  it("respects maxChanges, and says so", () => {
    const found = varTbss(twoChanges, { maxChanges: 1 });
    expect([found.changePoints.length, ...codes(found)]).toEqual([1, "max-changes"]);
  });

  it("can take its penalty from simulated series", () => {
    const series = chainSeries(80, 2, [40], flipping(2));
    const { changePoints, options } = varTbss(series, { penalty: "simulated" });
    const best = singleSearch(segmentsOf(series, sparseModel), [0, 79], 9, "exact");
    expect(changePoints).toEqual([best.row + 1]);
    // The largest of many gains on four coefficients lies above the 95% point of one χ² on two.
    expect(options.penalty).toBeGreaterThan(6);
  });

  it("names unit roots, constant columns, too few rows and bad options", () => {
    const [first, second] = twoChanges.columns.map(({ values }) => values);
    expect(codes(varTbss(prefixSums(createRandom(1).normals(200))))).toContain("unit-root");
    expect(varTbss({ first, second, still: first.map(() => 2) }).warnings[0].message).toMatch(
      /still.*constant/,
    );
    expect(varTbss(first.slice(0, 14), { order: 5 }).warnings[0].message).toMatch(
      /too few rows for the lag/,
    );
    expect(() => varTbss(twoChanges, { blockEdges: [90, 40] })).toThrow(/`blockEdges`/);
    expect(() => varTbss(twoChanges, { groupCells: [[0, 1], [1]] })).toThrow(/`groupCells`/);
  });
});

it("var-fused with the paper's constants solves the paper's example", () => {
  const transitions = [-0.6, 0.75].map((signal) => [varPattern({ signal })]);
  const { series } = simulateVar(transitions, { rows: 160, changePoints: [80], noise: 0.01 });
  const { changePoints } = varFused(series, { preset: "paper" });
  expect(changePoints).toHaveLength(1);
  expect(hausdorff([80], changePoints)).toBeLessThanOrEqual(10);
});
