import type { Spectrum } from "./spectrum.js";

/** A whole period up to this long has a phase for each tick. Others are cut into this many. */
const MOST_PHASES = 2048;
const FEWEST_PHASES = 256;
const MOST_HARMONICS = 200;
/** A harmonic is kept where its power is this far above ln(harmonics) times the background's. */
const HARMONIC_MARGIN = 3;

/** Values on a grid of ticks, with the spectrum of their noise. */
export interface Timeline {
  readonly values: Float64Array;
  readonly ticks: Int32Array;
  readonly spectrum: Spectrum;
}

/** The shape of one cycle. */
export interface Waveform {
  /** In ticks. */
  readonly period: number;
  /** At evenly spaced phases, the first of which is that of the middle tick. */
  readonly heights: Float64Array;
  readonly harmonics: number;
  /** By how much the harmonics' power exceeds what they must have, in units of the background. */
  readonly merit: number;
}

/** The rows in each phase of a cycle, and their total. */
export interface Folded {
  readonly counts: Float64Array;
  readonly sums: Float64Array;
}

/** Phases are counted from here, so that an error in the period does not shift them on average. */
export function middleTick(ticks: Int32Array): number {
  return ticks[ticks.length - 1] >> 1;
}

export function fold({ values, ticks }: Timeline, period: number, phases: number): Folded {
  const counts = new Float64Array(phases);
  const sums = new Float64Array(phases);
  const middle = middleTick(ticks);
  for (let row = 0; row < values.length; row++) {
    const turns = (ticks[row] - middle) / period + 0.5 / phases;
    const phase = Math.min(phases - 1, Math.floor((turns - Math.floor(turns)) * phases));
    counts[phase]++;
    sums[phase] += values[row];
  }
  return { counts, sums };
}

/** Fits harmonics to folded values one at a time, each to what the others leave. */
export class HarmonicFit {
  readonly heights: Float64Array;
  private readonly folded: Folded;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(folded: Folded) {
    const phases = folded.counts.length;
    this.folded = folded;
    this.heights = new Float64Array(phases);
    this.cosines = new Float64Array(phases);
    this.sines = new Float64Array(phases);
    for (let phase = 0; phase < phases; phase++) {
      this.cosines[phase] = Math.cos((2 * Math.PI * phase) / phases);
      this.sines[phase] = Math.sin((2 * Math.PI * phase) / phases);
    }
  }

  /** Returns the sum of squares that the harmonic explains, and adds it if that is over `least`. */
  offer(harmonic: number, least: number): number {
    const { cosines, sines, heights } = this;
    const { counts, sums } = this.folded;
    const phases = heights.length;
    // Products of the cosine (c), the sine (s) and what is left to explain (y).
    let [cc, cs, ss, cy, sy] = [0, 0, 0, 0, 0];
    for (let phase = 0, at = 0; phase < phases; phase++, at = (at + harmonic) % phases) {
      const rest = sums[phase] - counts[phase] * heights[phase];
      cc += counts[phase] * cosines[at] * cosines[at];
      cs += counts[phase] * cosines[at] * sines[at];
      ss += counts[phase] * sines[at] * sines[at];
      cy += rest * cosines[at];
      sy += rest * sines[at];
    }
    // At half a cycle a tick the sine is 0 throughout, and only this keeps the system regular.
    const ridge = 1e-9 * (cc + ss);
    const determinant = (cc + ridge) * (ss + ridge) - cs * cs;
    const onCosine = (cy * (ss + ridge) - sy * cs) / determinant;
    const onSine = (sy * (cc + ridge) - cy * cs) / determinant;
    const explained = onCosine * cy + onSine * sy;
    if (!(explained > least)) return explained;
    for (let phase = 0, at = 0; phase < phases; phase++, at = (at + harmonic) % phases) {
      heights[phase] += onCosine * cosines[at] + onSine * sines[at];
    }
    return explained;
  }
}

function phasesFor(period: number): number {
  if (Number.isInteger(period) && period <= MOST_PHASES) return period;
  return Math.min(MOST_PHASES, Math.max(FEWEST_PHASES, Math.ceil(8 * period)));
}

/** The harmonics of `period` that stand out from the noise. */
export function fitWaveform(timeline: Timeline, period: number): Waveform {
  const fit = new HarmonicFit(fold(timeline, period, phasesFor(period)));
  const count = Math.min(MOST_HARMONICS, Math.floor(period / 2));
  const threshold = Math.log(count) + HARMONIC_MARGIN;
  const kept: number[] = [];
  let merit = 0;
  for (let harmonic = 1; harmonic <= count; harmonic++) {
    const byChance = 2 * timeline.spectrum.background(harmonic / period);
    const excess = fit.offer(harmonic, threshold * byChance) / byChance - threshold;
    if (!(excess > 0)) continue;
    kept.push(harmonic);
    merit += excess;
  }
  // Harmonics are not quite orthogonal over a part of a cycle, or across gaps.
  for (const harmonic of [...kept, ...kept]) fit.offer(harmonic, 0);
  return { period, heights: fit.heights, harmonics: kept.length, merit };
}

/** Writes the waveform's height at each tick, or `shift` ticks later, to `out`. */
export function unfold(waveform: Waveform, ticks: Int32Array, out: Float64Array, shift = 0): void {
  const { period, heights } = waveform;
  const phases = heights.length;
  const middle = middleTick(ticks) - shift;
  for (let row = 0; row < ticks.length; row++) {
    const turns = (ticks[row] - middle) / period;
    const at = (turns - Math.floor(turns)) * phases;
    const phase = Math.min(phases - 1, Math.floor(at));
    const next = phase + 1 < phases ? heights[phase + 1] : heights[0];
    out[row] = heights[phase] + (at - phase) * (next - heights[phase]);
  }
}
