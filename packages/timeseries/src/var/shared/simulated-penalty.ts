import { rowOf } from "@breakline/core-linalg/internal";
import { createRandom, quantile } from "@breakline/core-stats";
import { residualsOf } from "@breakline/solvers/internal";
import { lagColumns } from "../../shared/lagged.js";
import { runRecursion, stabilise } from "../toolkit/simulate.js";
import { createVarProblem, type SegmentModel, type VarProblem } from "./problem.js";
import { Segments } from "./segments.js";
import { singleSearch } from "./single-search.js";

const SERIES = 99;
const BURN_IN = 50;

/** The 95% point of the largest gain in series drawn from one fit to all rows, with its residuals resampled. */
export function simulatedPenalty(
  problem: VarProblem,
  modelOf: (problem: VarProblem) => SegmentModel,
): number {
  const { data, table, minSize, options, context } = problem;
  const [{ transition }] = modelOf(problem).estimate([table.between(0, data.rows)]);
  const residuals = data.responses.map((_, i) =>
    residualsOf(data, i, rowOf(transition, i), 0, data.rows),
  );
  const stable = stabilise(transition);
  const random = createRandom(context.seed);
  const gains = Array.from({ length: SERIES }, (_, done) => {
    const drawn = new Int32Array(BURN_IN + data.order + data.rows).map(() =>
      random.integer(data.rows),
    );
    const values = residuals.map((column) => Float64Array.from(drawn, (row) => column[row]));
    runRecursion(values, stable, 0, drawn.length);
    const copy = lagColumns(
      { ...data, values: values.map((column) => column.subarray(BURN_IN)) },
      data.order,
    );
    const simulated = createVarProblem(copy, minSize, options, context);
    context.progress(done / SERIES);
    return singleSearch(new Segments(simulated, modelOf(simulated)), [0, data.rows], minSize)
      .strength;
  });
  return Math.max(0, quantile(gains, 0.95));
}
