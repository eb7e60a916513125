import { createRandom } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";

/** One column whose lag coefficients are `regimes[segment]`. */
export function arSeries(rows, changePoints, regimes, seed = 1) {
  const random = createRandom(seed);
  return drawSeries(rows, changePoints, (segment, _, lag) =>
    regimes[segment].reduce((total, weight, k) => total + weight * lag(k + 1), random.normal()),
  );
}

/** Each column follows the next one, `order` rows earlier, with the weight of its segment. */
export function chainSeries(rows, columns, changePoints, weights, { order = 1, seed = 1 } = {}) {
  const random = createRandom(seed);
  return drawSeries(rows, changePoints, (segment, _, lag) =>
    random
      .normals(columns)
      .map((shock, j) => shock + (j + 1 < columns ? weights[segment] * lag(order, j + 1) : 0)),
  );
}

/** The same design for the conformance suite. */
export const drawChain = (columns) => (random, changed, _, previous) =>
  Array.from(
    { length: columns },
    (_, j) => random.normal() + (changed ? 0.8 : -0.8) * (previous?.[j + 1] ?? 0),
  );

export const codes = ({ warnings }) => warnings.map(({ code }) => code);
