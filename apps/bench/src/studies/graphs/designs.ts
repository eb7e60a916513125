import type { Series } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { cholesky, solveLowerTransposed } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";

export type Pair = readonly [number, number];

export function pairsOf(width: number): Pair[] {
  return Array.from({ length: width }, (_, j) =>
    Array.from({ length: j }, (_, i): Pair => [i, j]),
  ).flat();
}

export function entryAt({ rows, data }: Matrix, [i, j]: Pair): number {
  return data[i * rows + j];
}

export function setEntry({ rows, data }: Matrix, [i, j]: Pair, value: number): void {
  data[i * rows + j] = data[j * rows + i] = value;
}

/** Gaussian rows about zero, with one precision matrix for each segment. */
export function drawFromPrecisions(
  precisions: readonly Matrix[],
  changes: readonly number[],
  rows: number,
  random: Random,
): Series {
  const factors = precisions.map((precision) => {
    const factor = cholesky(precision);
    if (!factor) throw new RangeError("A simulated precision matrix is not positive definite.");
    return factor;
  });
  return drawSeries(rows, changes, (i) =>
    solveLowerTransposed(factors[i], random.normals(factors[i].rows)),
  );
}

export interface ScoredPair {
  readonly probability: number;
  readonly isTrue: boolean;
}

/** The chance that a true edge outranks a false one; ties count half. */
export function areaUnderCurve(pairs: readonly ScoredPair[]): number {
  const [present, absent] = [true, false].map((kind) =>
    pairs.filter(({ isTrue }) => isTrue === kind),
  );
  let wins = 0;
  for (const { probability } of present) {
    for (const other of absent) wins += (1 + Math.sign(probability - other.probability)) / 2;
  }
  return wins / (present.length * absent.length);
}

export function falsePositiveRate(pairs: readonly ScoredPair[]): number {
  const absent = pairs.filter(({ isTrue }) => !isTrue);
  return absent.filter(({ probability }) => probability > 0.5).length / absent.length;
}
