import { requireWithin } from "@breakline/core";
import type { Problem } from "../problem.js";
import { BATCH_SIZE, EndBatch } from "./end-batch.js";
import type { Sweep } from "./sweep.js";

const MOST_ROWS = 50_000;

/** Tries every start for every end: for costs that splitting may raise. */
export function fullSweep(problem: Problem, sweep: Sweep): void {
  requireWithin(problem.rows, {
    subject: "Exact search with a cost that splitting may raise",
    unit: "rows",
    limit: MOST_ROWS,
    instead: "The methods seeded and binseg take any cost in near-linear time.",
  });
  const batch = new EndBatch(problem, sweep);
  for (let first = problem.minSize; first <= problem.rows; first += BATCH_SIZE) {
    problem.progress((first / problem.rows) ** 2);
    batch.open(first, 0);
    for (let start = 1; start < first; start++) batch.offer(start);
    batch.close();
  }
}
