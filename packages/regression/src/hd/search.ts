import { invalidOption } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { breakGrid, cheapest, partitionsByCount } from "@breakline/solvers/internal";
import { gridPartitions, refinePartition, refineAroundBest } from "@breakline/solvers/internal";
import type { Partition, SparseProblem } from "@breakline/solvers/internal";
import { binaryPartitions } from "../sparse/binary.js";
import { singleChangePartitions } from "../sparse/single.js";
import type { SparseOptions } from "./options.js";

export interface SearchPlan extends Pick<SparseOptions, "gridCells" | "strictSplits"> {
  readonly search: NonNullable<SparseOptions["search"]>;
  readonly mostChanges: number;
}

const MOST_ROWS = { exact: 2000, binary: 20_000 };
const CELLS_A_SEGMENT = 4;
const [FEWEST_CELLS, MOST_CELLS] = [40, 200];

export function checkPlan(
  id: string,
  rows: number,
  { search }: SearchPlan,
  changes?: number,
): void {
  if (search === "single" && changes !== undefined && changes > 1)
    throw invalidOption("changes", changes, "at most 1 when `search` is single");
  if (search !== "exact" && search !== "binary") return;
  const instead = "Set `search` to grid, whose number of fits does not grow with the rows.";
  requireWithin(rows, {
    subject: `${id} with \`search\` ${search}`,
    unit: "rows",
    limit: MOST_ROWS[search],
    instead,
  });
}

/** A partition for each count from 0. Without `everyCount`, a greedy search stops where splits stop paying. */
export function candidatePartitions(
  problem: SparseProblem,
  plan: SearchPlan,
  everyCount: boolean,
): Partition[] {
  const { rows } = problem.model;
  const { mostChanges } = plan;
  switch (plan.search) {
    case "exact":
      return partitionsByCount(problem, breakGrid(0, rows, 1, problem.canBreak), mostChanges);
    case "binary":
      return binaryPartitions(problem, {
        mostChanges,
        exhaustive: everyCount,
        strict: plan.strictSplits,
      });
    case "single":
      return singleChangePartitions(problem).slice(0, mostChanges + 1);
    case "grid": {
      const wanted = Math.floor((CELLS_A_SEGMENT * rows) / problem.minSize);
      return gridPartitions(
        problem,
        plan.gridCells ?? Math.min(MOST_CELLS, Math.max(FEWEST_CELLS, wanted)),
        mostChanges,
      );
    }
  }
}

export interface Searched {
  readonly best: Partition;
  /** The best that was found for each count. */
  readonly byCount: readonly Partition[];
}

/** The cheapest of a search's partitions, after those on a grid are refined. */
export function chooseCount(
  problem: SparseProblem,
  plan: SearchPlan,
  found: readonly Partition[],
): Searched {
  const byCount = plan.search === "grid" ? refineAroundBest(problem, found) : found;
  return { best: cheapest(byCount), byCount };
}

/** With `orFewer`, a count that does not fit is lowered. */
export function searchPartitions(
  problem: SparseProblem,
  plan: SearchPlan,
  changes?: number,
  orFewer = false,
): Searched {
  const found = candidatePartitions(
    problem,
    { ...plan, mostChanges: changes ?? plan.mostChanges },
    changes !== undefined,
  );
  if (changes === undefined) return chooseCount(problem, plan, found);
  if (changes >= found.length && !orFewer) {
    throw invalidOption(
      "changes",
      changes,
      `at most ${found.length - 1}, as the ${plan.search} search has room for no more with \`minSize\` ${problem.minSize}`,
    );
  }
  const last = found[found.length - 1];
  const best = plan.search === "grid" ? refinePartition(problem, last) : last;
  return { best, byCount: found.with(-1, best) };
}
