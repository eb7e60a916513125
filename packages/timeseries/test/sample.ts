import { createContext, resolveOptions } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { simulateVar, varPattern } from "../src/index.js";
import { lagColumns, scaleColumns } from "../src/shared/lagged.js";
import { varOptions } from "../src/var/shared/options.js";
import { createVarProblem } from "../src/var/shared/problem.js";
import { Segments } from "../src/var/shared/segments.js";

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

/** The segments of a series under a model, as a detector with these options would see them. */
export function segmentsOf(series, modelOf, given = {}) {
  const options = resolveOptions("test", varOptions, given);
  const data = lagColumns(scaleColumns(series.columns), options.order ?? 1);
  const problem = createVarProblem(data, options.minSize ?? 5, options, createContext());
  return new Segments(problem, modelOf(problem));
}

/** Each regime is the weight of a chain, and that of one factor on which all columns load equally. */
export function factorSeries(rows, changePoints, regimes, columns = 10) {
  const transitions = regimes.map(([signal, factor]) => [
    varPattern({ columns, signal }).map((row, i) =>
      row.map((cell) => (i % 2 === 0 ? cell : -cell) + factor / columns),
    ),
  ]);
  return simulateVar(transitions, { rows, changePoints }).series;
}
