import { createRandom } from "@breakline/core-stats";

/** Correlated covariates, of which the first two explain each response and change sign halfway. */
export function sample(rows, covariateCount, responseCount = 1, seed = 1) {
  const random = createRandom(seed);
  const shared = random.normals(rows);
  const covariates = Array.from({ length: covariateCount }, () =>
    shared.map((value) => value + random.normal()),
  );
  const signal = (row) => (2 * row < rows ? 2 : -1) * covariates[0][row] + covariates[1][row];
  const responses = Array.from({ length: responseCount }, () =>
    shared.map((_, row) => signal(row) + random.normal()),
  );
  return { covariates, responses };
}

export function distance(left, right) {
  return Math.max(0, ...Array.from(left, (value, i) => Math.abs(value - right[i])));
}
