import { sumError } from "./precise-sums.js";

/** Running sums of values that are never negative, so that a short range keeps all its digits. */
export interface RunningTotals {
  readonly sums: Float64Array;
  /** What rounding took from each; absent where it took nothing, as from counts. */
  readonly rests?: Float64Array;
}

/** Returns whether anything was lost. Until then `rests` is not written, and so takes no memory. */
function accumulate(values: Float64Array, sums: Float64Array, rests: Float64Array): boolean {
  let isRounded = false;
  for (let i = 0, sum = 0, rest = 0; i < values.length; i++) {
    const next = sum + values[i];
    rest += sumError(sum, values[i], next);
    sums[i + 1] = sum = next;
    if (rest === 0) continue;
    rests[i + 1] = rest;
    isRounded = true;
  }
  return isRounded;
}

export function runningTotals(values: Float64Array): RunningTotals {
  const sums = new Float64Array(values.length + 1);
  const rests = new Float64Array(values.length + 1);
  return { sums, rests: accumulate(values, sums, rests) ? rests : undefined };
}

export function rangeTotal({ sums, rests }: RunningTotals, start: number, end: number): number {
  return sums[end] - sums[start] + (rests ? rests[end] - rests[start] : 0);
}
