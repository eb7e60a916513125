import { option, originalRow, SCHEMA_VERSION, timeLabel } from "@breakline/core";
import type { CommonOptions, JsonObject, OptionsInput, SeriesInput } from "@breakline/core";
import type { Warning } from "@breakline/core";
import { createContext, commonOptions, prepareSeries } from "@breakline/core/internal";
import { recordOptions, resolveOptions, toJson } from "@breakline/core/internal";
import { dropConstantColumns } from "@breakline/core/internal";
import { searchOptions } from "../frame/options.js";
import { checkRowLimit, prepareCost, resolveMinSize } from "../frame/prepare.js";
import { namedPenalty } from "../penalty.js";
import { createProblem, type Problem } from "../problem.js";
import { prunesFunctionally } from "./engine.js";
import { crossing, Hull, type Vertex } from "./hull.js";

/** The whole path of n rows lists about n² / 2 change points. */
const MOST_ROWS_UNCAPPED = 2000;
const DEFAULT_CAP = 100;

export const pathOptions = {
  cost: searchOptions.cost,
  minSize: searchOptions.minSize,
  maxChanges: option.integer({
    description: `Where the path ends. By default it is whole up to ${MOST_ROWS_UNCAPPED} rows, and ends at ${DEFAULT_CAP} changes beyond.`,
    min: 0,
  }),
};

export interface PathStep {
  readonly changePoints: readonly number[];
  /** The time label of each change, where the data has them. */
  readonly times?: readonly string[];
  /** Without the penalty. */
  readonly cost: number;
  /** It is optimal for penalties from here to `maxPenalty`, which is null for no upper limit. */
  readonly minPenalty: number;
  readonly maxPenalty: number | null;
}

export interface PenaltyPath {
  readonly schemaVersion: typeof SCHEMA_VERSION;
  readonly options: JsonObject;
  readonly rows: number;
  readonly columns: readonly string[];
  /** From no change to the most. A count that no penalty gives is absent. */
  readonly segmentations: readonly PathStep[];
  /**
   * The position in `segmentations` of the one that holds over the widest ratio of penalties above
   * BIC's; 0 where BIC finds no change.
   */
  readonly suggested: number;
  readonly warnings: readonly Warning[];
}

/** The hull as far as its first vertex beyond `most` changes. */
function traceHull(problem: Problem, most: number): Vertex[] {
  const hull = new Hull(problem);
  const [first, ...pending] = hull.descendTo(most + 1);
  pending.reverse();
  const traced = [first];
  while (pending.length > 0 && traced[traced.length - 1].count <= most) {
    const found = hull.between(traced[traced.length - 1], pending[pending.length - 1]);
    if (found) pending.push(found);
    else traced.push(...pending.splice(-1));
  }
  return traced;
}

function mostStable(steps: readonly PathStep[], leastPenalty: number): number {
  const ratios = steps.map(({ minPenalty, maxPenalty }) =>
    maxPenalty === null ? 1 : maxPenalty / Math.max(minPenalty, leastPenalty),
  );
  return Math.max(0, ratios.indexOf(ratios.reduce((a, b) => Math.max(a, b), 1)));
}

/**
 * Every segmentation that is optimal for some penalty, with the range of penalties that gives it.
 *
 * @example
 * const { segmentations, suggested } = penaltyPath([1, 2, 1, 2, 9, 8, 9, 8]);
 * segmentations[suggested].changePoints; // => [ 4 ]
 */
export function penaltyPath(
  data: SeriesInput,
  given?: OptionsInput<typeof pathOptions> & CommonOptions,
): PenaltyPath {
  const options = resolveOptions("The path", { ...pathOptions, ...commonOptions }, given);
  const context = createContext(options);
  const { weighting } = options.cost;
  const prepared = prepareSeries(data, options, { weighting }, `The cost ${options.cost.id}`);
  const varying = dropConstantColumns(prepared.series);
  const series =
    options.cost.usesResponse || varying.columns.length === 0 ? prepared.series : varying;
  const { rows } = series;
  const cost = rows > 0 ? prepareCost(options.cost, series, context) : undefined;
  const minSize = cost && resolveMinSize(options.minSize, cost);
  const most = options.maxChanges ?? (rows > MOST_ROWS_UNCAPPED ? DEFAULT_CAP : rows);

  let vertices: Vertex[] = [];
  if (cost && minSize && rows >= minSize) {
    const problem = createProblem({ rows, cost, minSize, progress: context.progress });
    if (!prunesFunctionally(problem)) checkRowLimit(problem);
    vertices = traceHull(problem, most);
  } else context.warn("too-short", `The series is too short for one segment: it has ${rows} rows.`);
  if (vertices.some(({ count }) => count > most)) {
    context.warn(
      "max-changes",
      `The path ends at ${most} changes. Raise \`maxChanges\` to see more.`,
    );
  }
  context.progress(1);

  const segmentations = vertices
    .filter(({ count }) => count <= most)
    .map((vertex, i) => ({
      changePoints: vertex.changePoints.map((row) => originalRow(series, row)),
      times: series.time && vertex.changePoints.map((row) => timeLabel(series, row) ?? ""),
      cost: vertex.cost,
      minPenalty: i + 1 < vertices.length ? crossing(vertex, vertices[i + 1]) : 0,
      maxPenalty: i > 0 ? crossing(vertices[i - 1], vertex) : null,
    }));
  return toJson({
    schemaVersion: SCHEMA_VERSION,
    options: { ...recordOptions(pathOptions, options), minSize },
    rows: prepared.original.rows,
    columns: series.columns.map(({ name }) => name),
    segmentations,
    suggested: cost ? mostStable(segmentations, namedPenalty("bic", cost, rows).penalty) : 0,
    warnings: [...(series.warnings ?? []), ...context.warnings],
  }) as unknown as PenaltyPath;
}
