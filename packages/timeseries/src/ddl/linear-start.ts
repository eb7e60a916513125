import { sum } from "@breakline/core-stats/internal";
import { leastSquares, type RegressionData } from "@breakline/solvers";
import { breakGrid, MomentTable, partitionsByCount } from "@breakline/solvers/internal";
import { refinePartition } from "@breakline/solvers/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import { squaredErrors } from "../tar/shared/lasso.js";

const CELLS = 40;
const CELLS_A_CHANGE = 10;
const RIDGE = 1;

/** The places of the best `changes` changes in a ridge regression; undefined where there is no room for them. */
export function linearStart(
  data: RegressionData,
  changes: number,
  limits: {
    readonly minSize: number;
    readonly canBreak: BreakRule;
    readonly progress: (fraction: number) => void;
  },
): readonly number[] | undefined {
  if (changes === 0) return [];
  const [rows, width] = [data.responses[0].length, data.covariates.length];
  const stride = Math.max(1, rows / Math.max(CELLS, CELLS_A_CHANGE * changes));
  const grid = breakGrid(0, rows, stride, limits.canBreak);
  const table = new MomentTable(data, grid);
  const model = {
    rows,
    size: width * data.responses.length,
    fit(start: number, end: number, coefficients: Float64Array): number {
      const moments = table.between(start, end);
      for (let j = 0; j < width; j++) moments.gram.data[j * width + j] += RIDGE;
      const fitted = leastSquares(moments);
      coefficients.set(fitted.coefficients.data);
      return sum(fitted.residualSquares);
    },
    rowLosses: (coefficients: Float64Array, start: number, end: number) =>
      squaredErrors(data, coefficients, start, end),
  };
  const problem = { ...limits, model, price: () => 0 };
  const partition = partitionsByCount(problem, grid, changes).at(changes);
  return partition && refinePartition(problem, partition).changePoints;
}
