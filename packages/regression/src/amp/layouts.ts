import type { Matrix } from "@breakline/core-linalg";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { logSumExp } from "@breakline/core-stats/internal";
import { changeMarginals, logTotal, type Spacing } from "./chain.js";

/** The signals (coefficient vectors) that the segments take in turn. */
export interface Sequence {
  readonly signals: readonly number[];
  /** The log prior probability of each one segmentation with this sequence. */
  readonly logPrior: number;
}

/** The prior over segmentations. */
export interface Layouts {
  readonly spacing: Spacing;
  readonly signalCount: number;
  readonly sequences: readonly Sequence[];
  /** The log prior probability that a row takes a signal: a row for each signal. */
  readonly logShares: Matrix;
}

/** Lets a row pull on a signal that the prior rules out there, however slightly. */
const LEAST_SHARE = 1e-10;

/** Signal 0, and then every rising choice of the others. */
export function risingSequences(signalCount: number): number[][] {
  let sequences = [[0]];
  for (let signal = 1; signal < signalCount; signal++)
    sequences = sequences.flatMap((sequence) => [sequence, [...sequence, signal]]);
  return sequences;
}

/** Each number of segments is equally likely, then each of its sequences, then each segmentation. Undefined where none fits. */
export function createLayouts(
  spacing: Spacing,
  wanted: readonly (readonly number[])[],
): Layouts | undefined {
  const { rows } = spacing;
  const flat = (signals: readonly number[]): Float64Array[] =>
    signals.map(() => new Float64Array(rows));
  const possible = wanted
    .map((signals) => ({ signals, logCount: logTotal(flat(signals), spacing) }))
    .filter(({ logCount }) => logCount > -Infinity);
  if (possible.length === 0) return undefined;
  const signalCount = 1 + Math.max(...wanted.flat());
  const lengths = possible.map(({ signals }) => signals.length);
  const shares = zeros(signalCount, rows);
  const sequences = possible.map(({ signals, logCount }) => {
    const weight =
      1 / (new Set(lengths).size * lengths.filter((length) => length === signals.length).length);
    const marginals = changeMarginals(flat(signals), spacing);
    signals.forEach((signal, k) => {
      let inside = k === 0 ? 1 : 0;
      for (let row = 0; row < rows; row++) {
        inside += (marginals[k - 1]?.[row] ?? 0) - (marginals[k]?.[row] ?? 0);
        shares.data[signal * rows + row] += weight * Math.max(0, inside);
      }
    });
    return { signals, logPrior: Math.log(weight) - logCount };
  });
  return {
    spacing,
    signalCount,
    sequences,
    logShares: { ...shares, data: shares.data.map((share) => Math.log(share + LEAST_SHARE)) },
  };
}

export function densitiesFor({ signals }: Sequence, logDensities: Matrix): Float64Array[] {
  return signals.map((signal) => rowOf(logDensities, signal));
}

/** The log of each sequence's prior times its likelihood. */
export function sequenceEvidence({ sequences, spacing }: Layouts, logDensities: Matrix): number[] {
  return sequences.map(
    (sequence) => sequence.logPrior + logTotal(densitiesFor(sequence, logDensities), spacing),
  );
}

/** The sequence that is likeliest among those with the likeliest number of segments. */
export function likeliestSequence(layouts: Layouts, logDensities: Matrix): Sequence {
  const evidence = sequenceEvidence(layouts, logDensities);
  const scored = layouts.sequences.map((sequence, i) => ({
    sequence,
    own: evidence[i],
    count: logSumExp(
      evidence.filter(
        (_, other) => layouts.sequences[other].signals.length === sequence.signals.length,
      ),
    ),
  }));
  return scored.sort((a, b) => b.count - a.count || b.own - a.own)[0].sequence;
}
