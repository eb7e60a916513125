import { expect, it } from "vitest";
import * as stats from "../src/index.js";

const DRAWS = 20_000;
/** Kolmogorov's bound, which a right sampler exceeds once in a thousand. */
const MOST_DISTANCE = 1.95 / Math.sqrt(DRAWS);

it.each([
  ["uniform", [], (x) => x],
  ["normal", [], stats.normalCdf],
  ["exponential", [], (x) => 1 - Math.exp(-x)],
  ["gamma", [0.3], (x) => 1 - stats.chiSquaredTail(2 * x, 0.6)],
  ["chiSquared", [7], (x) => 1 - stats.chiSquaredTail(x, 7)],
  ["studentT", [3], (x) => 1 - stats.studentTail(x, 3)],
  ["beta", [2, 5], (x) => stats.incompleteBeta(x, 2, 5)],
  ["poisson", [3], (k) => stats.chiSquaredTail(6, 2 * k + 2)],
  ["poisson", [400], (k) => stats.chiSquaredTail(800, 2 * k + 2)],
  ["integer", [5], (k) => (k + 1) / 5],
  ["categorical", [[1, 0, 3]], (k) => [0.25, 0.25, 1][k]],
])("%s%j follows its distribution function", (name, parameters, cdf) => {
  const random = stats.createRandom(1);
  const sorted = Float64Array.from({ length: DRAWS }, () => random[name](...parameters)).sort();
  const distances = sorted.map((x, i) =>
    sorted[i + 1] === x ? 0 : Math.abs((i + 1) / DRAWS - cdf(x)),
  );
  expect(Math.max(...distances)).toBeLessThan(MOST_DISTANCE);
});

it("gives every permutation equally often", () => {
  const random = stats.createRandom(2);
  const counts = {};
  for (let i = 0; i < 6000; i++) {
    const key = random.permutation(3).join();
    counts[key] = (counts[key] ?? 0) + 1;
  }
  const statistic = stats.sum(Object.values(counts).map((count) => (count - 1000) ** 2 / 1000));
  expect(stats.chiSquaredTail(statistic, 5)).toBeGreaterThan(0.001);
});

it("repeats for a seed, and differs between seeds", () => {
  const draws = (seed) => [...stats.createRandom(seed).normals(4)];
  expect(draws(5)).toEqual(draws(5));
  expect(draws(5)).not.toEqual(draws(6));
});
