import { createRandom } from "@breakline/core-stats";
import { referenceCase } from "@breakline/reference";
import { leastSquares, momentsOf } from "@breakline/solvers";
import { describe, expect, it } from "vitest";
import { tbfl } from "../src/index.js";
import { forwardSelection } from "../src/tbfl/forward-selection.js";
import { distance, sample } from "./sample.js";

describe("tbfl", () => {
  it("selects as trying every covariate by least squares does", () => {
    const { y, ...columns } = sample({ covariates: 6, changes: [] });
    const moments = momentsOf({
      covariates: Object.values(columns).map((column) =>
        column.map((value, row) => value + columns.x6[row]),
      ),
      responses: [y],
    });
    const chosen = [];
    const squaresWith = (j) => leastSquares(moments, [...chosen, j]).residualSquares[0];
    while (chosen.length < 3)
      chosen.push(
        [0, 1, 2, 3, 4, 5].reduce((best, j) => (squaresWith(j) < squaresWith(best) ? j : best)),
      );
    let steps = 0;
    const found = new Float64Array(6);
    const squares = forwardSelection(moments, 0, { pays: () => steps++ < 3, excluded: -1 }, found);
    expect(squares).toBeCloseTo(leastSquares(moments, chosen).residualSquares[0], 8);
    expect(distance(found, leastSquares(moments, chosen).coefficients.data)).toBeLessThan(1e-9);
  });

  it.each(["pruned", "paper"])(
    "finds noiseless changes off the block edges exactly, with select %s",
    (select) => {
      const { x1, x2, x3 } = sample({ rows: 600, covariates: 3 });
      const y = x1.map((value, row) => (row < 207 || row >= 431 ? 3 * value : 2 * x2[row]));
      const found = tbfl(
        { y, x1, x2, x3 },
        { response: "y", blockSize: 20, select, refit: true, intercept: false },
      );
      expect(found.changePoints).toEqual([207, 431]);
      expect(distance(found.segments[1].parameters.coefficients, [0, 2, 0])).toBeLessThan(1e-6);
    },
  );

  it("finds both planted changes of the case in which the authors' package finds one", () => {
    const { data, planted } = referenceCase("lineardetect-tbfl");
    expect(distance(tbfl(data, { response: "y" }).changePoints, planted)).toBeLessThanOrEqual(3);
  });

  it("names the mean that moved, in the user's units", () => {
    const random = createRandom(1);
    const found = tbfl(
      Array.from({ length: 600 }, (_, row) => [
        random.normal(),
        100 * random.normal() + (row < 250 ? 50 : 450),
      ]),
    );
    expect(distance(found.changePoints, [250])).toBeLessThanOrEqual(1);
    expect(found.changes[0].columns).toEqual([found.columns[1]]);
    expect(Math.abs(found.segments[1].parameters.mean[1] - 450)).toBeLessThan(30);
  });

  it.each([1, 2])(
    "counts the lags of an autoregression of order %i in its change points",
    (order) => {
      const random = createRandom(order);
      const rows = [
        [0, 0],
        [0, 0],
      ];
      while (rows.length < 600)
        rows.push([
          (rows.length < 277 ? 30 : -30) * rows.at(-order)[1] + random.normal(),
          random.normal(),
        ]);
      const found = tbfl(rows, { model: "var", order });
      expect(found.changePoints).toEqual([277]);
      expect(found.segments[1].parameters.transitions[order - 1][0][1]).toBeCloseTo(-30, 0);
    },
  );

  it("finds the edge that moves in a graphical model", () => {
    const random = createRandom(3);
    const rows = Array.from({ length: 900 }, (_, row) => {
      const [a, b, c, d] = random.normals(4);
      return row < 410 ? { a, b: 0.8 * a + 0.6 * b, c, d } : { a, b, c, d: 0.8 * c + 0.6 * d };
    });
    const found = tbfl(rows, { model: "graphical" });
    expect(distance(found.changePoints, [410])).toBeLessThanOrEqual(5);
    expect(
      found.segments.map(({ parameters }) => parameters.edges.map(({ from, to }) => from + to)),
    ).toEqual([["ab"], ["cd"]]);
    expect(found.segments[0].parameters.edges[0].partialCorrelation).toBeCloseTo(0.8, 1);
  });
});
