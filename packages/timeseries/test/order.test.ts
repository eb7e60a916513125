import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { optimal } from "@breakline/search";
import { leastSquares, momentsOf } from "@breakline/solvers";
import { expect, it } from "vitest";
import { ar, selectOrder } from "../src/index.js";
import { lagColumns, scaleColumns } from "../src/shared/lagged.js";
import { lagMoments } from "../src/shared/order/lag-moments.js";
import { arSeries, chainSeries, codes } from "./sample.js";

const chain = chainSeries(1500, 3, [], [0.6], { order: 2 });

it("shifted lag products equal direct ones", () => {
  const scaled = scaleColumns(chain.columns);
  const shifted = lagMoments(scaled.values, 3, 10, 1400);
  const direct = momentsOf(lagColumns(scaled, 3), 7, 1397);
  for (const part of ["gram", "cross", "squares"]) {
    direct[part].data.forEach((cell, at) => expect(shifted[part].data[at]).toBeCloseTo(cell, 8));
  }
});

it("each loss is that of a separate regression", () => {
  const { losses } = selectOrder(chain, { maxOrder: 3 });
  for (const order of [1, 2, 3]) {
    const lagged = lagColumns(scaleColumns(chain.columns), order);
    const { residualSquares } = leastSquares(momentsOf(lagged, 6 - order));
    expect(losses[order]).toBeCloseTo(sum(residualSquares) / 1494, 9);
  }
});

it.each([{}, { rows: "own" }, { criterion: "mic-sp" }, { criterion: "mic-mt", maxOrder: 2 }])(
  "finds order 2 with %o",
  (options) => expect(selectOrder(chain, options).order).toBe(2),
);

it("gives white noise order 0, and a deterministic series its first exact order", () => {
  expect(selectOrder(createRandom(1).normals(2000)).order).toBe(0);
  expect(selectOrder(Array.from({ length: 400 }, (_, row) => [1, 0, -1, 0][row % 4])).order).toBe(
    2,
  );
});

it("gives each segment its own order, and a cost the order that the segments need", () => {
  const series = arSeries(3000, [1500], [[0.6], [-0.3, 0, 0.5]]);
  expect(selectOrder(series, { changePoints: [1500] })).toMatchObject({
    order: 3,
    segmentOrders: [1, 3],
  });
  expect(optimal(series, { cost: ar() }).details.estimates.order).toBe(3);
});

it("says when the data is too wide, constant or cut wrongly", () => {
  expect(codes(selectOrder(chainSeries(30, 20, [], [0.5])))).toEqual(["order-fallback"]);
  expect(() => selectOrder([2, 2, 2])).toThrow(/constant/);
  expect(() => selectOrder(chain, { changePoints: [9, 4] })).toThrow(/`changePoints`/);
});

it("the classical criteria charge a lag for the coefficients of every segment", () => {
  const changePoints = [300, 600, 900, 1200];
  const { others, losses } = selectOrder(arSeries(1500, [], [[0.6]]), {
    changePoints,
    maxOrder: 6,
  });
  const criteria = losses.map((loss, lags) => Math.log(loss) + (2 * 5 * lags) / (1500 - 5 * 12));
  expect(others.aic).toBe(criteria.indexOf(Math.min(...criteria)));
  expect([others.hq, others.bic]).toEqual([1, 1]);
});
