import { toSeries } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { rbf } from "@breakline/costs";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { referenceCase } from "@breakline/reference";
import { binseg, bottomUp, optimal, seeded, slidingWindow, wbs } from "../src/index.js";
import { expect, it } from "vitest";

/** Two normal columns whose level is `levels[k]` in the k-th stretch of 100 rows. */
function drawRows(levels) {
  const random = createRandom(1);
  return levels.flatMap((level) =>
    Array.from({ length: 100 }, () => [level + random.normal(), level + random.normal()]),
  );
}

it("rbf gives the bandwidth and the changes of ruptures under a penalty", () => {
  const { data, penalty, minSize, expected, costParams } = referenceCase("ruptures-pelt-rbf");
  const { changePoints, details } = optimal(data, { cost: rbf(), penalty, minSize });
  expect(changePoints).toEqual(expected);
  expect(details.estimates.gamma).toBeCloseTo(costParams.gamma, 12);
});

it("rbf gives the changes of ruptures for a fixed count", () => {
  const { data, nChanges, minSize, expected, costParams } = referenceCase("ruptures-kernelcpd-rbf");
  const options = { cost: rbf(costParams), changes: nChanges, minSize };
  expect(optimal(data, options).changePoints).toEqual(expected);
});

it.each([0.5, 1.2, 4])("pruned search with rbf equals unpruned search at penalty %d", (penalty) => {
  const rows = drawRows([0, 1, 0, 0.5]);
  const { evaluate } = rbf().prepare(toSeries(rows));
  const best = exhaustiveSearch({ rows: 400, cost: evaluate, minSize: 2, penalty });
  expect(optimal(rows, { cost: rbf(), penalty })).toMatchObject({
    changePoints: best.changePoints,
    objective: expect.closeTo(best.objective, 9),
  });
});

it.each([binseg, bottomUp, seeded, slidingWindow, wbs])("greedy search %# takes rbf", (search) => {
  expect(search(drawRows([0, 5, 0]), { cost: rbf() }).changePoints).toEqual([100, 200]);
});

it("random features mark the optimum as inexact", () => {
  const { details } = optimal(drawRows([0]), { cost: rbf({ features: 16 }) });
  expect(details.exact).toBe(false);
});

it("a count that a penalty gives is found without the cost of the whole series", () => {
  const rows = drawRows([0, 5, 0, 5, 0, 5, 0, 5]);
  let longest = 0;
  const watched = {
    ...rbf(),
    prepare(series) {
      const prepared = rbf().prepare(series);
      const evaluate = (start, end) => {
        longest = Math.max(longest, end - start);
        return prepared.evaluate(start, end);
      };
      return { ...prepared, evaluate };
    },
  };
  expect(optimal(rows, { cost: watched, changes: 7 }).changes).toHaveLength(7);
  expect(longest).toBeGreaterThan(0);
  expect(longest).toBeLessThan(rows.length);
});
