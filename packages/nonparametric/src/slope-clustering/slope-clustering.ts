import { invalidOption, originalRow, type SeriesInput, type Warning } from "@breakline/core";
import { createContext, prepareSeries, resolveOptions } from "@breakline/core/internal";
import { clusterRows, type Clusters } from "./cluster-rows.js";
import { slopeClusteringOptions, type SlopeClusteringOptions } from "./options.js";

export interface SlopeClustering extends Clusters {
  /** For each of the user's rows, its place in `clusters`; null where the row was skipped. */
  readonly labels: readonly (number | null)[];
  /** For each row, on the scale of the clusters' densities. */
  readonly densities: readonly (number | null)[];
  /** With `groups`: the distinct labels, and for each cluster how many rows have each. */
  readonly composition?: {
    readonly groups: readonly (string | number)[];
    readonly counts: readonly (readonly number[])[];
  };
  readonly warnings: readonly Warning[];
}

function compose(
  given: ArrayLike<string | number>,
  labels: readonly (number | null)[],
  clusterCount: number,
): SlopeClustering["composition"] {
  const groups = [...new Set(Array.from(given))];
  const places = new Map(groups.map((group, place) => [group, place]));
  const counts = Array.from({ length: clusterCount }, () => groups.map(() => 0));
  labels.forEach((label, row) => label !== null && counts[label][places.get(given[row]) ?? 0]++);
  return { groups, counts };
}

/**
 * Splits rows into clusters around modes, the boundaries between them, and what lies outside, by
 * descending the squared gradient of their density (Zhang, "Statistical Methods for Clustering and
 * High Dimensional Time Series Analysis", chapter 2).
 *
 * @example
 * const { series } = simulate("steps", { rows: 400, at: [200], size: 6 });
 * slopeClustering(series).clusters.filter(({ type }) => type === "robust").length; // => 2
 */
export function slopeClustering(
  data: SeriesInput,
  options?: SlopeClusteringOptions,
): SlopeClustering {
  const settings = resolveOptions("slopeClustering", slopeClusteringOptions, options);
  const context = createContext(settings);
  const { series, original } = prepareSeries(data, settings);
  const { groups } = settings;
  if (groups && groups.length !== original.rows) {
    throw invalidOption("groups", Array.from(groups), `${original.rows} labels, one for each row`);
  }
  const found = clusterRows(series, settings, context);
  const [labels, densities] = [found.labels, found.densities].map((values) => {
    const restored = new Array<number | null>(original.rows).fill(null);
    for (let row = 0; row < series.rows; row++) restored[originalRow(series, row)] = values[row];
    return restored;
  });
  return {
    ...found,
    labels,
    densities,
    ...(groups && { composition: compose(groups, labels, found.clusters.length) }),
    warnings: context.warnings,
  };
}
