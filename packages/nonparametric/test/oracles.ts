import { createRandom } from "@breakline/core-stats";
import { expect } from "vitest";

/** Normal rows whose level is `levels[k]` in the k-th of equal segments. */
export function drawRows(count, width, levels = [0], seed = count) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, i) =>
    Array.from(random.normals(width), (z) => z + levels[Math.floor((i * levels.length) / count)]),
  );
}

export const columnsOf = (rows) => rows[0].map((_, j) => Float64Array.from(rows, (row) => row[j]));
export const pointsOf = (rows, exponent = 1) => ({
  rows: rows.length,
  columns: columnsOf(rows),
  exponent,
});
export const total = (values) => values.reduce((a, b) => a + b, 0);
export const average = (values) => (values.length > 0 ? total(values) / values.length : 0);
export const range = (from, to) =>
  Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
export const distance = (x, y, exponent = 1) =>
  Math.hypot(...x.map((v, j) => v - y[j])) ** exponent;

export function energyDistance(left, right, exponent = 1) {
  const within = (rows) =>
    average(rows.flatMap((x, i) => rows.slice(0, i).map((y) => distance(x, y, exponent))));
  const between = average(left.flatMap((x) => right.map((y) => distance(x, y, exponent))));
  return 2 * between - within(left) - within(right);
}

export function statistic(left, right, exponent = 1) {
  const weight = (left.length * right.length) / (left.length + right.length);
  return weight * energyDistance(left, right, exponent);
}

/** Tries every split, and with `freeEnd` every end. */
export function bestByBruteForce(rows, minSize, freeEnd, exponent = 1) {
  let best = { index: 0, statistic: -Infinity };
  for (const end of range(freeEnd ? 2 * minSize : rows.length, rows.length + 1)) {
    for (const index of range(minSize, end - minSize + 1)) {
      const value = statistic(rows.slice(0, index), rows.slice(index, end), exponent);
      if (value > best.statistic) best = { index, statistic: value };
    }
  }
  return best;
}

export function expectNear(found, planted, margin) {
  expect(found).toHaveLength(planted.length);
  planted.forEach((at, i) => expect(Math.abs(found[i] - at)).toBeLessThanOrEqual(margin));
}
