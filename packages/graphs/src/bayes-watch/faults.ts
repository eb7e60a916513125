import type { ChangeSize, Panel } from "@breakline/core";
import { changeSize, meanAndSd } from "@breakline/core/internal";
import { mean } from "@breakline/core-stats";
import { credibleInterval } from "@breakline/core-stats/internal";
import { countValues, type TypedColumn } from "./column-types.js";
import { hellinger, type Distances } from "./hellinger.js";
import type { Source } from "./latents.js";

export interface Effect {
  readonly mean: number;
  readonly interval: readonly [low: number, high: number];
}

/** How much of a change lies in a column's values, or in which of them are missing. */
export interface Fault extends Pick<Source, "column" | "aspect"> {
  /** The share of the Hellinger distance that is lost without it. */
  readonly totalEffect: Effect;
  /** The share that it has alone. */
  readonly firstOrder: Effect;
  /** The same on the Bhattacharyya distance, which does not saturate for a large change. */
  readonly totalShare: number;
  readonly firstOrderShare: number;
}

type Rows = readonly [start: number, end: number];

const MOST_BLAMED = 10;
/** Of the leading share, for a column to be named. */
const LEAST_SHARE = 1 / 4;

/** The most at fault first. */
export function rankFaults(
  draws: readonly Distances[],
  sources: readonly Source[],
  level: number,
): Fault[] {
  const effect = (values: number[]): Effect => ({
    mean: mean(values),
    interval: credibleInterval(values, level),
  });
  return sources
    .map(({ column, aspect }, k) => ({
      column,
      aspect,
      totalEffect: effect(
        draws.map(({ whole, without }) => 1 - hellinger(without[k]) / hellinger(whole)),
      ),
      firstOrder: effect(draws.map(({ whole, alone }) => hellinger(alone[k]) / hellinger(whole))),
      totalShare: mean(draws.map(({ whole, without }) => 1 - without[k] / whole)),
      firstOrderShare: mean(draws.map(({ whole, alone }) => alone[k] / whole)),
    }))
    .sort((a, b) => b.totalEffect.mean - a.totalEffect.mean || b.totalShare - a.totalShare);
}

/** Those that stand out on either measure: two columns that move together hide each other in one. */
export function blame(faults: readonly Fault[], sources: readonly Source[]): Fault[] {
  const standsOut = (fault: Fault, key: "totalShare" | "firstOrderShare"): boolean => {
    // Posterior noise alone gives a nominal column a share for each of its levels.
    const source = sources.find(
      ({ column, aspect }) => column === fault.column && aspect === fault.aspect,
    );
    const needed = Math.min(1, LEAST_SHARE * (source?.latents.length ?? 1));
    return fault[key] >= needed * Math.max(...faults.map((other) => other[key]));
  };
  return faults
    .filter((fault) => standsOut(fault, "totalShare") || standsOut(fault, "firstOrderShare"))
    .slice(0, MOST_BLAMED);
}

/** What moved, in the column's own terms. */
export function sizeFault(
  { aspect }: Fault,
  { name, values, levels, type, order }: TypedColumn,
  sides: readonly Rows[],
): ChangeSize[] {
  const parts = sides.map(([start, end]) => values.subarray(start, end));
  const present = parts.map((part) => part.filter((value) => !Number.isNaN(value)));
  const size = (parameter: string, [before, after]: number[]): ChangeSize =>
    changeSize(name, parameter, before, after);
  if (aspect === "missing")
    return [
      size(
        "share missing",
        parts.map((part, i) => 1 - present[i].length / part.length),
      ),
    ];
  if (present.some(({ length }) => length === 0)) return [];
  if (!levels && type !== "nominal") {
    const moments = present.map((part) => meanAndSd(part));
    const sizes = ["mean", "sd"].map((parameter, which) =>
      size(
        parameter,
        moments.map((each) => each[which]),
      ),
    );
    return Math.abs(sizes[0].difference) >= Math.SQRT2 * Math.abs(sizes[1].difference)
      ? sizes
      : sizes.reverse();
  }
  const counts = present.map((part) => countValues(part));
  const shares = order.map((level) =>
    size(
      `share of ${levels?.[level] ?? level}`,
      counts.map((each, i) => (each.get(level) ?? 0) / present[i].length),
    ),
  );
  return [
    shares.reduce((most, other) =>
      Math.abs(other.difference) > Math.abs(most.difference) ? other : most,
    ),
  ];
}

export function faultTable(
  faults: readonly (readonly Fault[])[],
  labels: readonly string[],
): Panel {
  const span = ({ interval }: Effect): string => interval.map((end) => end.toFixed(2)).join(" to ");
  const round = (effect: Effect): number => Number(effect.mean.toFixed(3));
  const rows = faults.flatMap((ranked, i) =>
    ranked
      .slice(0, MOST_BLAMED)
      .map(({ column, aspect, totalEffect, firstOrder }) => [
        labels[i],
        column,
        aspect,
        round(totalEffect),
        span(totalEffect),
        round(firstOrder),
        span(firstOrder),
      ]),
  );
  const header = [
    "change",
    "column",
    "what",
    "total effect",
    "interval",
    "effect alone",
    "interval",
  ];
  return { kind: "table", title: "Columns at fault", header, rows };
}
