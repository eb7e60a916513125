import { requireWithin } from "@breakline/core/internal";
import { defineKernel, MOST_KERNEL_BYTES } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/bounded-search.js";
import type { Problem } from "../problem.js";
import type { Sweep } from "./sweep.js";

/** The kernel reads in pairs, and asks for at most this many costs at once. */
const CHUNK = 256;
const MOST_ROWS_UNBOUNDED = 50_000;
const ROWS_BETWEEN_REPORTS = 256;

/** The search that the kernel is calling back for. A cost may itself run a search, so it nests. */
let current: { problem: Problem; costs: Float64Array };

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary, {
  hostCost: (start, end) => current.problem.cost.evaluate(start, end),
  hostStarts: (first, count, end) =>
    current.problem.evaluateStarts(first, count, end, current.costs),
  hostEnds: (start, first, count) =>
    current.problem.evaluateEnds(start, first, count, current.costs),
});

/** The fewest rows in a piece of a split segment. Tiny pieces fit too well to bound anything. */
function pieceSize({ cost, minSize }: Problem): number {
  const comfortable = Math.min(Math.ceil(minSize / 2), cost.defaultMinSize ?? cost.minSize);
  return Math.max(cost.minSize, comfortable);
}

function advanceToEnd(
  { advance }: Functions,
  problem: Problem,
  isBounded: boolean,
  costs: Float64Array,
): void {
  const { rows, minSize, progress, cost } = problem;
  const stride = ROWS_BETWEEN_REPORTS * (cost.runningSums ? 64 : 1);
  const outer = current;
  current = { problem, costs };
  try {
    for (let end = minSize; end <= rows; end = advance(end, end + stride, +isBounded)) {
      progress((end / rows) ** (isBounded ? 1 : 2));
    }
  } finally {
    current = outer;
  }
}

/** Refuses more rows than the kernel's memory holds with this problem's tables. */
export function checkSweepRows(
  { cost, lengthWeight }: Problem,
  rows: number,
  isChained = false,
): void {
  const tables = 1 + (cost.runningSums ? 2 : 0) + (lengthWeight ? 1 : 0) + (isChained ? 1 : 0);
  // Each row also has its start, and a sixteenth of a bound.
  const bytesPerRow = 8 * tables + 4.5;
  requireWithin(rows, {
    subject: "Exact search with this cost and penalty",
    unit: "rows",
    limit: 1e5 * Math.floor(MOST_KERNEL_BYTES / bytesPerRow / 1e5),
    instead: "The method binseg takes more, and a monitor takes any number of rows.",
  });
}

/**
 * The search of kernels/bounded-search.ts. It bounds starts only where the cost allows that.
 * Without `entry` it is a penalised search. `read` gets tables that are valid only during its call.
 */
export function boundedSweep<Result>(
  problem: Problem,
  sweep: Pick<Sweep, "penalty" | "resolution"> & Partial<Pick<Sweep, "entry">>,
  read: (totals: Float64Array, starts: Int32Array) => Result,
): Result {
  const { rows, minSize, cost, lengthWeight } = problem;
  const isBounded = cost.splittingNeverRaises || cost.slack !== undefined;
  requireWithin(rows, {
    subject: "Exact search with a cost that splitting may raise",
    unit: "rows",
    limit: isBounded ? Infinity : MOST_ROWS_UNBOUNDED,
    instead: "The methods seeded and binseg take any cost in near-linear time.",
  });
  const { runningSums } = cost;
  const isChained = sweep.entry !== undefined;
  checkSweepRows(problem, rows, isChained);
  const perRow = (isNeeded: unknown) => [Float64Array, isNeeded ? rows + 2 : CHUNK] as const;
  const layout = {
    costs: [Float64Array, CHUNK],
    sums: perRow(runningSums),
    squares: perRow(runningSums),
    lengthTerms: perRow(lengthWeight),
    entry: perRow(true),
    totals: perRow(isChained),
    starts: [Int32Array, rows + 1],
    bounds: [Float64Array, (rows >> 4) + 2048],
  } as const;

  return kernel.run(
    layout,
    (functions, { costs, sums, squares, lengthTerms, entry, totals, starts, bounds }) => {
      sums.set(runningSums?.sums ?? []);
      squares.set(runningSums?.squares ?? []);
      if (lengthWeight) lengthTerms.set(problem.lengthTerms);
      if (sweep.entry) entry.set(sweep.entry);
      else entry.fill(Infinity, 1, minSize);
      const results = isChained ? totals : entry;

      const rowCost = runningSums?.gaussianPerRow ?? NaN;
      functions.setCost(
        costs.byteOffset,
        runningSums ? sums.byteOffset : 0,
        squares.byteOffset,
        rowCost,
      );
      functions.setLengthTerms(lengthTerms.byteOffset, lengthWeight ? 1 : 0);
      const tables = [entry.byteOffset, results.byteOffset, starts.byteOffset] as const;
      functions.setSweep(rows, minSize, ...tables, sweep.penalty, sweep.resolution);
      const leastCost = cost.neverNegative ? 0 : -Infinity;
      functions.setBounds(
        bounds.byteOffset,
        bounds.length,
        pieceSize(problem),
        cost.slack ?? 0,
        leastCost,
      );
      advanceToEnd(functions, problem, isBounded, costs);
      return read(results, starts);
    },
  );
}
