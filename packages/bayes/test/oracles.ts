import { fromRows } from "@breakline/core-linalg";
import { cholesky, dot, logDeterminant, solveCholesky } from "@breakline/core-linalg/internal";
import { expect } from "vitest";

export const range = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
export const total = (values) => Array.from(values).reduce((a, b) => a + b, 0);

export function expectNear(actual, expected, tolerance) {
  const [found, wanted] = [actual, expected].map((x) =>
    typeof x === "number" ? [x] : Array.from(x),
  );
  expect(found).toHaveLength(wanted.length);
  const worst = Math.max(...found.map((value, i) => Math.abs(value - wanted[i])));
  expect(worst, `${found} against ${wanted}`).toBeLessThan(tolerance);
}

export function expectRising(trace) {
  expect(trace.length).toBeGreaterThan(2);
  const falls = trace.slice(1).map((value, i) => trace[i] - value);
  expect(Math.max(...falls)).toBeLessThan(1e-8);
}

/** Solves with a dense covariance matrix, given as rows. */
export function dense(covariance) {
  const factor = cholesky(fromRows(covariance));
  const solve = (vector) => solveCholesky(factor, Float64Array.from(vector));
  return { solve, form: (a, b) => dot(a, solve(b)), logDeterminant: logDeterminant(factor) };
}

/** Every subset of 1 to `count` − 1, in rising order. */
export function allChangeSets(count) {
  return range(2 ** (count - 1)).map((bits) =>
    range(count - 1, 1).filter((c) => (bits >> (c - 1)) & 1),
  );
}

/** Every list of `count` boundaries from 0 to `size` that never falls. */
export function allBoundaries(size, count, from = 0) {
  if (count === 0) return [[]];
  return range(size - from + 1, from).flatMap((first) =>
    allBoundaries(size, count - 1, first).map((rest) => [first, ...rest]),
  );
}

/** Normal noise about the levels, each for `length` rows. */
export function stepSeries(random, levels, length) {
  return levels.flatMap((level) => range(length).map(() => level + random.normal()));
}
