import { toSeries } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import * as costs from "../src/index.js";

const ROWS = 60;
const random = createRandom(3);
const draws = (draw) => Array.from({ length: ROWS }, draw);
const [x, y] = [draws(() => 5 + 2 * random.normal()), draws(() => random.normal())];
const positive = draws(() => random.gamma(3));

const total = (values) => values.reduce((a, b) => a + b, 0);
const average = (values) => total(values) / values.length;
const scatter = (a, b = a) =>
  total(a.map((value, i) => (value - average(a)) * (b[i] - average(b))));
const gaussian = (length, determinant, size) =>
  length * (size * (Math.log(2 * Math.PI) + 1) + Math.log(determinant));
const lowest = (levels, loss) => Math.min(...levels.map(loss));
const xLogX = (value) => (value > 0 ? value * Math.log(value) : 0);

describe("each cost equals a direct computation", () => {
  it.each([
    ["l2", costs.l2(), { x, y }, (a, b) => scatter(a) + scatter(b)],
    ["mean", costs.mean({ noise: 2 }), { x }, (a) => scatter(a) / 4],
    [
      "l1",
      costs.l1(),
      { x },
      (a) => lowest(a, (level) => total(a.map((v) => Math.abs(v - level)))),
    ],
    [
      "mean-variance",
      costs.meanVariance(),
      { x },
      (a) => gaussian(a.length, scatter(a) / a.length, 1),
    ],
    [
      "mean-variance of two columns",
      costs.meanVariance(),
      { x, y },
      (a, b) =>
        gaussian(a.length, (scatter(a) * scatter(b) - scatter(a, b) ** 2) / a.length ** 2, 2),
    ],
    [
      "variance",
      costs.variance(),
      { x },
      (a) => gaussian(a.length, average(a.map((v) => (v - average(x)) ** 2)), 1),
    ],
    [
      "trend over uneven times",
      costs.trend({ noise: 1 }),
      { time: positive.map((_, i) => total(positive.slice(0, i))), x },
      (t, a) => scatter(a) - scatter(a, t) ** 2 / scatter(t),
    ],
    [
      "poisson",
      costs.poisson(),
      { n: positive.map(Math.floor) },
      (a) => -2 * a.length * xLogX(average(a)),
    ],
    [
      "bernoulli",
      costs.bernoulli(),
      { n: y.map((v) => +(v > 0)) },
      (a) => -2 * total(a.map((v) => Math.log(v ? average(a) : 1 - average(a)))),
    ],
    [
      "exponential",
      costs.exponential(),
      { positive },
      (a) => -2 * total(a.map((v) => -Math.log(average(a)) - v / average(a))),
    ],
    [
      "gamma",
      costs.gamma({ shape: 3 }),
      { positive },
      (a) => 6 * a.length * (Math.log(average(a)) + 1),
    ],
  ])("%s", (_, cost, data, direct) => {
    const prepared = cost.prepare(toSeries(data));
    for (let start = 0; start < ROWS - 4; start += 3) {
      for (let end = start + 4; end <= ROWS; end += 5) {
        const parts = Object.values(data).map((values) => values.slice(start, end));
        expect(prepared.evaluate(start, end)).toBeCloseTo(direct(...parts), 8);
      }
    }
  });

  it("biweight, against a fine grid of levels", () => {
    const prepared = costs.biweight({ noise: 1, cutoff: 1.5 }).prepare(toSeries(x));
    const levels = Array.from({ length: 12_000 }, (_, i) => i / 1000 - 1);
    for (const [start, end] of [
      [0, 60],
      [3, 9],
      [20, 45],
      [7, 8],
    ]) {
      const loss = (level) =>
        total(x.slice(start, end).map((v) => Math.min((v - level) ** 2, 2.25)));
      expect(prepared.evaluate(start, end)).toBeCloseTo(lowest(levels, loss), 4);
    }
  });
});

describe("extreme data", () => {
  it.each([costs.l2(), costs.meanVariance()])(
    "$id keeps a segment's spread beside a step of 1e9 sds",
    (cost) => {
      const stepped = y.map((value, row) => value + (row < 30 ? 0 : 1e9));
      const alone = cost.prepare(toSeries(stepped.slice(30).map((value) => value - 1e9)));
      expect(cost.prepare(toSeries(stepped)).evaluate(30, 60)).toBeCloseTo(
        alone.evaluate(0, 30),
        4,
      );
    },
  );

  it.each([1e300, 1e-300])(
    "mean is the same in units of %d, and l2 says why it cannot be",
    (unit) => {
      const scaled = toSeries(x.map((value) => value * unit));
      expect(costs.mean().prepare(scaled).evaluate(5, 50)).toBeCloseTo(
        costs.mean().prepare(toSeries(x)).evaluate(5, 50),
        8,
      );
      expect(() => costs.l2().prepare(scaled)).toThrow(/column "value".*Use the cost mean/);
    },
  );

  it("splitting never raises a variance cost, even within a constant stretch", () => {
    const stuck = (values) => values.map((value, row) => (row > 20 && row < 45 ? 1 : value));
    for (const data of [{ x: stuck(x) }, { x: stuck(x), y }]) {
      const { evaluate } = costs.meanVariance().prepare(toSeries(data));
      for (let split = 18; split < 48; split++) {
        const parts = evaluate(split - 5, split) + evaluate(split, split + 5);
        expect(evaluate(split - 5, split + 5)).toBeGreaterThan(parts - 1e-3);
      }
    }
  });

  it("a covariance cost sets a duplicate column aside, and says so", () => {
    const prepared = costs.meanVariance().prepare(toSeries({ x, copy: x.map((v) => 2 * v) }));
    expect(prepared.parameterCount).toBe(2);
    expect(prepared.warnings[0].message).toContain('"copy"');
  });

  it.each([
    [costs.poisson(), [1, 2.5, 3]],
    [costs.bernoulli(), [1, 2, 0]],
    [costs.gamma(), [1, -2, 3]],
  ])("$id names the row of a value that it cannot take", (cost, data) => {
    expect(() => cost.prepare(toSeries(data))).toThrow(/row 1 of column "value"/);
  });
});
