import type { Noise } from "../fit/signal.js";
import { TUNING } from "../tuning.js";

/** A whole period up to this long has a phase for each tick. Others are cut into at most this many. */
const MOST_PHASES = 2048;
const MOST_HARMONICS = 200;

/** Values that may repeat. */
export interface Timeline {
  readonly values: Float64Array;
  readonly ticks: Int32Array;
  /** What a waveform would leave of them. */
  readonly noise: Noise;
  /** The cycle's size at each row, where that varies. */
  readonly gains?: Float64Array;
}

/** The shape of one cycle. */
export interface Waveform {
  /** In ticks. */
  readonly period: number;
  /** At evenly spaced phases, the first of which is that of the middle tick. */
  readonly heights: Float64Array;
  readonly harmonics: number;
  /** Which of them explains the most; 1 is the period itself. */
  readonly strongest: number;
  /** The -2 log-likelihood that the harmonics save, less their price. */
  readonly merit: number;
}

/** Phases are counted from here, so that an error in the period does not shift them on average. */
export function middleTick(ticks: Int32Array): number {
  return ticks[ticks.length - 1] >> 1;
}

/** The harmonics of `period` that stand out from the noise, each fitted to what the others leave. */
export function fitWaveform({ values, ticks, noise, gains }: Timeline, period: number): Waveform {
  const isWhole = Number.isInteger(period) && period <= MOST_PHASES;
  const phases = isWhole ? period : Math.min(MOST_PHASES, Math.max(128, Math.ceil(4 * period)));
  const table = (): Float64Array => new Float64Array(phases);
  const [counts, rest, heights] = [table(), table(), table()];
  const middle = middleTick(ticks);
  for (let row = 0; row < values.length; row++) {
    const turns = (ticks[row] - middle) / period + 0.5 / phases;
    const phase = Math.min(phases - 1, Math.floor((turns - Math.floor(turns)) * phases));
    const gain = gains ? gains[row] : 1;
    counts[phase] += gain * gain;
    rest[phase] += gain * values[row];
  }
  const cosines = table().map((_, phase) => Math.cos((2 * Math.PI * phase) / phases));
  const sines = table().map((_, phase) => Math.sin((2 * Math.PI * phase) / phases));

  /** Returns the sum of squares that the harmonic explains, and adds it if that is over `least`. */
  function offer(harmonic: number, least: number): number {
    const wrap = phases - harmonic;
    // Products of the cosine (c), the sine (s) and what is left to explain (y).
    let [cc, cs, ss, cy, sy] = [0, 0, 0, 0, 0];
    for (let phase = 0, at = 0; phase < phases; phase++, at += at < wrap ? harmonic : -wrap) {
      cc += counts[phase] * cosines[at] * cosines[at];
      cs += counts[phase] * cosines[at] * sines[at];
      ss += counts[phase] * sines[at] * sines[at];
      cy += rest[phase] * cosines[at];
      sy += rest[phase] * sines[at];
    }
    // At half a cycle a tick the sine is 0 throughout, and only this keeps the system regular.
    const ridge = 1e-9 * (cc + ss);
    const determinant = (cc + ridge) * (ss + ridge) - cs * cs;
    const onCosine = (cy * (ss + ridge) - sy * cs) / determinant;
    const onSine = (sy * (cc + ridge) - cy * cs) / determinant;
    const explained = onCosine * cy + onSine * sy;
    if (!(explained > least)) return explained;
    for (let phase = 0, at = 0; phase < phases; phase++, at += at < wrap ? harmonic : -wrap) {
      const height = onCosine * cosines[at] + onSine * sines[at];
      heights[phase] += height;
      rest[phase] -= counts[phase] * height;
    }
    return explained;
  }

  const count = Math.min(MOST_HARMONICS, Math.floor(period / 2));
  const price = 2 * (Math.log(count) + TUNING.harmonicMargin);
  const lagOne = Math.max(0, noise.autocorrelation);
  const kept: number[] = [];
  let [merit, strongest, most] = [0, 1, 0];
  for (let harmonic = 1; harmonic <= count; harmonic++) {
    const filter = 1 - 2 * lagOne * Math.cos((2 * Math.PI * harmonic) / period) + lagOne ** 2;
    const background = (noise.variance * (1 - lagOne ** 2)) / filter;
    const explained = offer(harmonic, price * background);
    const excess = explained / background - price;
    if (!(excess > 0)) continue;
    kept.push(harmonic);
    merit += excess;
    if (explained > most) [strongest, most] = [harmonic, explained];
  }
  // Harmonics are not quite orthogonal over a part of a cycle, or across gaps.
  for (const harmonic of [...kept, ...kept]) offer(harmonic, 0);
  return { period, heights, harmonics: kept.length, strongest, merit };
}

/** The waveform's height at each tick, or `shift` ticks later. */
export function unfold({ period, heights }: Waveform, ticks: Int32Array, shift = 0): Float64Array {
  const phases = heights.length;
  const middle = middleTick(ticks) - shift;
  const values = new Float64Array(ticks.length);
  for (let row = 0; row < ticks.length; row++) {
    const turns = (ticks[row] - middle) / period;
    const at = (turns - Math.floor(turns)) * phases;
    const phase = Math.min(phases - 1, Math.floor(at));
    const next = phase + 1 < phases ? heights[phase + 1] : heights[0];
    values[row] = heights[phase] + (at - phase) * (next - heights[phase]);
  }
  return values;
}
