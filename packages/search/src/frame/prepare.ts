import { BreaklineError, invalidOption, isBreaklineError } from "@breakline/core";
import type { Context, Cost, PreparedCost, ResolvedOptions, Series } from "@breakline/core";
import { checkChangeCount, requireWithin, checkWeightingTaken } from "@breakline/core/internal";
import { takeRows } from "@breakline/core/internal";
import { namedPenalty } from "../penalty.js";
import { createProblem, type Goal, type Problem } from "../problem.js";
import type { searchOptions } from "./options.js";

export type SearchOptions = ResolvedOptions<typeof searchOptions>;

export function prepareCost(cost: Cost, series: Series, context: Context): PreparedCost {
  const hasResponse = Boolean(series.response?.length);
  if (hasResponse !== Boolean(cost.usesResponse)) {
    const message = hasResponse
      ? `The cost ${cost.id} takes no \`response\`. Leave it out, or set \`cost\` to a regression such as linear.`
      : `The cost ${cost.id} needs \`response\`: the column that the others explain.`;
    throw new BreaklineError("invalid-option", message, { option: "response" });
  }
  checkWeightingTaken(`The cost ${cost.id}`, series, cost.weighting);
  const prepared = cost.prepare(series);
  for (const { code, message } of prepared.warnings ?? []) context.warn(code, message);
  return prepared;
}

export function resolveMinSize(given: number | undefined, cost: PreparedCost): number {
  if (given === undefined) return cost.defaultMinSize ?? cost.minSize;
  if (given >= cost.minSize) return given;
  throw invalidOption("minSize", given, `at least ${cost.minSize} for this cost`);
}

export function checkRowLimit({ rows, cost }: Problem): void {
  if (cost.rowLimit) requireWithin(rows, cost.rowLimit);
}

function checkCount(options: SearchOptions, rows: number, minSize: number): void {
  if (options.penalty !== undefined) {
    const expected = "left out when `changes` fixes the number of changes";
    throw invalidOption("penalty", options.penalty, expected);
  }
  checkChangeCount(options, rows, minSize);
}

/** Turns the options that all searches share into what to minimise. */
export function prepareSearch(
  series: Series,
  options: SearchOptions,
  context: Context,
): { problem: Problem; goal: Goal } {
  const { rows } = series;
  const cost = prepareCost(options.cost, series, context);
  const minSize = resolveMinSize(options.minSize, cost);
  const settings = { rows, cost, minSize, progress: context.progress };
  const { changes, maxChanges, penalty: given = "mbic" } = options;
  if (changes !== undefined) {
    checkCount(options, rows, minSize);
    const problem = createProblem({ ...settings, lengthWeight: options.lengthWeight });
    return { problem, goal: { changes } };
  }
  const { penalty, lengthWeight } =
    typeof given === "number"
      ? { penalty: given, lengthWeight: 0 }
      : namedPenalty(given, cost, rows);
  const problem = createProblem({
    ...settings,
    lengthWeight: options.lengthWeight ?? lengthWeight,
  });
  return { problem, goal: { penalty, maxChanges } };
}

/** Preparing fewer rows than this is too quick to be worth a preview. */
const LEAST_ROWS_PREVIEWED = 10_000_000;
const PREVIEW_ROWS = 1000;

/** For a very long series, the problem of its first rows, which shows what the whole will need. */
export function previewSearch(
  series: Series,
  options: SearchOptions,
  context: Context,
): Problem | undefined {
  if (series.rows < LEAST_ROWS_PREVIEWED) return undefined;
  const start = takeRows(
    series,
    new Int32Array(PREVIEW_ROWS).map((_, row) => row),
  );
  try {
    return prepareSearch(start, options, { ...context, warn: () => undefined }).problem;
  } catch (error) {
    // The options may fit the whole series and not its start.
    if (isBreaklineError(error)) return undefined;
    throw error;
  }
}
