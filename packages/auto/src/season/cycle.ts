import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { plus, times } from "../fit/rows.js";
import { sampleOf } from "../sample.js";
import { TUNING } from "../tuning.js";
import { FEWEST_CYCLES } from "./spectrum.js";
import {
  fitWaveform,
  heightAfter,
  middleTick,
  unfold,
  type Timeline,
  type Waveform,
} from "./waveform.js";

/** The strongest peak may be any harmonic up to this one: a day is the seventh of a week. */
const HIGHEST_HARMONIC = 7;

/** A waveform laid over the rows. */
export interface Cycle extends Pick<Waveform, "period" | "harmonics" | "strongest"> {
  readonly values: Float64Array;
  readonly gains?: Float64Array;
  readonly followsLevel?: boolean;
}

/** One Gauss-Newton step towards the period at which the phase does not drift. */
function refinePeriod(timeline: Timeline, period: number): number {
  const { values, ticks, gains } = timeline;
  const waveform = fitWaveform(timeline, period);
  const middle = middleTick(ticks);
  let products = 0;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const tick = ticks[row] - middle;
    const gain = gains ? gains[row] : 1;
    const rise = heightAfter(waveform, tick + 0.25) - heightAfter(waveform, tick - 0.25);
    const effect = 2 * gain * rise * tick;
    products += effect * (values[row] - gain * heightAfter(waveform, tick));
    squares += effect * effect;
  }
  return Math.max(2, period / (1 + (products / squares || 0)));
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

/**
 * Lays a waveform that was fitted to `sample` over all the `ticks`. Its size may follow one of the
 * `drivers`: time, and then the level.
 */
export function growCycle(
  sample: Timeline,
  waveform: Waveform,
  ticks: Int32Array,
  drivers: readonly Float64Array[],
): Cycle {
  const steady = unfold(waveform, sample.ticks);
  const rest = plus(sample.values, steady, -1);
  const values = sample.ticks === ticks ? steady : unfold(waveform, ticks);
  let best: Cycle = { ...waveform, values };
  let most = dot(rest, rest) * -Math.expm1(-TUNING.changePrice / rest.length);
  for (const driver of drivers) {
    const centre = mean(sampleOf(driver));
    const effect = times(steady, rescale(sampleOf(driver), centre, 1));
    const rate = dot(rest, effect) / dot(effect, effect);
    const explained = rate * dot(rest, effect);
    if (!(explained > most)) continue;
    const gains = rescale(driver, centre - 1 / rate, 1 / rate);
    best = {
      ...waveform,
      values: times(values, gains),
      gains,
      followsLevel: driver !== drivers[0],
    };
    most = explained;
  }
  return best;
}
