import { prefixSums, quantile } from "@breakline/core-stats";
import { sampleRows } from "../sample.js";
import { fitWaveform, middleTick, unfold, type Timeline, type Waveform } from "./waveform.js";

/** Few cycles are harder to part from the movement beneath them, and take more rounds. */
const [FEWEST_ROUNDS, MOST_ROUNDS] = [2, 6];
const MANY_CYCLES = 200;
/** Remainders are capped at this many times their upper quartile: 3.5 sds of normal noise. */
const CAP = 3;

/** Takes from each value the mean of the `width` rows about it, carried on as a line at the ends. */
function subtractMovingMean(values: Float64Array, width: number): void {
  const sums = prefixSums(values);
  const meanFrom = (start: number): number => (sums[start + width] - sums[start]) / width;
  const lastStart = values.length - width;
  const reach = Math.min(width, lastStart);
  const firstSlope = (meanFrom(reach) - meanFrom(0)) / reach || 0;
  const lastSlope = (meanFrom(lastStart) - meanFrom(lastStart - reach)) / reach || 0;
  for (let row = 0; row < values.length; row++) {
    const start = row - (width >> 1);
    if (start < 0) values[row] -= meanFrom(0) + start * firstSlope;
    else if (start > lastStart)
      values[row] -= meanFrom(lastStart) + (start - lastStart) * lastSlope;
    else values[row] -= meanFrom(start);
  }
}

function capInPlace(values: Float64Array): void {
  const sample = sampleRows(values.length, (row) => Math.abs(values[row]));
  const cap = CAP * quantile(sample, 0.75);
  for (let row = 0; row < values.length; row++) {
    values[row] = Math.max(-cap, Math.min(cap, values[row]));
  }
}

/** A period in ticks, and its standard error as a share of it. */
export interface Estimate {
  readonly period: number;
  readonly relativeError: number;
}

/** One Gauss-Newton step: a wrong period leaves the waveform's slope, growing from the middle out. */
function correctPeriod(waveform: Waveform, { values, ticks }: Timeline): Estimate {
  const shift = waveform.period / 100;
  const [now, later, earlier] = [0, shift, -shift].map((by) => {
    const heights = new Float64Array(ticks.length);
    unfold(waveform, ticks, heights, by);
    return heights;
  });
  const middle = middleTick(ticks);
  let cross = 0;
  let squares = 0;
  let error = 0;
  for (let row = 0; row < ticks.length; row++) {
    const effect = ((ticks[row] - middle) * (later[row] - earlier[row])) / (2 * shift);
    cross += effect * (values[row] - now[row]);
    squares += effect * effect;
    error += (values[row] - now[row]) ** 2;
  }
  // The step is trusted for up to a quarter of a cycle at either end.
  const most = waveform.period / (4 * middle);
  const stretch = Math.max(-most, Math.min(most, cross / squares || 0));
  const relativeError = Math.sqrt(error / ticks.length / squares);
  return { period: Math.max(2, waveform.period / (1 + stretch)), relativeError };
}

/**
 * Fits a cycle and the slower movement beneath it in turn. What neither explains is capped, so that
 * a large step or spike does not leave its mark on every cycle.
 */
export function backfit(
  timeline: Timeline,
  firstPeriod: number,
  isPeriodKnown: boolean,
): Waveform & Estimate {
  const { values, ticks } = timeline;
  const rows = values.length;
  const cycle = new Float64Array(rows);
  const target = { ...timeline, values: new Float64Array(rows) };
  const rowsInCycle = (firstPeriod * rows) / (ticks[rows - 1] + 1);
  const width = Math.min(rows, Math.max(2, Math.round(rowsInCycle * Math.ceil(12 / rowsInCycle))));
  const rounds = rows > MANY_CYCLES * rowsInCycle ? FEWEST_ROUNDS : MOST_ROUNDS;
  let period = firstPeriod;
  let relativeError = 0;
  for (let round = 0; ; round++) {
    const rest = target.values;
    for (let row = 0; row < rows; row++) rest[row] = values[row] - cycle[row];
    subtractMovingMean(rest, width);
    if (round > 0) capInPlace(rest);
    for (let row = 0; row < rows; row++) rest[row] += cycle[row];

    let waveform = fitWaveform(target, period);
    if (!isPeriodKnown) {
      ({ period, relativeError } = correctPeriod(waveform, target));
      waveform = fitWaveform(target, period);
    }
    if (round === rounds) return { ...waveform, relativeError };
    unfold(waveform, ticks, cycle);
  }
}
