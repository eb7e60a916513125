import { segmentBounds } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { detectorChecks } from "@breakline/detector-kit";
import { leastSquares, momentsOf } from "@breakline/solvers";
import { partitionsByCount } from "@breakline/solvers/internal";
import { describe, expect, it } from "vitest";
import { tarDp, tarFusedLasso } from "../src/index.js";
import { lagColumns, scaleColumns } from "../src/shared/lagged.js";
import { eliminationPath } from "../src/tar/fused-lasso/eliminate.js";
import { GroupFusedLasso } from "../src/tar/fused-lasso/group-fused.js";
import { inNoiseUnits, regimeModel } from "../src/tar/shared/lasso.js";
import { tabulate } from "../src/var/shared/problem.js";
import { chainSeries, codes, drawChain } from "./sample.js";

/** Each of a, b and c follows the next, with a sign that flips where z is above 0.25. z has ties. */
function switched(rows = 160) {
  const random = createRandom(1);
  const [a, b, c, decoy, z] = Array.from({ length: 5 }, () => random.normals(rows));
  z.forEach((value, row) => (z[row] = Math.round(4 * value) / 4));
  for (let row = 1; row < rows; row++) {
    const effect = z[row] > 0.25 ? -0.8 : 0.8;
    a[row] += effect * b[row - 1];
    b[row] += effect * c[row - 1];
  }
  return { a, b, c, decoy, z };
}

const data = switched();
const quick = { order: 1, shuffles: 3 };
const valuesOf = ({ details }) => details.thresholds.map(({ value }) => value);

describe.each([
  ["tar-dp", tarDp, { search: "grid" }],
  ["tar-fused-lasso", tarFusedLasso, {}],
])("%s", (_, detector, own) => {
  const settings = { draw: drawChain(3), rows: 70, options: { shuffles: 4, minSize: 15 } };
  for (const { name, run } of detectorChecks(detector, settings)) it(name, run);

  it("chooses the variable, keeps ties together, and reports the rows at which the regime changes", () => {
    const { details, changePoints, segments } = detector(data, {
      ...quick,
      ...own,
      switchOn: ["decoy", "z"],
    });
    expect(details.variable).toEqual({ column: "z", delay: 0 });
    expect(details.thresholds).toMatchObject([{ value: 0.25, next: 0.5 }]);
    expect(details.pValue).toBe(2 / 4);
    const isHigh = (row) => data.z[row] > 0.25;
    expect(changePoints).toEqual(
      [...data.z.keys()].filter((row) => row > 1 && isHigh(row) !== isHigh(row - 1)),
    );
    expect(segments[1].parameters.regime).toBe(+isHigh(changePoints[0]));
    const effects = details.regimes.map(({ transition }) => transition[0][0][1]);
    expect(Math.max(Math.abs(effects[0] - 0.8), Math.abs(effects[1] + 0.8))).toBeLessThan(0.25);
  });

  it("finds the same regimes under a rising transform of the variable, and under the paper's tuning", () => {
    const options = { ...quick, ...own, switchOn: ["z"] };
    expect(valuesOf(detector({ ...data, z: data.z.map(Math.exp) }, options))).toEqual([
      Math.exp(0.25),
    ]);
    const paper = detector(data, { ...options, preset: "paper" });
    expect(valuesOf(paper)).toEqual([0.25]);
    expect(paper.details.regimes[1].transition[0][0][1]).toBeLessThan(-0.3);
  });
});

