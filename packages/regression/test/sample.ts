import { createRandom } from "@breakline/core-stats";

export const respond = {
  linear: (signal, random) => signal + random.normal(),
  logistic: (signal, random) => +(random.uniform() < 1 / (1 + Math.exp(-signal))),
  poisson: (signal, random) => random.poisson(Math.exp(1 + signal / 4)),
  relu: (signal, random) => Math.max(0, signal) + 0.3 * random.normal(),
};

/** Columns y, x1, x2, … The signal is 2·x1 + x2 + 0.5, and the sign of x1's part flips at each change. */
export function sample({
  rows = 200,
  covariates = 2,
  changes = [83],
  family = "linear",
  seed = 1,
} = {}) {
  const random = createRandom(seed);
  const columns = Array.from({ length: covariates }, () => random.normals(rows));
  const y = columns[0].map((first, row) => {
    const sign = (-1) ** changes.filter((index) => index <= row).length;
    return respond[family](2 * sign * first + columns[1][row] + 0.5, random);
  });
  return { y, ...Object.fromEntries(columns.map((column, j) => [`x${j + 1}`, column])) };
}

export function distance(left, right) {
  if (left.length !== right.length) return Infinity;
  return Math.max(0, ...Array.from(left, (value, i) => Math.abs(value - right[i])));
}
