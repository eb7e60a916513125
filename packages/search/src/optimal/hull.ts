// The segmentations that some penalty makes optimal are the lower convex hull of cost against count
// (Haynes, Eckley and Fearnhead, "Computationally Efficient Changepoint Detection for a Range of
// Penalties").
import { namedPenalty } from "../penalty.js";
import { segmentationCost, stepOf, type Problem } from "../problem.js";
import { penalisedOptimum, TIE_SHARE } from "./engine.js";

export interface Vertex {
  readonly changePoints: readonly number[];
  readonly count: number;
  readonly cost: number;
}

const PENALTY_STEP = 2;
/** After this many steps down from BIC, the next penalty tried is 0. */
const MOST_STEPS = 12;
/** The number of runs is not known ahead, so each takes this share of the progress that is left. */
const PROGRESS_SHARE = 0.05;

/** The penalty at which two segmentations tie. */
export function crossing(fewer: Vertex, more: Vertex): number {
  return Math.max(0, (fewer.cost - more.cost) / (more.count - fewer.count));
}

export class Hull {
  /** The segmentation with no change. */
  readonly whole: Vertex;
  private readonly problem: Problem;
  private progress = 0;

  constructor(problem: Problem) {
    this.problem = problem;
    // A count is often found without this cost, for which a kernel must visit all pairs of rows.
    let cost: number | undefined;
    this.whole = {
      changePoints: [],
      count: 0,
      get cost(): number {
        return (cost ??= segmentationCost(problem, []));
      },
    };
  }

  vertex(changePoints: readonly number[]): Vertex {
    const cost = segmentationCost(this.problem, changePoints);
    return { changePoints, count: changePoints.length, cost };
  }

  /** Lowers the penalty until there are `count` changes or more, and returns all that it met. */
  descendTo(count: number): Vertex[] {
    const met = [this.whole];
    const { penalty } = namedPenalty("bic", this.problem.cost, this.problem.rows);
    const firstStep = count >= this.problem.rows ? MOST_STEPS : 0;
    for (let step = firstStep; step <= MOST_STEPS && met[met.length - 1].count < count; step++) {
      const found = this.solve(step < MOST_STEPS ? penalty / PENALTY_STEP ** step : 0);
      if (found.count > met[met.length - 1].count) met.push(found);
    }
    return met;
  }

  /** A vertex strictly between two others, if the hull has one. */
  between(fewer: Vertex, more: Vertex): Vertex | undefined {
    if (more.count - fewer.count < 2) return undefined;
    const penalty = crossing(fewer, more);
    const found = this.solve(penalty);
    const saving = fewer.cost - found.cost - penalty * (found.count - fewer.count);
    const isBetween = fewer.count < found.count && found.count < more.count;
    return isBetween && saving > TIE_SHARE * (fewer.cost - more.cost) ? found : undefined;
  }

  private solve(penalty: number): Vertex {
    const from = this.progress;
    this.progress += PROGRESS_SHARE * (1 - from);
    return this.vertex(penalisedOptimum(stepOf(this.problem, from, this.progress), penalty));
  }
}