describe("the threshold methods", () => {
  it("equal least-squares partitioning, by enumeration, when nothing is shrunk", () => {
    const series = chainSeries(31, 2, [12], [0.8, -0.8]);
    const lagged = inNoiseUnits(lagColumns(scaleColumns(series.columns), 1), false);
    const total = (places) =>
      sum(
        segmentBounds(places, 30).map(
          (bounds) => 1 + sum(leastSquares(momentsOf(lagged, ...bounds)).residualSquares),
        ),
      ) - 1;
    const from = (start) => [
      [],
      ...Array.from({ length: Math.max(0, 19 - start) }, (_, k) => start + 6 + k).flatMap((place) =>
        from(place).map((rest) => [place, ...rest]),
      ),
    ];
    const best = from(0).reduce((least, places) => (total(places) < total(least) ? places : least));
    const found = tarDp(series, {
      order: 1,
      shrinkage: 0,
      relax: false,
      penalty: 1,
      minSize: 6,
      shuffles: 0,
    });
    expect(best.length).toBeGreaterThan(1);
    expect(found.changePoints).toEqual(best.map((place) => place + 1));
    expect(found.objective).toBeCloseTo(total(best), 4);
  });

  const lagged = lagColumns(scaleColumns(chainSeries(61, 3, [25], [0.8, -0.8]).columns), 1);

  it.each([false, true])(
    "take the loss from moments as the rows give it (relaxed: %s)",
    (relax) => {
      const model = regimeModel(lagged, tabulate(lagged), {
        intercept: false,
        shrinkage: 0.5,
        relax,
      });
      const coefficients = new Float64Array(model.size);
      const loss = model.fit(3, 41, coefficients, true);
      const price = relax ? coefficients.filter(Boolean).length * Math.log(3) : 0;
      expect(loss).toBeCloseTo(sum(model.rowLosses(coefficients, 3, 41)) + price, 6);
    },
  );

  it("screen exactly at least as well as by elimination, for every count", () => {
    const model = regimeModel(lagged, tabulate(lagged), {
      intercept: false,
      shrinkage: 0.3,
      relax: false,
    });
    const problem = { model, minSize: 5, price: () => 1, canBreak: () => true, progress() {} };
    const path = eliminationPath(problem, [24, 8, 40, 26, 50, 15]);
    const exact = partitionsByCount(problem, [8, 15, 24, 26, 40, 50], Infinity);
    expect(path.at(-1).changePoints).toEqual([8, 15, 24, 40, 50]);
    expect(path[1].changePoints).toEqual([24]);
    path.forEach(({ total }, k) => expect(exact[k].total).toBeLessThan(total + 1e-3));
  });

  it("meet the optimality conditions of the group fused lasso", () => {
    const solver = new GroupFusedLasso(
      lagged,
      Array.from({ length: 21 }, (_, k) => 3 * k),
    );
    const effort = { rounds: 40, tolerance: 1e-9, maxIterations: 20_000 };
    const largest = Math.max(...solver.pulls());
    solver.solve(largest, effort);
    expect(solver.jumps.size).toBe(0);
    const penalty = largest / 6;
    solver.solve(penalty, effort);
    expect(solver.jumps.size).toBeGreaterThan(1);
    const levelAt = (row, cell) =>
      sum([...solver.jumps].map(([k, jump]) => (3 * k <= row ? jump[cell] : 0)));
    const residual = (row, i) =>
      lagged.responses[i][row] -
      sum(lagged.covariates.map((values, j) => levelAt(row, 3 * i + j) * values[row]));
    for (let block = 0; block < 20; block++) {
      const later = Array.from({ length: 60 - 3 * block }, (_, k) => 3 * block + k);
      const pull = [0, 1, 2].flatMap((i) =>
        lagged.covariates.map((values) => sum(later.map((row) => residual(row, i) * values[row]))),
      );
      expect(Math.hypot(...pull)).toBeLessThan(1.002 * penalty);
      const jump = solver.jumps.get(block);
      jump?.forEach((value, cell) =>
        expect(pull[cell]).toBeCloseTo((penalty * value) / Math.hypot(...jump), 3),
      );
    }
  });

  it("find the threshold when all coefficients jump together", () => {
    expect(valuesOf(tarFusedLasso(data, { ...quick, switchOn: ["z"], variant: "mv" }))).toEqual([
      0.25,
    ]);
  });

  it("recover a self-exciting model with its delay, in the user's units", () => {
    const x = createRandom(1)
      .normals(600)
      .map((shock) => 3 * shock);
    for (let row = 2; row < 600; row++)
      x[row] += x[row - 2] > 10 ? 11 - 0.6 * x[row - 1] : 5 + 0.6 * x[row - 1];
    const { details } = tarDp({ x }, { selfExciting: true, order: 2, shuffles: 3 });
    expect(details.variable).toEqual({ column: "x", delay: 2 });
    expect(details.thresholds.map(({ value }) => Math.round(value))).toEqual([10]);
    [
      [5, 0.6],
      [11, -0.6],
    ].forEach(([level, slope], k) => {
      expect(Math.abs(details.regimes[k].intercept[0] - level)).toBeLessThan(1.5);
      expect(Math.abs(details.regimes[k].transition[0][0][0] - slope)).toBeLessThan(0.15);
    });
  });

  it("name what is wrong with a switching variable", () => {
    const options = { ...quick, switchOn: ["z"], search: "grid" };
    expect(tarDp({ ...data, z: data.z.map(() => 1) }, options).changePoints).toEqual([]);
    expect(codes(tarDp({ ...data, z: data.a }, options))).toContain("simultaneous-switch");
    expect(() => tarDp(data, { switchOn: ["zz"] })).toThrow(/zz/);
    expect(() => tarDp(data, { delay: 1 })).toThrow(/`delay`/);
    expect(() => tarDp(data, { ...options, changes: 30 })).toThrow(/`changes`/);
    expect(codes(tarDp(data, { order: 150 }))).toContain("too-short");
  });
});
