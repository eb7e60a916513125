import { toSeries } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { optimal } from "@breakline/search";
import { expect, it } from "vitest";
import { huber, lasso, linear, logistic } from "../src/index.js";

const fill = (rows, valueAt) => Array.from({ length: rows }, (_, row) => valueAt(row));
const closeTo = (values, digits) => values.map((value) => expect.closeTo(value, digits));

/** The slope of x goes from 1 to `slopeAfter` halfway, and a row of weight 1 has noise of sd 1. */
function draw(seed, rows, slopeAfter, weightAt) {
  const random = createRandom(seed);
  return fill(rows, (row) => {
    const [x, z, w] = [5 + random.normal(), random.normal(), weightAt(row, random)];
    const slope = row < rows / 2 ? 1 : slopeAfter;
    return { x, z, w, y: 2 + slope * (x - 5) + random.normal() / Math.sqrt(w) };
  });
}

it.each([true, false])(
  "linear weighs a row as that many copies of it, with intercept %s",
  (intercept) => {
    const rows = draw(1, 40, 2, (_, random) => 1 + random.integer(4));
    const prepare = (list, weights) =>
      linear({ intercept }).prepare({
        ...toSeries(list.map(({ x, z }) => ({ x, z }))),
        response: [{ name: "y", values: Float64Array.from(list, ({ y }) => y) }],
        weights,
      });
    const weighted = prepare(rows, { name: "w", values: Float64Array.from(rows, ({ w }) => w) });
    const repeated = prepare(rows.flatMap((row) => fill(row.w, () => row)));
    const copiesBefore = (end) => rows.slice(0, end).reduce((total, { w }) => total + w, 0);
    for (const range of [
      [0, 40],
      [3, 17],
      [25, 31],
    ]) {
      const copies = range.map(copiesBefore);
      expect(weighted.evaluate(...range)).toBeCloseTo(repeated.evaluate(...copies), 7);
      const [fit, expected] = [weighted.fit(...range), repeated.fit(...copies)];
      expect(fit.coefficients).toEqual(closeTo(expected.coefficients, 7));
      expect(fit.intercept ?? 0).toBeCloseTo(expected.intercept ?? 0, 7);
    }
  },
);

it.each([linear(), huber(), lasso()])("$id takes a change in precision for no change", (cost) => {
  const weightAt = (row) => (row % 150 < 30 ? 0.01 : 100);
  const options = { cost, response: "y", columns: ["x", "z"] };
  const steady = draw(2, 300, 1, weightAt);
  expect(optimal(steady, options).changePoints).not.toEqual([]);
  const found = optimal(steady, { ...options, weights: "w" });
  expect(found).toMatchObject({ changePoints: [], warnings: [] });
  expect(Math.abs(found.details.estimates.noise[0] - 1)).toBeLessThan(0.25);

  const moved = draw(2, 240, 1.3, (row) => (row % 2 ? 0.01 : 100));
  const { changePoints, segments } = optimal(moved, { ...options, weights: "w" });
  expect(changePoints).toEqual(closeTo([120], -1));
  expect(segments.map(({ parameters }) => parameters.coefficients[0])).toEqual(
    closeTo([1, 1.3], 1),
  );
  const tiny = moved.map((row) => ({ ...row, w: row.w * 1e-30 }));
  expect(optimal(tiny, { ...options, weights: "w" }).changePoints).toEqual(changePoints);
});

it("refuses weights where the response has a variance of its own", () => {
  const rows = draw(1, 60, 1, () => 2).map((row) => ({ ...row, y: Number(row.y > 2) }));
  expect(() => optimal(rows, { cost: logistic(), response: "y", weights: "w" })).toThrow(
    /takes no `weights`/,
  );
});
