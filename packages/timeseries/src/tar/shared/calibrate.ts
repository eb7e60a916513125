import { segmentBounds, type Task } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";
import { cheapest, gridPartitions, MomentTable } from "@breakline/solvers/internal";
import { refinePartition, selectRows, breakGrid } from "@breakline/solvers/internal";
import type { SparseProblem } from "@breakline/solvers/internal";
import { regimeModel, squaredErrors, type LassoSettings } from "./lasso.js";

export interface CoarseInput {
  readonly data: RegressionData;
  readonly lasso: LassoSettings;
  readonly minSize: number;
}

const CELLS = 20;
const MOST_TABLE_CELLS = 2 ** 23;
const SHRINKAGES = Array.from({ length: 10 }, (_, k) => 1.5 * 0.1 ** (k / 9));
const PATIENCE = 2;

/** A problem whose moments are summed at the coarse grid alone. */
function coarseProblem({ data, lasso, minSize }: CoarseInput, price: number): SparseProblem {
  const rows = data.responses[0].length;
  const affordable = MOST_TABLE_CELLS / (data.covariates.length + data.responses.length) ** 2;
  const stride = Math.max(1, rows / Math.min(CELLS, affordable));
  const canBreak = (): boolean => true;
  const table = new MomentTable(data, breakGrid(0, rows, stride, canBreak));
  const model = regimeModel(data, table, lasso);
  return { model, minSize, price: () => price, canBreak, progress: () => {} };
}

/** What the best single threshold saves. The data and its shuffles are scored alike. */
export function singleGain(problem: SparseProblem): number {
  const free = { ...problem, price: () => 0 };
  const partitions = gridPartitions(free, CELLS, 1);
  if (partitions.length < 2) return -Infinity;
  return partitions[0].total - refinePartition(free, partitions[1]).total;
}

export const shuffledGain: Task<CoarseInput, number> = {
  id: "threshold-shuffle",
  run(input, { seed }) {
    const order = createRandom(seed).permutation(input.data.responses[0].length);
    return singleGain(coarseProblem({ ...input, data: selectRows(input.data, order) }, 0));
  },
};

/** Finds regimes in the even sorted rows, and returns their squared errors on the odd ones. */
function heldOutLoss(input: CoarseInput, order: Int32Array, price: number): number {
  const [training, test] = [0, 1].map((parity) =>
    selectRows(
      input.data,
      order.filter((_, place) => place % 2 === parity),
    ),
  );
  const minSize = Math.ceil(input.minSize / 2);
  const problem = coarseProblem({ ...input, data: training, minSize }, price);
  const { model } = problem;
  const best = refinePartition(problem, cheapest(gridPartitions(problem, CELLS, Infinity)));
  return sum(
    segmentBounds(best.changePoints, model.rows).map(([start, end]) => {
      const coefficients = new Float64Array(model.size);
      model.fit(start, end, coefficients);
      return sum(squaredErrors(test, coefficients, start, Math.min(end, order.length >> 1)));
    }),
  );
}

/** The shrinkage that predicts best under any of the `orders` of the rows. */
export function crossValidateShrinkage(
  input: CoarseInput,
  orders: readonly Int32Array[],
  price: number,
  progress: (fraction: number) => void,
): number {
  let best = { step: 0, loss: Infinity };
  for (let step = 0; step < SHRINKAGES.length && step <= best.step + PATIENCE; step++) {
    const lasso = { ...input.lasso, shrinkage: SHRINKAGES[step] };
    for (const order of orders) {
      progress(step / SHRINKAGES.length);
      const loss = heldOutLoss({ ...input, lasso }, order, price);
      if (loss <= best.loss) best = { step, loss };
    }
  }
  return SHRINKAGES[best.step];
}
