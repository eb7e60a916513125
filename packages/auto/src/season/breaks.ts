import { segmentBounds } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { countBelow, prefixSums } from "@breakline/core-stats/internal";
import { locationInterval } from "@breakline/search/internal";
import type { Finding } from "../evidence/track.js";
import { bestRow, type Profile } from "../fit/best-row.js";
import type { Rules } from "../fit/criterion.js";
import { measureNoise, plus } from "../fit/rows.js";
import { TUNING } from "../tuning.js";
import { bestWaveform, type Cycle } from "./cycle.js";
import { angleBetween, demodulate, FEWEST_REPEATS, jumpsIn, type Parts } from "./demodulate.js";
import { fitWaveform, middleTick, unfold, type Timeline } from "./waveform.js";

/** A change in the size or the timing of a cycle. */
export interface CycleBreak extends Finding {
  /** Those of sine waves that vary as much as the cycle does, before and after. */
  readonly amplitudes: readonly number[];
  /** By how many ticks the cycle comes later. */
  readonly delay: number;
  /** The standard errors of the change in amplitude, and of the delay. */
  readonly errors: readonly [number, number];
}

/** The cycle as it is in each stretch, laid over all the rows, and its period. */
function wavesOf(
  timeline: Timeline,
  bounds: [number, number][],
  rough: number,
): [Float64Array[], number] {
  const { values, ticks } = timeline;
  // What was taken for noise holds the change itself.
  const noise = { variance: timeline.noise.variance / 2, autocorrelation: 0 };
  const stretches = bounds.map(([start, end]) => ({
    values: values.subarray(start, end),
    ticks: ticks.slice(start, end).map((tick) => tick - ticks[start]),
    noise,
  }));
  const power = (each: Timeline): number => each.values.length * measureNoise(each.values).variance;
  const { period } = bestWaveform(
    stretches.reduce((a, b) => (power(b) > power(a) ? b : a)),
    rough,
    1,
  );
  const waves = stretches.map((stretch, i) => {
    const shift = middleTick(ticks) - ticks[bounds[i][0]] - middleTick(stretch.ticks);
    return unfold(fitWaveform(stretch, period), ticks, shift);
  });
  return [waves, period];
}

/** The fit of `[start, end)` by the row at which one wave gives way to the other. */
function handOver(
  values: Float64Array,
  [before, after]: Float64Array[],
  start: number,
  end: number,
  minSize: number,
): Profile {
  const misfits = [before, after].map((wave) =>
    plus(values.subarray(start, end), wave.subarray(start, end), -1),
  );
  const gains = prefixSums(misfits[0].map((misfit, at) => misfit ** 2 - misfits[1][at] ** 2));
  const best = gains.indexOf(gains.reduce((a, b) => Math.min(a, b)));
  const { variance, autocorrelation } = measureNoise(
    misfits[0].map((misfit, at) => (at < best ? misfit : misfits[1][at])),
  );
  const carried = Math.max(0, autocorrelation);
  const unit = (variance * (1 + carried)) / (1 - carried) || Number.EPSILON;
  return {
    first: start + minSize,
    last: end - minSize,
    deviance: (row) => gains[row - start] / unit,
  };
}

/**
 * Finds where a cycle changes its size or its timing, and fits it afresh between those rows.
 * `timeline` holds the cycle and the noise about it, and `relative` the same over the size that
 * the level gives the cycle.
 */
export function breakCycle(
  timeline: Timeline,
  relative: Float64Array,
  cycle: Cycle,
  rules: Rules,
): { cycle: Cycle; breaks: CycleBreak[] } | undefined {
  const { values, ticks } = timeline;
  // A very short cycle is taken two repeats at a time, so that each has rows to measure it on.
  const repeats = cycle.period < 4 ? 2 : 1;
  if (ticks[ticks.length - 1] + 1 < 2 * FEWEST_REPEATS * repeats * cycle.period) return undefined;
  const turns = repeats * cycle.strongest;
  const partsOf = (wave: Float64Array, period: number): Parts =>
    demodulate(wave, ticks, repeats * period, turns);
  // A shift in timing bends the period of the whole, but not the usual turn from repeat to repeat.
  const parts = partsOf(relative, cycle.period);
  const slip = angleBetween(
    parts.map((part) => part.subarray(0, -1)),
    parts.map((part) => part.subarray(1)),
  );
  const rough = cycle.period / (1 - slip / (2 * Math.PI * turns));
  const least = (TUNING.leastCycleChange * meanAndSd(cycle.values)[1]) ** 2 / 100;
  const atRough = jumpsIn(partsOf(relative, rough), least, rules);
  const atOwn = jumpsIn(parts, least, rules);
  const isOwn = atOwn.length > 0 && (atRough.length === 0 || atOwn.length < atRough.length);
  const [found, span] = isOwn ? [atOwn, repeats * cycle.period] : [atRough, repeats * rough];
  if (found.length === 0) return undefined;

  const bounds = segmentBounds(
    found.map(({ repeat }) => countBelow(ticks, repeat * span)),
    values.length,
  );
  const [waves, period] = wavesOf(timeline, bounds, span / repeats);
  const ticksARadian = span / turns / (2 * Math.PI);
  const fitted = waves[0].slice();
  let start = 0;
  const breaks = found.flatMap(({ gain, pValue, error }, i): CycleBreak[] => {
    const [sides, end] = [waves.slice(i, i + 2), bounds[i + 1][1]];
    const profile = handOver(values, sides, start, end, rules.minSize);
    const index = bestRow(profile, Math.min(profile.last, Math.max(profile.first, bounds[i][1])));
    const share = ((index - start) * (end - index)) / (end - start) / values.length;
    fitted.set(sides[1].subarray(index), index);
    start = index;

    const amplitudes = sides.map((wave) => Math.SQRT2 * meanAndSd(wave)[1]);
    const [smaller, larger] = amplitudes.toSorted((a, b) => a - b);
    const turn = angleBetween(partsOf(sides[0], span / repeats), partsOf(sides[1], span / repeats));
    const effects = { amplitude: larger - smaller, phase: Math.abs(turn) * smaller };
    const aspects = (["amplitude", "phase"] as const)
      .filter((aspect) => effects[aspect] > TUNING.leastCycleChange * larger)
      .sort((a, b) => effects[b] - effects[a]);
    if (aspects.length === 0) return [];
    const prominence = Math.min(1, share * measureNoise(plus(sides[1], sides[0], -1)).variance);
    const interval = locationInterval({ ...profile, index });
    const [delay, errors] = [
      turn * ticksARadian,
      [error, (error / smaller) * ticksARadian] as const,
    ];
    return [
      { ...profile, index, interval, gain, pValue, prominence, aspects, amplitudes, delay, errors },
    ];
  });
  if (breaks.length === 0) return undefined;
  return { cycle: { ...cycle, period, values: fitted, gains: undefined }, breaks };
}
