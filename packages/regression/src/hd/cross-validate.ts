import { segmentBounds } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { selectRows, refinePartition } from "@breakline/solvers/internal";
import type { SparseModel, SparseProblem } from "@breakline/solvers/internal";
import type { ModelSource, SparseFamily } from "./family.js";
import { candidatePartitions, type SearchPlan } from "./search.js";

export interface CrossValidation {
  readonly shrinkage: number;
  readonly changes: number;
  /** For each shrinkage tried, the held-out loss by the number of changes. */
  readonly losses: readonly { readonly shrinkage: number; readonly byCount: readonly number[] }[];
}

/** The path of shrinkages is left after this many that bring no gain. */
const PATIENCE = 3;

function everyOtherRow(family: SparseFamily, first: 0 | 1): ModelSource {
  const { design, response } = family;
  const rows = Array.from(
    { length: Math.ceil((response.values.length - first) / 2) },
    (_, i) => first + 2 * i,
  );
  const half = selectRows({ covariates: design.covariates, responses: [response.values] }, rows);
  return family.open(half.covariates, half.responses[0]);
}

/** Odd row 2i + 1 takes the segment of even row 2i. */
function heldOutLoss(
  training: SparseModel,
  test: SparseModel,
  changePoints: readonly number[],
): number {
  return sum(
    segmentBounds(changePoints, training.rows).map(([start, end]) => {
      const coefficients = new Float64Array(training.size);
      training.fit(start, end, coefficients);
      return sum(test.rowLosses(coefficients, start, Math.min(end, test.rows)));
    }),
  );
}

/** Fits on the even rows and scores on the odd ones. Ties go to fewer changes. */
export function crossValidate(
  family: SparseFamily,
  plan: SearchPlan,
  { shrinkage: base, changes }: { readonly shrinkage: number; readonly changes?: number },
  progress: (fraction: number) => void,
): CrossValidation {
  const [training, test] = [everyOtherRow(family, 0), everyOtherRow(family, 1)];
  const scorer = test.withShrinkage(1);
  const losses: { shrinkage: number; byCount: number[] }[] = [];
  let best = { shrinkage: base, changes: changes ?? 0, loss: Infinity, step: 0 };
  for (let step = 0; step < family.shrinkages.length && step <= best.step + PATIENCE; step++) {
    const shrinkage = base * family.shrinkages[step];
    const problem: SparseProblem = {
      model: training.withShrinkage(shrinkage),
      minSize: Math.ceil(family.minSize / 2),
      price: () => 0,
      canBreak: () => true,
      progress: (fraction) => progress((step + fraction) / family.shrinkages.length),
    };
    const byCount = candidatePartitions(
      problem,
      { ...plan, mostChanges: changes ?? plan.mostChanges },
      true,
    )
      .map((partition) =>
        plan.search === "grid" ? refinePartition(problem, partition) : partition,
      )
      .map(({ changePoints }) => heldOutLoss(problem.model, scorer, changePoints));
    losses.push({ shrinkage, byCount });
    const count = changes ?? byCount.indexOf(Math.min(...byCount));
    if (byCount[count] < best.loss)
      best = { shrinkage, changes: count, loss: byCount[count], step };
  }
  training.release();
  test.release();
  return { shrinkage: best.shrinkage, changes: best.changes, losses };
}
