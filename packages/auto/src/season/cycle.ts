import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { measureNoise, plus } from "../fit/signal.js";
import { TUNING } from "../tuning.js";
import { FEWEST_CYCLES } from "./spectrum.js";
import { fitWaveform, middleTick, unfold, type Timeline, type Waveform } from "./waveform.js";

/** The strongest peak may be any harmonic up to this one: a day is the seventh of a week. */
const HIGHEST_HARMONIC = 7;

/** A waveform laid over the rows. */
export interface Cycle extends Pick<Waveform, "period" | "harmonics" | "strongest"> {
  readonly values: Float64Array;
  readonly gains?: Float64Array;
  readonly followsLevel?: boolean;
}

function times(values: Float64Array, factors?: Float64Array): Float64Array {
  return factors ? values.map((value, row) => value * factors[row]) : values;
}

/** One Gauss-Newton step towards the period at which the phase does not drift. */
function refinePeriod(timeline: Timeline, period: number): number {
  const { values, ticks, gains } = timeline;
  const waveform = fitWaveform(timeline, period);
  const rest = plus(values, times(unfold(waveform, ticks), gains), -1);
  const middle = middleTick(ticks);
  const rise = plus(unfold(waveform, ticks, 0.25), unfold(waveform, ticks, -0.25), -1);
  const effect = times(rise, gains).map((each, row) => 2 * each * (ticks[row] - middle));
  return Math.max(2, period / (1 + (dot(rest, effect) / dot(effect, effect) || 0)));
}

/** The waveform of a period near `rough` or near a multiple of it. Whole and short ones go first. */
export function bestWaveform(
  timeline: Timeline,
  rough: number,
  multiples = HIGHEST_HARMONIC,
): Waveform {
  const span = timeline.ticks[timeline.ticks.length - 1] + 1;
  const refined = refinePeriod(timeline, refinePeriod(timeline, rough));
  // A period that slips by under half a row over the series cannot be told from the whole one.
  const base =
    Math.abs(Math.round(refined) / refined - 1) * span < 0.5 ? Math.round(refined) : refined;
  let best: Waveform | undefined;
  for (let multiple = 1; multiple <= multiples; multiple++) {
    const exact = multiple * base;
    if (multiple > 1 && span / exact < FEWEST_CYCLES + 1) break;
    // A rounded period that slips by half a turn over the series cannot be the same cycle.
    const mayBeWhole = Math.abs(Math.round(exact) / exact - 1) * span < base / 2;
    const periods = [
      ...(mayBeWhole ? [Math.round(exact)] : []),
      ...(multiple === 1 || !mayBeWhole ? [exact] : []),
    ];
    for (const period of new Set(periods)) {
      const rival = fitWaveform(timeline, period);
      if (!best || rival.merit > 1.001 * best.merit + TUNING.changePrice) best = rival;
    }
  }
  return best ?? fitWaveform(timeline, base);
}

/** Lays a waveform over the rows. Its size may follow one of the `drivers`: time, and then the level. */
export function growCycle(
  timeline: Timeline,
  waveform: Waveform,
  drivers: readonly Float64Array[],
): Cycle {
  const steady = unfold(waveform, timeline.ticks);
  const rest = plus(timeline.values, steady, -1);
  let best: Cycle = { ...waveform, values: steady };
  let least = rest.length * Math.log(measureNoise(rest).variance) - TUNING.changePrice;
  for (const driver of drivers) {
    const centred = rescale(driver, mean(driver), 1);
    const effect = times(steady, centred);
    const rate = dot(rest, effect) / dot(effect, effect);
    const deviance = rest.length * Math.log(measureNoise(plus(rest, effect, -rate)).variance);
    if (!(deviance < least)) continue;
    const gains = centred.map((each) => 1 + rate * each);
    [best, least] = [
      { ...waveform, values: times(steady, gains), gains, followsLevel: driver !== drivers[0] },
      deviance,
    ];
  }
  return best;
}
