import { quantile } from "../order.js";

/** The likeliest rows for a change. They need not be neighbours. */
export interface CredibleSet {
  /** The likeliest row; the first of them on a tie. */
  readonly mode: number;
  /** Runs of consecutive rows, in rising order, both ends included. */
  readonly spans: readonly (readonly [low: number, high: number])[];
  /** The number of rows. */
  readonly size: number;
  /** Their share of the total weight. */
  readonly mass: number;
}

/** Keeps rounding from adding a row to a set that reaches its level exactly. */
const ROUNDING = 1e-12;

function toSpans(risingRows: Int32Array): [number, number][] {
  const spans: [number, number][] = [];
  for (const row of risingRows) {
    const last = spans.at(-1);
    if (last?.[1] === row - 1) last[1] = row;
    else spans.push([row, row]);
  }
  return spans;
}

/**
 * The fewest indices in `[start, end)` that hold `level` of that range's weight. The weights need
 * not sum to 1. Where all are zero, the set is the whole range.
 */
export function credibleSet(
  weights: ArrayLike<number>,
  level: number,
  start = 0,
  end = weights.length,
): CredibleSet {
  let total = 0;
  for (let i = start; i < end; i++) total += weights[i];
  if (!(total > 0)) return { mode: start, spans: [[start, end - 1]], size: end - start, mass: 1 };

  // Weights below this cannot be needed, as together they fall short of what may be left out.
  const least = (0.5 * (1 - level) * total) / (end - start);
  const candidates: number[] = [];
  for (let i = start; i < end; i++) if (weights[i] > least) candidates.push(i);
  candidates.sort((a, b) => weights[b] - weights[a] || a - b);
  let held = 0;
  let size = 0;
  do held += weights[candidates[size++]];
  while (size < candidates.length && held < (level - ROUNDING) * total);
  const rows = Int32Array.from(candidates.slice(0, size)).sort();
  return { mode: candidates[0], spans: toSpans(rows), size, mass: Math.min(1, held / total) };
}

/** The interval that leaves out equal shares of the draws on both sides. */
export function credibleInterval(
  draws: ArrayLike<number>,
  level: number,
): [low: number, high: number] {
  return [quantile(draws, (1 - level) / 2), quantile(draws, (1 + level) / 2)];
}

/** Entry k is the share of all the chains' draws that equal the whole number k. */
export function countPosterior(chains: readonly ArrayLike<number>[]): number[] {
  const tallies: number[] = [];
  let draws = 0;
  for (const chain of chains) {
    for (let i = 0; i < chain.length; i++) tallies[chain[i]] = (tallies[chain[i]] ?? 0) + 1;
    draws += chain.length;
  }
  return Array.from(tallies, (tally: number | undefined) => (tally ?? 0) / draws);
}
