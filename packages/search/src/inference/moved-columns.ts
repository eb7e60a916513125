import type { Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { chiSquaredTail } from "@breakline/core-stats";
import type { ColumnAspect } from "./cost-traits.js";

/** The chance of naming any column that did not move. */
const LEVEL = 0.05;
/** The level at which columns are named where none stands out, as when all move a little. */
const LENIENT_LEVEL = 0.1;

/** One column's χ² statistic at a given change. */
export interface ColumnEvidence {
  readonly name: string;
  readonly statistic: number;
  readonly degrees: number;
}

/** The columns that moved, the clearest first, by Holm's step-down test. It names at least one. */
export function rankMovedColumns(evidence: readonly ColumnEvidence[]): string[] {
  const ranked = evidence
    .map(({ name, statistic, degrees }) => ({
      name,
      statistic,
      tail: chiSquaredTail(statistic || 0, degrees),
    }))
    .sort((left, right) => left.tail - right.tail || right.statistic - left.statistic);
  const firstUnclear = ranked.findIndex(({ tail }, i) => tail > LEVEL / (ranked.length - i));
  const named =
    firstUnclear === 0
      ? ranked.filter(({ tail }, i) => i === 0 || tail <= LENIENT_LEVEL)
      : ranked.slice(0, firstUnclear < 0 ? undefined : firstUnclear);
  return named.map(({ name }) => name);
}

/** One column in one segment. Spreads are kept as sds, whose squares might overflow. */
interface Shape {
  readonly count: number;
  readonly mean: number;
  /** About the fitted line where there is one, and about the mean otherwise. */
  readonly sd: number;
  /** For each row. */
  readonly slope: number;
  readonly lagCorrelation: number;
}

/** The slope, and the sd and lag-1 correlation of what is left. */
function secondOrder(values: Float64Array, mean: number, sd: number, sloped: boolean): Shape {
  const count = values.length;
  const middle = (count - 1) / 2;
  let tilt = 0;
  let lagged = 0;
  for (let row = 0, previous = 0; row < count; row++) {
    const value = (values[row] - mean) / sd;
    tilt += value * (row - middle);
    lagged += value * previous;
    previous = value;
  }
  const slope = sloped ? tilt / rowSpread(count) : 0;
  const unexplained = Math.sqrt(Math.max(0, 1 - (slope * tilt) / count));
  return { count, mean, sd: sd * unexplained, slope: sd * slope, lagCorrelation: lagged / count };
}

/** Σ (row − middle)². */
export function rowSpread(count: number): number {
  return (count * (count * count - 1)) / 12;
}

function compare(before: Shape, after: Shape, aspect: ColumnAspect): number {
  const count = before.count + after.count;
  const effectiveCount = (before.count * after.count) / count;
  const sd = Math.hypot(...[before, after].map((side) => side.sd * Math.sqrt(side.count / count)));
  // Identical noiseless sides give 0 / 0.
  const squared = (difference: number): number => (difference / sd) ** 2 || 0;
  switch (aspect) {
    case "level": {
      const rise = (before.slope * before.count + after.slope * after.count) / 2;
      const variance = (before.slope || after.slope ? 4 : 1) / effectiveCount;
      return squared(after.mean - before.mean - rise) / variance;
    }
    case "slope": {
      const variance = 1 / rowSpread(before.count) + 1 / rowSpread(after.count);
      return squared(after.slope - before.slope) / variance;
    }
    case "spread":
      return 2 * effectiveCount * Math.log(after.sd / before.sd) ** 2 || 0;
    case "memory":
      return effectiveCount * (after.lagCorrelation - before.lagCorrelation) ** 2;
  }
}

/** For each change, the columns whose `aspects` differ between the segments on either side. */
export function movedColumns(
  { columns }: Series,
  segments: readonly (readonly [number, number])[],
  aspects: readonly ColumnAspect[],
  knownMoments: (segment: number, column: number) => [mean: number, sd: number] | undefined,
): string[][] {
  const sloped = aspects.includes("slope");
  const needsSecondPass = sloped || aspects.includes("memory");
  const shapes = segments.map(([start, end], segment) =>
    columns.map(({ values }, j): Shape => {
      const [mean, sd] = knownMoments(segment, j) ?? meanAndSd(values, start, end);
      return needsSecondPass && sd > 0
        ? secondOrder(values.subarray(start, end), mean, sd, sloped)
        : { count: end - start, mean, sd, slope: 0, lagCorrelation: 0 };
    }),
  );
  return shapes.slice(1).map((after, i) =>
    rankMovedColumns(
      columns.map(({ name }, j) => {
        let statistic = 0;
        for (const aspect of aspects) statistic += compare(shapes[i][j], after[j], aspect);
        return { name, statistic, degrees: aspects.length };
      }),
    ),
  );
}
