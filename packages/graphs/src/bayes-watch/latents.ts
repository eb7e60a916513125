import type { Context } from "@breakline/core";
import { isConstant, listNames, meanAndSd } from "@breakline/core/internal";
import { independentColumns } from "@breakline/core-linalg/internal";
import { normalQuantile } from "@breakline/core-stats";
import { meanProducts, normalScores, standardise } from "@breakline/core-stats/internal";
import { LOG_TWO_PI } from "../shared/g-wishart.js";
import { countValues, type TypedColumn } from "./column-types.js";
import type { BayesWatchOptions } from "./options.js";

/** One coordinate of the Gaussian vector behind a row. */
export interface Latent {
  readonly name: string;
  /** Its value where that is known, and otherwise a typical one. */
  readonly scores: Float64Array;
  /** Where it lies at each row. Absent if it is always known, and for the levels of a nominal column. */
  readonly range?: { readonly low: Float64Array; readonly high: Float64Array };
  /** For two levels: where they meet. The scale about it is not identified. */
  readonly cutoff?: number;
}

/** The latents that stand for a column's values, or for whether they are missing. */
export interface Source {
  readonly column: string;
  readonly aspect: "values" | "missing";
  readonly latents: readonly number[];
  /** For a nominal column: at each row, which of its latents is the largest; NaN where missing. */
  readonly winners?: Float64Array;
}

export interface Encoding {
  readonly latents: readonly Latent[];
  readonly sources: readonly Source[];
}

/** Rarer levels are pooled into the last. */
export const MOST_NOMINAL_LEVELS = 10;

const normalDensity = (x: number): number => Math.exp(-0.5 * (x * x + LOG_TWO_PI));

function levelLatent(name: string, values: Float64Array, order: readonly number[]): Latent {
  const counts = countValues(values);
  const total = [...counts.values()].reduce((sum, count) => sum + count);
  let [below, low] = [0, -Infinity];
  const intervals = new Map(
    order.map((level) => {
      const count = counts.get(level) ?? 0;
      const high = (below += count) < total ? normalQuantile(below / total) : Infinity;
      const interval = {
        low,
        high,
        mean: ((normalDensity(low) - normalDensity(high)) * total) / count,
      };
      low = high;
      return [level, interval];
    }),
  );
  const free = { low: -Infinity, high: Infinity, mean: 0 };
  const [lows, highs, scores] = (["low", "high", "mean"] as const).map((key) =>
    values.map((value) => (intervals.get(value) ?? free)[key]),
  );
  const cutoff = order.length === 2 ? intervals.get(order[0])?.high : undefined;
  return { name, scores, range: { low: lows, high: highs }, cutoff };
}

function measuredLatent({ name, values, floor, ceiling }: TypedColumn, byRank: boolean): Latent {
  const clipped = values.map((value) => Math.max(floor, Math.min(ceiling, value)));
  const shaped = byRank ? normalScores(clipped) : clipped;
  const [centre, sd] = meanAndSd(shaped);
  const scores = shaped.map((value) => (value - centre) / (sd || 1) || 0);
  if (values.every((value) => value > floor && value < ceiling)) return { name, scores };
  // Tied ranks take their middle, but the bound is where the tie ends.
  const share = (holds: (value: number) => boolean): number =>
    (values.filter(holds).length - 0.25) / values.filter((value) => !Number.isNaN(value)).length;
  const edge = (sign: number, holds: (value: number) => boolean): number | undefined =>
    byRank && values.some(holds)
      ? (sign * normalQuantile(share(holds)) - centre) / (sd || 1)
      : undefined;
  const [floorEdge, ceilingEdge] = [
    edge(1, (value) => value <= floor),
    edge(-1, (value) => value >= ceiling),
  ];
  const low = scores.map((score, row) =>
    values[row] >= ceiling ? (ceilingEdge ?? score) : values[row] > floor ? score : -Infinity,
  );
  const high = scores.map((score, row) =>
    values[row] <= floor ? (floorEdge ?? score) : values[row] < ceiling ? score : Infinity,
  );
  return { name, scores, range: { low, high } };
}

function nominalLatents({ name, values, order, levels }: TypedColumn): {
  latents: Latent[];
  winners: Float64Array;
} {
  const count = Math.min(order.length, MOST_NOMINAL_LEVELS);
  const positions = new Map(order.map((level, position) => [level, Math.min(position, count - 1)]));
  const winners = values.map((value) => positions.get(value) ?? NaN);
  const latents = order.slice(0, count).map((level, k) => ({
    name: `${name}: ${k === count - 1 && count < order.length ? "other" : (levels?.[level] ?? level)}`,
    scores: winners.map((winner) =>
      winner === k ? 1 : Number.isNaN(winner) ? 0 : -1 / (count - 1),
    ),
  }));
  return { latents, winners };
}

/** Complete measurements that others determine. Having no noise, they would hide every change. */
function findCopies(columns: readonly TypedColumn[]): TypedColumn[] {
  const complete = columns.filter(
    ({ type, values }) => type === "continuous" && !values.includes(NaN) && !isConstant(values),
  );
  if (complete.length < 2 || complete.length >= complete[0].values.length) return [];
  const kept = independentColumns(
    meanProducts(complete.map(({ values }) => standardise(values).values)),
    1e-8,
  );
  return complete.filter((_, j) => !kept.includes(j));
}

/** Leaves out what says nothing: constant or copied values, identifiers, and gaps that copy another column's. */
export function encodeColumns(
  columns: readonly TypedColumn[],
  { normalScores: byRank, missingness }: BayesWatchOptions,
  context: Context,
): Encoding {
  const latents: Latent[] = [];
  const sources: Source[] = [];
  function add(
    column: string,
    aspect: Source["aspect"],
    added: Latent[],
    winners?: Float64Array,
  ): void {
    sources.push({
      column,
      aspect,
      latents: added.map((latent) => latents.push(latent) - 1),
      winners,
    });
  }
  const constant = columns.filter(({ values }) => isConstant(values));
  const identifiers = columns.filter(
    ({ type, order, values }) =>
      type === "nominal" && order.length > Math.max(MOST_NOMINAL_LEVELS, values.length / 2),
  );
  const copies = findCopies(columns);
  const patterns: Float64Array[] = [];
  for (const column of columns) {
    context.progress(0);
    const { name, values, type, order } = column;
    if (![constant, identifiers, copies].some((list) => list.includes(column))) {
      const nominal = type === "nominal" ? nominalLatents(column) : undefined;
      const isMeasured = type === "continuous" || type === "censored";
      const own = nominal?.latents ?? [
        isMeasured ? measuredLatent(column, byRank) : levelLatent(name, values, order),
      ];
      add(name, "values", own, nominal?.winners);
    }
    if (!missingness) continue;
    const gaps = values.map((value) => Number(Number.isNaN(value)));
    if (isConstant(gaps) || patterns.some((other) => other.every((gap, row) => gap === gaps[row])))
      continue;
    patterns.push(gaps);
    add(name, "missing", [levelLatent(`${name}: missing`, gaps, [0, 1])]);
  }
  if (constant.length > 0)
    context.warn(
      "constant-columns",
      `Left out the values of ${listNames(constant)}: they are constant.`,
    );
  if (identifiers.length > 0)
    context.warn(
      "text-columns",
      `Left out the values of ${listNames(identifiers)}: most of them occur once.`,
    );
  if (copies.length > 0)
    context.warn(
      "collinear-columns",
      `Left out ${listNames(copies)}: other columns determine the values.`,
    );
  return { latents, sources };
}
