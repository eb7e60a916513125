import { identity } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import type { Decomposition } from "../shared/decompose.js";
import { LOG_TWO_PI, logConstant, logIdentityConstant, type Wishart } from "../shared/g-wishart.js";
import type { Pair } from "../shared/graph.js";

/** The standardised data, and the prior of each segment's precision. */
export interface Scatter {
  readonly rows: number;
  readonly width: number;
  /** For each t from 0 to `rows`, the lower triangle of the sum of yyᵀ over the first t rows. */
  readonly sums: Float64Array;
  readonly degrees: number;
}

export interface GgmModel extends Scatter {
  readonly minSize: number;
  readonly changeOdds: number;
  /** The chance of each edge in the first graph. */
  readonly edgeChance: number;
  /** The chance that a pair flips at a change. */
  readonly flipChance: number;
}

export function sumScatter(columns: readonly Float64Array[], degrees: number): Scatter {
  const [rows, width] = [columns[0].length, columns.length];
  const stride = (width * (width + 1)) / 2;
  const sums = new Float64Array((rows + 1) * stride);
  for (let row = 0, at = stride; row < rows; row++) {
    for (let i = 0; i < width; i++) {
      for (let j = 0; j <= i; j++, at++)
        sums[at] = sums[at - stride] + columns[i][row] * columns[j][row];
    }
  }
  return { rows, width, sums, degrees };
}

/** The posterior of the precision of the rows `[start, end)`. `scale` is overwritten. */
export function segmentLaw(
  { width, sums, degrees }: Scatter,
  start: number,
  end: number,
  scale = identity(width),
): Wishart {
  const stride = (width * (width + 1)) / 2;
  for (let i = 0, at = 0; i < width; i++) {
    for (let j = 0; j <= i; j++, at++) {
      const entry = sums[end * stride + at] - sums[start * stride + at];
      scale.data[i * width + j] = scale.data[j * width + i] = i === j ? entry + 1 : entry;
    }
  }
  return { degrees: degrees + end - start, scale };
}

/** The log likelihood of a segment's rows under a graph, with the precision integrated out. */
export function logEvidence(
  { width, degrees }: Scatter,
  parts: Decomposition,
  law: Wishart,
): number {
  const cells = (law.degrees - degrees) * width;
  return logConstant(parts, law) - logIdentityConstant(parts, degrees) - (cells / 2) * LOG_TWO_PI;
}

/** Of one placing of that many changes, up to a constant. */
export function logPlacingPrior({ rows, minSize, changeOdds }: GgmModel, changes: number): number {
  const spare = rows - (changes + 1) * minSize;
  const logPlacings = logGamma(spare + changes + 1) - logGamma(spare + 1) - logGamma(changes + 1);
  return changes * Math.log(changeOdds) - logPlacings;
}

/** The log chance that exactly `hits` given pairs are picked, when each is with that chance. */
export function logPairChance({ width }: Scatter, hits: number, chance: number): number {
  return hits * Math.log(chance) + ((width * (width - 1)) / 2 - hits) * Math.log1p(-chance);
}

/** Picks each pair with that chance, by drawing the gaps between those picked. */
export function pickPairs(pairs: readonly Pair[], chance: number, random: Random): Pair[] {
  const picked: Pair[] = [];
  const rate = -Math.log1p(-chance);
  const gap = (): number => Math.floor(random.exponential() / rate);
  for (let at = gap(); at < pairs.length; at += 1 + gap()) picked.push(pairs[at]);
  return picked;
}
