import { toSeries } from "@breakline/core";
import { createContext } from "@breakline/core/internal";
import { expect, it } from "vitest";
import { createRandom } from "../src/index.js";
import { hasHeavyTails, localMedian, normalScores, replaceWildValues } from "../src/internal.js";

it("gives the normal quantiles of the ranks, and keeps gaps", () => {
  const scores = normalScores(Float64Array.of(1e9, NaN, -3));
  expect([...scores].map((score) => score.toFixed(4))).toEqual(["0.6745", "NaN", "-0.6745"]);
});

it("tells t(4) rows from normal ones", () => {
  const random = createRandom(1);
  const count = (draw) =>
    Array.from({ length: 100 }, () =>
      toSeries(Array.from({ length: 200 }, () => [draw(), draw(), draw()])),
    ).filter(({ columns }) => hasHeavyTails(columns)).length;
  expect(count(() => random.normal())).toBeLessThan(8);
  expect(count(() => random.studentT(4))).toBeGreaterThan(95);
});

it("replaces one or two wild values, and keeps a step and an episode of three rows", () => {
  const clean = createRandom(1)
    .normals(100)
    .map((x, row) => x + (row >= 50 ? 40 : 0) + (row >= 80 && row < 83 ? 99 : 0));
  const context = createContext();
  const series = toSeries(clean.with(0, 1e30).with(20, -9999).with(21, -9999));
  const [{ values }] = replaceWildValues(series, context).columns;
  expect([...clean.keys()].filter((row) => values[row] !== clean[row])).toEqual([0, 20, 21]);
  expect(Math.max(...values.subarray(0, 50).map(Math.abs))).toBeLessThan(4);
  expect(context.warnings).toMatchObject([{ code: "residual-outliers" }]);
});

it("replaces the whole row of a regression", () => {
  const x = createRandom(1).normals(60);
  const series = { ...toSeries(x), response: toSeries(x.with(9, 1e6)).columns };
  const { columns, response } = replaceWildValues(series, createContext());
  expect(response[0].values).toEqual(x.with(9, x[8]));
  expect(columns[0].values).toEqual(x.with(9, x[8]));
});

it("takes the local median as sorting does", () => {
  const values = createRandom(1).normals(200).map(Math.round);
  for (let row = 2; row < 198; row++)
    expect(localMedian(values, row) + 0).toBe(values.slice(row - 2, row + 3).sort()[2] + 0);
});

it("takes neither the ends of a steep trend nor its corner for wild values", () => {
  const values = createRandom(1)
    .normals(100)
    .map((noise, row) => noise + 50 * Math.abs(row - 80));
  const series = toSeries(values);
  expect(replaceWildValues(series, createContext())).toBe(series);
});
