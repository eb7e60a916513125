import { createContext } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { binValues } from "../src/bins/bin-values.js";
import { exactStretch } from "../src/energy/exact-stretch.js";
import { projectedStretch } from "../src/energy/projected-stretch.js";
import { createShuffles, permutationTest } from "../src/permutation/permutation-test.js";
import { defineShuffleTask } from "../src/permutation/shuffle-task.js";
import { average, bestByBruteForce, drawRows, pointsOf, range, total } from "./oracles.js";

const settings = { seed: 3, tick: () => {} };
const firstShuffles = (shuffles, count) => shuffles(count, Infinity, Infinity, createContext());

function ordersOf(job, count) {
  const seen = [];
  const spy = defineShuffleTask("spy", () => ({ maxima: ([order]) => [seen.push([...order])] }));
  firstShuffles(createShuffles(spy, job), count);
  return seen;
}

describe.each([
  [1, 1, true],
  [3, 1, true],
  [3, 1, false],
  [1, 0.5, true],
  [2, 1.5, false],
  [2, 2, true],
])("with %d columns, exponent %d and freeEnd %s", (width, exponent, freeEnd) => {
  const rows = drawRows(23, width, [0, 1, 0]);
  const stretch = exactStretch(pointsOf(rows, exponent), settings);

  it("the scan equals brute force", () => {
    const expected = bestByBruteForce(rows, 3, freeEnd, exponent);
    const { index, statistic } = stretch.bestSplit(3, freeEnd);
    expect(index).toBe(expected.index);
    expect(statistic).toBeCloseTo(expected.statistic, 10);
  });

  it("each lane of shuffles equals brute force on the shuffled rows", () => {
    const maxima = firstShuffles(stretch.searchShuffles(3, freeEnd), 5);
    ordersOf({ rows: 23, seed: 3 }, 5).forEach((order, k) => {
      const shuffled = order.map((row) => rows[row]);
      expect(maxima[k]).toBeCloseTo(bestByBruteForce(shuffled, 3, freeEnd, exponent).statistic, 4);
    });
  });

  it.each([4, 5, 6, 7, 16, 17])("so do the shuffles of %d rows, at every `minSize`", (count) => {
    const few = rows.slice(0, count);
    const short = exactStretch(pointsOf(few, exponent), settings);
    for (let minSize = 2; 2 * minSize <= count; minSize++) {
      const maxima = firstShuffles(short.searchShuffles(minSize, freeEnd), 6);
      ordersOf({ rows: count, seed: 3 }, 6).forEach((order, k) => {
        const shuffled = order.map((row) => few[row]);
        const { statistic } = bestByBruteForce(shuffled, minSize, freeEnd, exponent);
        expect(maxima[k]).toBeCloseTo(statistic, 4);
      });
    }
  });
});

it.each([
  ["an outlier", 800],
  ["too many rows for a table", 8001],
])("shuffles keep their accuracy with %s", (_, count) => {
  const rows = drawRows(count, 1).with(7, [1e6]);
  const [found] = firstShuffles(exactStretch(pointsOf(rows), settings).searchShuffles(30, true), 1);
  const shuffled = ordersOf({ rows: count, seed: 3 }, 1)[0].map((row) => rows[row]);
  const { statistic } = exactStretch(pointsOf(shuffled), settings).bestSplit(30, true);
  expect(found / statistic).toBeCloseTo(1, 4);
});

it("at exponent 2 the statistic compares means", () => {
  const values = drawRows(30, 1, [0, 2]).flat();
  const [left, right] = [values.slice(0, 12), values.slice(12)];
  const noise = (xs) => total(xs.map((x) => (x - average(xs)) ** 2)) / (xs.length - 1) / xs.length;
  const contrast = (average(left) - average(right)) ** 2 - noise(left) - noise(right);
  const stretch = exactStretch(
    pointsOf(
      values.map((x) => [x]),
      2,
    ),
    settings,
  );
  expect(stretch.statisticsAt(Int32Array.of(12))[0]).toBeCloseTo((2 * 12 * 18 * contrast) / 30, 9);
});

it.each([1, 2, 5])(
  "projections come within a twentieth of the exact statistic in %d columns",
  (width) => {
    const points = pointsOf(drawRows(1500, width, [0, 0.7, 0.7]));
    const [exact, projected] = [exactStretch, projectedStretch].map((make) =>
      make(points, settings).bestSplit(30, true),
    );
    expect(Math.abs(projected.index - exact.index)).toBeLessThanOrEqual(3);
    expect(projected.statistic / exact.statistic).toBeCloseTo(1, 1);
  },
);

it("block shuffles keep blocks whole", () => {
  const [order] = ordersOf({ rows: 23, seed: 1, blockSize: 5 }, 1);
  expect(order).not.toEqual(range(0, 23));
  expect(order.toSorted((a, b) => a - b)).toEqual(range(0, 23));
  order.forEach((row, i) => expect(row % 5 === 0 || order[i - 1] === row - 1).toBe(true));
});

it("stopping a test early never changes its decision", () => {
  const level = { alpha: 0.05, permutations: 299 };
  const sources = () =>
    [40, 50].map((count) => exactStretch(pointsOf(drawRows(count, 1)), settings).shuffles(5));
  const [first, second] = sources().map((shuffles) => firstShuffles(shuffles, 299));
  const overall = first.map((value, k) => Math.max(value, second[k])).sort((a, b) => b - a);
  for (const reached of [1, 13, 14, 15, 16, 40, 200]) {
    const verdict = permutationTest(sources(), overall[reached - 1], level, createContext());
    expect(verdict.fails).toBe((reached + 1) / 300 > 0.05);
    if (verdict.fails) expect(verdict.pValue).toBeGreaterThan(0.05);
    else expect(verdict.pValue).toBe((reached + 1) / 300);
  }
});

describe("bins", () => {
  const random = createRandom(1);

  it("fill evenly, in order", () => {
    const values = Float64Array.from(random.permutation(64));
    expect([...binValues(values, 8, random)]).toEqual([...values].map((value) => value >> 3));
  });

  it("keep rare values apart from a common one", () => {
    const values = new Float64Array(100_000).with(5, -1).with(9, 1);
    const bins = binValues(values, 4, random);
    expect([bins[5], bins[0], bins[9]]).toEqual([0, 1, 2]);
  });
});
