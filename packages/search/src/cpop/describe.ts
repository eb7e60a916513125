import type { Change, SegmentParameters } from "@breakline/core";
import { changeSize } from "@breakline/core/internal";
import type { BrokenFit } from "../bends/broken-fit.js";
import { FIRM_ROWS } from "../frame/describe.js";
import { searchedPValue } from "../inference/evidence.js";
import { locationInterval } from "../inference/interval.js";

const NORMAL_95 = 1.959964;

/** What takes a fit back to the user's units. */
export interface Units {
  readonly name: string;
  readonly origin: number;
  readonly noise: number;
  /** By how much autocorrelation multiplies variances. */
  readonly inflation: number;
}

/** A change point is the first row after its bend. */
export function describeBends(fit: BrokenFit, { name, noise, inflation }: Units): Change[] {
  const { knots } = fit;
  const rows = knots[knots.length - 1] + 1;
  return knots.slice(1, -1).map((bend, i) => {
    const k = i + 1;
    const [start, index, end] = [k === 1 ? 0 : knots[k - 1] + 1, bend + 1, knots[k + 1] + 1];
    const gain = Math.max(0, fit.errorWith(k) - fit.error) / inflation;
    const size = changeSize(name, "slope", noise * fit.slope(k - 1), noise * fit.slope(k));
    // The gain is the squared z of the difference in slope.
    const margin = (NORMAL_95 * Math.abs(size.difference)) / Math.sqrt(gain);
    const interval = [size.difference - margin, size.difference + margin] as const;
    return {
      index,
      interval: locationInterval({
        index,
        first: knots[k - 1] + 2,
        last: knots[k + 1],
        deviance: (row) => fit.errorWith(k, row - 1) / inflation,
        denseReach: 32,
      }),
      pValue: searchedPValue({ start, index, end, rows, gain, degrees: 1 }),
      score: gain,
      tentative: Math.min(index - start, end - index) < FIRM_ROWS || undefined,
      columns: [name],
      sizes: [Number.isFinite(margin) ? { ...size, interval } : size],
    };
  });
}

export function describeSegments(
  fit: BrokenFit,
  { origin, noise, inflation }: Units,
): SegmentParameters[] {
  const line = fit.fitted();
  return fit.knots.slice(1).map((last, k) => ({
    slope: [noise * fit.slope(k)],
    slopeError: [noise * Math.sqrt(inflation * fit.slopeVariance(k))],
    startLevel: [origin + noise * line[k === 0 ? 0 : fit.knots[k] + 1]],
    endLevel: [origin + noise * line[last]],
  }));
}
