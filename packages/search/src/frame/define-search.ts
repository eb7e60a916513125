import { CONTRACT_VERSION, defineDetector } from "@breakline/core";
import type { Context, Details, Detector, Findings, JsonObject } from "@breakline/core";
import type { OptionSchema, Panel, ResolvedOptions, Series } from "@breakline/core";
import { hasRoomToSplit, warnOfMaxChanges, WEIGHTING_ROLES } from "@breakline/core/internal";
import { assessSegmentation } from "../inference/assess.js";
import { assumesNormalNoise } from "../inference/cost-traits.js";
import { weightedResiduals } from "../inference/residuals.js";
import type { PenaltyName } from "../penalty.js";
import type { Goal, Problem } from "../problem.js";
import { describeSegmentation } from "./describe.js";
import { searchOptions } from "./options.js";
import { checkRowLimit, prepareSearch, previewSearch, type SearchOptions } from "./prepare.js";
import { trimChanges } from "./trim.js";

export interface SearchDetails extends Details {
  /** The rule that set `options.penalty`, where one did. */
  readonly penaltyRule?: PenaltyName;
  /** What the cost estimated from the whole series, such as the noise. */
  readonly estimates?: JsonObject;
}

export interface SearchResult {
  readonly changePoints: readonly number[];
  /** Whether `maxChanges` held the search back. */
  readonly capped?: boolean;
  readonly exact?: boolean;
  readonly chosen?: JsonObject;
  readonly panels?: readonly Panel[];
}

export interface SearchDefinition<Schema extends OptionSchema> {
  readonly id: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly citation: string;
  /** Its own options, beside those of every search. */
  readonly options: Schema;
  /** Whether it can solve this problem without `evaluate`, and so beyond the cost's row limit. */
  readonly avoidsEvaluate?: (problem: Problem) => boolean;
  /** Refuses too many rows, before they are prepared. `problem` is that of their first few. */
  readonly checkRows?: (problem: Problem, rows: number) => void;
  /** The problem has room for at least one change, and for the count that the goal asks for. */
  search(
    problem: Problem,
    goal: Goal,
    options: ResolvedOptions<Schema>,
    context: Context,
  ): SearchResult;
}

function explain(id: string, options: SearchOptions, goal: Goal, rule?: PenaltyName): string {
  const start = `The method ${id} with the cost ${options.cost.id}`;
  if (goal.changes !== undefined) return `${start}, for a fixed count of ${goal.changes}.`;
  const source = rule ? `, set by ${rule.toUpperCase()} from the rows, parameters and noise` : "";
  return `${start} and a penalty of ${Number(goal.penalty.toPrecision(4))} for each change${source}.`;
}

function runSearch<Schema extends OptionSchema>(
  definition: SearchDefinition<Schema>,
  series: Series,
  options: SearchOptions & ResolvedOptions<Schema>,
  context: Context,
): Findings<SearchDetails> {
  const preview = definition.checkRows && previewSearch(series, options, context);
  if (preview) definition.checkRows?.(preview, series.rows);
  const { problem, goal } = prepareSearch(series, options, context);
  const { rows, minSize, lengthWeight } = problem;
  const penalty = goal.changes === undefined ? goal.penalty : undefined;
  const chosen = { penalty, minSize, lengthWeight };
  if (!hasRoomToSplit(rows, minSize, context)) return { changes: [], chosen };
  if (!definition.avoidsEvaluate?.(problem)) checkRowLimit(problem);

  const found = definition.search(problem, goal, options, context);
  if (found.capped) warnOfMaxChanges(options.maxChanges, context);
  const changePoints = trimChanges(found.changePoints, rows, options.trim * rows);
  const trimmed = found.changePoints.length - changePoints.length;
  if (trimmed > 0) context.warn("trimmed", `\`trim\` removed ${trimmed} of the changes found.`);

  const description = describeSegmentation(series, problem, changePoints);
  const { parameters, cost } = description;
  const { changes, warnings } = assessSegmentation(series, problem, options.cost, description);
  for (const { code, message } of warnings) context.warn(code, message);
  const { penalty: rule = penalty === undefined ? undefined : "mbic" } = options;
  const penaltyRule = typeof rule === "string" ? rule : undefined;
  return {
    changes,
    parameters,
    residuals: assumesNormalNoise(options.cost.id)
      ? weightedResiduals(series, changePoints, parameters)
      : [],
    objective: cost + (penalty ?? 0) * changes.length,
    chosen: { ...chosen, ...found.chosen },
    details: {
      explanation: explain(definition.id, options, goal, penaltyRule),
      exact: Boolean(found.exact) && trimmed === 0,
      penaltyRule,
      estimates: problem.cost.estimates,
      panels: found.panels,
    },
  };
}

/** Makes a detector of a search: it gains the cost, the penalty, the limits and the fitted result. */
export function defineSearch<Schema extends OptionSchema>(
  definition: SearchDefinition<Schema>,
): Detector<typeof searchOptions & Schema, SearchDetails> {
  const { id, aliases, summary, citation } = definition;
  return defineDetector({
    contractVersion: CONTRACT_VERSION,
    id,
    aliases,
    summary,
    citation,
    input: { response: "optional", constantColumns: "with-response", weighting: WEIGHTING_ROLES },
    options: { ...searchOptions, ...definition.options },
    run: (series, options, context) =>
      runSearch(definition, series, options as SearchOptions & ResolvedOptions<Schema>, context),
  });
}
