import { expect, it } from "vitest";
import * as stats from "../src/index.js";

it("quantiles, orders and ranks agree with sorting, ties included", () => {
  const random = stats.createRandom(1);
  for (let count = 1; count < 60; count++) {
    const values = Array.from({ length: count }, () => random.integer(12));
    const sorted = values.toSorted((a, b) => a - b);
    const position = random.uniform() * (count - 1);
    const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
    expect(stats.quantile(values, position / (count - 1) || 0)).toBeCloseTo(
      below + (position % 1) * (above - below),
      10,
    );
    expect([...stats.sortOrder(values)]).toEqual(
      [...values.keys()].sort((a, b) => values[a] - values[b]),
    );
    expect([...stats.ranks(values)]).toEqual(
      values.map((v) => (sorted.indexOf(v) + sorted.lastIndexOf(v)) / 2 + 1),
    );
  }
});

it.each([1, 1e300, 1e-300])(
  "noise estimators see through a step and a trend, in units of %d",
  (unit) => {
    const random = stats.createRandom(2);
    const positions = new Float64Array(20_000).map((_, row) => row + random.uniform());
    const stepped = positions.map((at) => unit * (2 * random.normal() + (at > 500 ? 10 : 0)));
    const rising = stepped.map((value, row) => value + 5 * unit * positions[row]);
    for (const noise of [
      stats.riceNoise(stepped),
      stats.madNoise(stepped),
      stats.madNoise(stepped, 2),
      stats.trendNoise(rising, positions),
    ]) {
      expect(Math.abs(noise / unit / 2 - 1)).toBeLessThan(0.04);
    }
  },
);

it("the robust noise falls back where most neighbours are equal", () => {
  const step = Float64Array.of(0, 0, 0, 0, 1, 1, 1, 1);
  expect(stats.madNoise(step)).toBeCloseTo(Math.sqrt(1 / 14), 12);
});

it("the robust noise tells a failure code from rounding error", () => {
  const values = stats.createRandom(1).normals(500);
  expect(stats.madNoise(values.with(60, 1e36)) / stats.madNoise(values)).toBeCloseTo(1, 1);
  const dusty = values.map((value, row) => 1e-16 * value + (row < 400 ? 0 : 1));
  expect(stats.madNoise(dusty)).toBeCloseTo(stats.riceNoise(dusty), 12);
});

it("fits a line through exact points far from the origin", () => {
  const positions = Float64Array.of(1e9, 1e9 + 1, 1e9 + 5);
  const { level, slope } = stats.fitLine(Float64Array.of(3, 5, 13), positions);
  expect(level).toBeCloseTo(3, 6);
  expect(slope).toBeCloseTo(2, 6);
});
