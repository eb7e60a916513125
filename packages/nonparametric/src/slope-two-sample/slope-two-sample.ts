import { invalidInput, invalidOption, originalRow } from "@breakline/core";
import type { Detection, Series, SeriesInput, Warning } from "@breakline/core";
import { createContext, listNames, prepareSeries, resolveOptions } from "@breakline/core/internal";
import { countBelow } from "@breakline/core-stats/internal";
import { clusterRows, type Clusters } from "../slope-clustering/cluster-rows.js";
import { compareLabels, type SlopeComparison } from "./compare.js";
import { slopeTestOptions, type SlopeTestOptions } from "./options.js";

const FEWEST_ROWS = 2;

export interface SlopeTwoSample extends Clusters, SlopeComparison {
  readonly warnings: readonly Warning[];
}

export interface SlopeSegmentTests extends Clusters {
  /** For each change point, the segments on either side. */
  readonly changes: readonly (SlopeComparison & { readonly index: number })[];
  readonly warnings: readonly Warning[];
}

function requireRows(rows: number, subject: string): void {
  if (rows >= FEWEST_ROWS) return;
  throw invalidInput(
    `${subject} is too short: the test needs ${FEWEST_ROWS} rows, and it has ${rows}.`,
  );
}

function pool(first: Series, second: Series): Series {
  const rows = first.rows + second.rows;
  const columns = first.columns.map(({ name, values }) => {
    const other = second.columns.find((column) => column.name === name);
    if (!other || first.columns.length !== second.columns.length) {
      throw invalidInput(
        `The samples need the same columns, but one has ${listNames(first.columns)} and the other ${listNames(second.columns)}.`,
      );
    }
    const pooled = new Float64Array(rows);
    pooled.set(values);
    pooled.set(other.values, first.rows);
    return { name, values: pooled };
  });
  return { rows, columns, warnings: [...(first.warnings ?? []), ...(second.warnings ?? [])] };
}

/**
 * Whether two samples differ, and where mass appeared or vanished: the pooled rows are clustered,
 * and each cluster's share of each sample is tested (Zhang, "Statistical Methods for Clustering and
 * High Dimensional Time Series Analysis", section 2.4).
 *
 * @example
 * const random = createRandom(1);
 * const after = random.normals(200).map((noise, row) => noise + (row % 4 === 0 ? 6 : 0));
 * slopeTwoSample(random.normals(200), after).pValue < 0.01; // => true
 */
export function slopeTwoSample(
  before: SeriesInput,
  after: SeriesInput,
  options?: SlopeTestOptions,
): SlopeTwoSample {
  const settings = resolveOptions("slopeTwoSample", slopeTestOptions, options);
  const context = createContext(settings);
  const [first, second] = [before, after].map((data) => prepareSeries(data, settings).series);
  requireRows(first.rows, "The first sample");
  requireRows(second.rows, "The second sample");
  const pooled = pool(first, second);
  const { columns, bandwidth, clusters, edges, labels } = clusterRows(
    pooled,
    settings,
    context.within(0, 0.8),
  );
  const comparison = compareLabels(clusters, labels, first.rows, settings, context.within(0.8, 1));
  return { ...comparison, columns, bandwidth, clusters, edges, warnings: context.warnings };
}

function checkChangePoints(points: readonly number[], rows: number): void {
  const fits = (at: number, i: number): boolean =>
    Number.isInteger(at) && at > (points[i - 1] ?? 0) && at < rows;
  if (Array.isArray(points) && points.every(fits)) return;
  throw invalidOption("changes", points, `a Detection, or rising rows from 1 to ${rows - 1}`);
}

/**
 * The same test at each change point of a series, whose rows are clustered once.
 *
 * @example
 * const { series } = simulate("steps", { rows: 400, at: [200], size: 6 });
 * slopeSegmentTests(series, [200], { blockSize: 1 }).changes[0].pValue < 0.01; // => true
 */
export function slopeSegmentTests(
  data: SeriesInput,
  changes: readonly number[] | Detection,
  options?: SlopeTestOptions,
): SlopeSegmentTests {
  const given = resolveOptions("slopeSegmentTests", slopeTestOptions, options);
  const detected = (changes as Partial<Detection> | undefined)?.changePoints;
  const changePoints = detected ?? (changes as readonly number[]);
  const settings = { ...given, scan: given.scan ?? detected !== undefined };
  const context = createContext(settings);
  const { series, original } = prepareSeries(data, settings);
  checkChangePoints(changePoints, original.rows);
  const starts = [0, ...changePoints];
  const bounds = [...starts, original.rows].map((at) =>
    series.originalRows ? countBelow(series.originalRows, at) : at,
  );
  starts.forEach((at, i) => requireRows(bounds[i + 1] - bounds[i], `The segment from row ${at}`));

  const { columns, bandwidth, clusters, edges, labels } = clusterRows(
    series,
    settings,
    context.within(0, 0.8),
  );
  const tests = changePoints.map((index, i) => {
    const [start, split, end] = bounds.slice(i, i + 3);
    const step = context
      .within(0.8, 1)
      .within(i / changePoints.length, (i + 1) / changePoints.length);
    const { scan, ...rest } = compareLabels(
      clusters,
      labels.subarray(start, end),
      split - start,
      settings,
      step,
    );
    const restored = scan && { scan: { ...scan, split: originalRow(series, start + scan.split) } };
    return { index, ...rest, ...restored };
  });
  return { changes: tests, columns, bandwidth, clusters, edges, warnings: context.warnings };
}
