import { requireWithin } from "@breakline/core/internal";
import { defineKernel, MOST_KERNEL_BYTES } from "@breakline/core-linalg/internal";
import { formulaOf, type SumFormula } from "@breakline/costs/internal";
import { binary, type Functions } from "../generated/bounded-search.js";
import type { Problem } from "../problem.js";
import type { Sweep } from "./sweep.js";

/** The kernel reads in pairs, and asks for at most this many costs at once. */
const CHUNK = 16;
/** In the order of kernels/bounded/formulas.ts. */
const FORMULAS = [
  undefined,
  "squared-error",
  "mean-variance",
  "scale",
  "poisson",
  "binomial",
  "negative-binomial",
];
const SUM_TABLES = ["sums", "sumRests", "squares", "sizes", "sizeRests"] as const;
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
function pieceSize({ cost, minSize }: Problem, formula?: SumFormula): number {
  if (formula) return formula.kind === "mean-variance" ? 2 : 1;
  const comfortable = Math.min(Math.ceil(minSize / 2), cost.defaultMinSize ?? cost.minSize);
  return Math.max(cost.minSize, comfortable);
}

/** A cost that no segment goes below; NaN where the sum of its rows' own costs serves as that. */
function leastCost({ cost }: Problem, piece: number): number {
  if (cost.neverNegative) return 0;
  return piece === 1 && cost.splittingNeverRaises && !cost.slack ? NaN : -Infinity;
}

function advanceToEnd(
  { advance }: Functions,
  problem: Problem,
  isBounded: boolean,
  stride: number,
  costs: Float64Array,
): void {
  const { rows, minSize, progress } = problem;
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

function mostRows({ lengthWeight }: Problem, isChained: boolean, formula?: SumFormula): number {
  const sumTables = SUM_TABLES.filter((name) => formula?.[name]).length;
  const tables = 1 + sumTables + (lengthWeight ? 1 : 0) + (isChained ? 1 : 0);
  // Each row also has its start, and a twelfth of a bound.
  return 1e5 * Math.floor(MOST_KERNEL_BYTES / (8 * tables + 4.7) / 1e5);
}

/** Refuses more rows than the kernel's memory holds with this problem's tables. */
export function checkSweepRows(problem: Problem, rows: number, isChained = false): void {
  requireWithin(rows, {
    subject: "Exact search with this cost and penalty",
    unit: "rows",
    limit: mostRows(problem, isChained),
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
  const isChained = sweep.entry !== undefined;
  checkSweepRows(problem, rows, isChained);
  // Where the running sums do not fit beside the search's own tables, the cost evaluates.
  const offered = formulaOf(cost);
  const formula = rows <= mostRows(problem, isChained, offered) ? offered : undefined;
  const perRow = (isNeeded: unknown) => [Float64Array, isNeeded ? rows + 2 : CHUNK + 2] as const;
  const layout = {
    costs: [Float64Array, CHUNK + 2],
    sums: perRow(formula),
    sumRests: perRow(formula?.sumRests),
    squares: perRow(formula?.squares),
    sizes: perRow(formula?.sizes),
    sizeRests: perRow(formula?.sizeRests),
    lengthTerms: perRow(lengthWeight),
    entry: perRow(true),
    totals: perRow(isChained),
    starts: [Int32Array, rows + 1],
    bounds: [Float64Array, Math.floor(rows / 12) + 2048],
  } as const;

  return kernel.run(layout, (functions, buffers) => {
    const { costs, lengthTerms, entry, totals, starts, bounds } = buffers;
    const [sums, sumRests, squares, sizes, sizeRests] = SUM_TABLES.map((name) => {
      buffers[name].set(formula?.[name] ?? []);
      return formula?.[name] ? buffers[name].byteOffset : 0;
    });
    if (lengthWeight) lengthTerms.set(problem.lengthTerms);
    if (sweep.entry) entry.set(sweep.entry);
    else entry.fill(Infinity, 1, minSize);
    const results = isChained ? totals : entry;

    const { kind, weight = 1, perRow = 0, dispersion = 0 } = formula ?? {};
    functions.setCost(costs.byteOffset, FORMULAS.indexOf(kind), weight, perRow, dispersion);
    functions.setRunningSums(sums, sumRests, squares, sizes, sizeRests);
    functions.setLengthTerms(lengthTerms.byteOffset, lengthWeight ? 1 : 0);
    const tables = [entry.byteOffset, results.byteOffset, starts.byteOffset] as const;
    functions.setSweep(rows, minSize, ...tables, sweep.penalty, sweep.resolution, cost.slack ?? 0);
    const piece = pieceSize(problem, formula);
    functions.setBounds(bounds.byteOffset, bounds.length, piece, leastCost(problem, piece));
    advanceToEnd(functions, problem, isBounded, ROWS_BETWEEN_REPORTS * (formula ? 64 : 1), costs);
    return read(results, starts);
  });
}
