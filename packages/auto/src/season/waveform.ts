import type { Noise } from "../fit/rows.js";
import { sampledRow, sampleOf } from "../sample.js";
import { TUNING } from "../tuning.js";

/** A whole period up to this long has a phase for each tick. Others are cut into at most this many. */
const MOST_PHASES = 2048;
const MOST_HARMONICS = 200;
/** After this many harmonics in a row that are mere noise, no higher one is tried. */
const MOST_IDLE_HARMONICS = 32;

/** Values that may repeat. */
export interface Timeline {
  readonly values: Float64Array;
  readonly ticks: Int32Array;
  /** What a waveform would leave of them. */
  readonly noise: Noise;
  /** The cycle's size at each row, where that varies. */
  readonly gains?: Float64Array;
  /** The share of the series' rows that these are, where they are a sample. */
  readonly share?: number;
}

/** A long timeline says no more of a waveform than a sample of its rows does. */
export function thinned({ values, ticks, noise, gains }: Timeline): Timeline {
  const sample = sampleOf(values);
  const share = sample.length / values.length;
  const own =
    share < 1
      ? new Int32Array(sample.length).map((_, i) => ticks[sampledRow(i, ticks.length)])
      : ticks;
  return { values: sample, ticks: own, noise, gains: gains && sampleOf(gains), share };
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
export function fitWaveform(timeline: Timeline, period: number): Waveform {
  const { values, ticks, noise, gains, share = 1 } = timeline;
  const isWhole = Number.isInteger(period) && period <= MOST_PHASES;
  const phases = isWhole ? period : Math.min(MOST_PHASES, Math.max(128, Math.ceil(4 * period)));
  const table = (): Float64Array => new Float64Array(phases);
  const [counts, rest, heights, cosines, sines] = [table(), table(), table(), table(), table()];
  const middle = middleTick(ticks);
  for (let row = 0; row < values.length; row++) {
    const turns = (ticks[row] - middle) / period + 0.5 / phases;
    const phase = Math.min(phases - 1, Math.floor((turns - Math.floor(turns)) * phases));
    const gain = gains ? gains[row] : 1;
    counts[phase] += gain * gain;
    rest[phase] += gain * values[row];
  }
  const stepCosine = Math.cos((2 * Math.PI) / phases);
  const stepSine = Math.sin((2 * Math.PI) / phases);
  cosines[0] = 1;
  for (let phase = 1; phase < phases; phase++) {
    cosines[phase] = cosines[phase - 1] * stepCosine - sines[phase - 1] * stepSine;
    sines[phase] = sines[phase - 1] * stepCosine + cosines[phase - 1] * stepSine;
  }

  /** Returns the sum of squares that the harmonic explains, and adds it if that is over `least`. */
  function offer(harmonic: number, least: number): number {
    const wrap = phases - harmonic;
    // Products of the cosine (c), the sine (s) and what is left to explain (y).
    let cc = 0;
    let cs = 0;
    let ss = 0;
    let cy = 0;
    let sy = 0;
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
    if (harmonic > (kept.at(-1) ?? 0) + MOST_IDLE_HARMONICS) break;
    const filter = 1 - 2 * lagOne * Math.cos((2 * Math.PI * harmonic) / period) + lagOne ** 2;
    // The further apart sampled rows lie, the whiter their noise is.
    const background = noise.variance * (1 + share * ((1 - lagOne ** 2) / filter - 1));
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

/** The waveform's height this many ticks after the middle one. */
export function heightAfter({ period, heights }: Waveform, ticks: number): number {
  const turns = ticks / period;
  const at = (turns - Math.floor(turns)) * heights.length;
  const phase = Math.min(heights.length - 1, Math.floor(at));
  const next = phase + 1 < heights.length ? heights[phase + 1] : heights[0];
  return heights[phase] + (at - phase) * (next - heights[phase]);
}

/** The waveform's height at each tick, or `shift` ticks later. */
export function unfold(waveform: Waveform, ticks: Int32Array, shift = 0): Float64Array {
  const middle = middleTick(ticks) - shift;
  const values = new Float64Array(ticks.length);
  for (let row = 0; row < ticks.length; row++)
    values[row] = heightAfter(waveform, ticks[row] - middle);
  return values;
}
