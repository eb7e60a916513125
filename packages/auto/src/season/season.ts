import { median } from "@breakline/core-stats";
import { clipOutliers, differences, fitLine } from "@breakline/core-stats/internal";
import { pricesAt, type Rules } from "../fit/criterion.js";
import { smoothOut } from "../fit/curve.js";
import { addDetail, type Draft } from "../fit/draft.js";
import { Outline } from "../fit/outline.js";
import { measureNoise, plus } from "../fit/rows.js";
import { sampleOf } from "../sample.js";
import { TUNING } from "../tuning.js";
import { breakCycle, type CycleBreak } from "./breaks.js";
import { bestWaveform, growCycle, type Cycle } from "./cycle.js";
import { FEWEST_CYCLES, peakPeriod } from "./spectrum.js";
import { fitWaveform, thinned } from "./waveform.js";

const FEWEST_ROWS = 16;
const MOST_CYCLES = 3;
const LONG_ROWS = 5000;
/** The cycle and the level are each fitted to what the other leaves, until that gains little. */
const [FEWEST_ROUNDS, MOST_ROUNDS] = [2, 8];

/** A column with its outliers and cycles taken out, and the changes that it may then have. */
export interface Reading {
  readonly draft: Draft;
  readonly outliers: readonly number[];
  readonly cycles: readonly Cycle[];
  /** The sum of the cycles. */
  readonly season?: Float64Array;
  readonly breaks?: readonly CycleBreak[];
}

export interface Reader {
  /** In the signal's units, outliers and all. */
  readonly values: Float64Array;
  readonly ticks: Int32Array;
  readonly isDated: boolean;
  readonly rules: Rules;
  /** Sketches what the cycles leave. */
  readonly read: (cycles: readonly Cycle[]) => Reading;
}

function detrended({ signal }: Outline, values: Float64Array): Float64Array {
  const { positions } = signal;
  const { level, slope } = fitLine(sampleOf(values), sampleOf(positions));
  const rest = new Float64Array(values.length);
  for (let row = 0; row < rest.length; row++) {
    rest[row] = values[row] - level - slope * (positions[row] - positions[0]);
  }
  return rest;
}

/**
 * Adds a cycle of about the period `rough` to a reading. `start` is what it is first fitted to.
 * Then each cycle and the outline are fitted in turn to what the others leave.
 */
function withCycle(
  { ticks, rules, read }: Reader,
  base: Reading,
  start: Float64Array,
  rough: number,
  isGiven: boolean,
): Reading | undefined {
  const { positions, resolution } = base.draft.outline.signal;
  const cycles = [...base.cycles];
  let [residuals, drivers, reading] = [start, [positions], base];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const left = reading.draft.outline.variance;
    const oldest = round > 0 ? 0 : base.cycles.length;
    for (let i = base.cycles.length; i >= oldest; i--) {
      const { variance, autocorrelation } = measureNoise(residuals);
      const noise = { variance: variance + resolution, autocorrelation };
      const values = round > 0 ? plus(residuals, cycles[i].values) : residuals;
      const sample = thinned({ values, ticks, noise, gains: cycles[i]?.gains });
      const waveform = isGiven
        ? fitWaveform(sample, rough)
        : bestWaveform(sample, cycles[i]?.period ?? rough);
      if (waveform.harmonics === 0) return undefined;
      cycles[i] = growCycle(sample, waveform, ticks, drivers);
      if (i > oldest) residuals = plus(values, cycles[i].values, -1);
    }
    reading = read(cycles);
    const { outline } = reading.draft;
    if (round + 1 >= FEWEST_ROUNDS && outline.variance > 0.9 * left) break;
    residuals = outline.residuals;
    drivers = [positions, plus(outline.signal.values, residuals, -1)];
  }
  return { ...reading, draft: addDetail(reading.draft, rules) };
}

/** The penalised -2 log-likelihood under autoregressive noise, with smooth curves allowed. */
function deviance({ draft, cycles }: Reading, floor: number, rules: Rules): number {
  const { outline, terms } = smoothOut(draft.outline, rules);
  const { rows } = outline.signal;
  const { variance, autocorrelation } = outline.noise;
  const prices = pricesAt(rows, rules);
  const forPeriod = 2 * (Math.log(rows / 2) + TUNING.peakMargin);
  const forCycles = cycles.reduce(
    (total, { harmonics, period }) =>
      total +
      forPeriod +
      2 * harmonics * (Math.log(period / 2 / harmonics) + TUNING.harmonicMargin),
    0,
  );
  const misfit = rows * Math.log(variance * (1 - Math.max(0, autocorrelation) ** 2) + floor);
  return misfit + prices.change * outline.changes + prices.slope * terms + forCycles;
}

/** A person sees changes in levels that take turns, unless they keep the clock's time, or flicker. */
function mayBeRegimes({ changes, signal }: Outline, { isDated }: Reader): boolean {
  const areLong = !isDated && signal.rows / changes >= TUNING.leastRegimeRows;
  return changes > 0 && (changes <= 2 * TUNING.mostRepeatedRegimes || areLong);
}

/** Whether flat levels describe what the cycle does, as in a staircase or regimes that return. */
function isRunOfLevels(base: Reading, rival: Reading, reader: Reader): boolean {
  const { outline } = base.draft;
  const other = rival.draft.outline;
  const { period, harmonics } = rival.cycles[rival.cycles.length - 1];
  const changesARepeat = (outline.changes * period) / reader.ticks[reader.ticks.length - 1];
  const isStaircase = other.lines.every(({ slope }) => slope !== 0) && changesARepeat < 1.5;
  if (changesARepeat < 0.5 || !(isStaircase || mayBeRegimes(outline, reader))) return false;
  const flat = new Outline(outline.signal, outline.changePoints, Infinity);
  const loss = outline.signal.rows * Math.log(flat.variance / other.variance);
  return loss < 4 * harmonics + TUNING.changePrice;
}

/** The usual distance between changes, where most come that far apart, as a saw-tooth's do. */
function evenSpacing({ changePoints }: Outline, ticks: Int32Array): number | undefined {
  const gaps = differences(Float64Array.from(changePoints, (index) => ticks[index]));
  const usual = median(gaps);
  const regular = gaps.filter((gap) => Math.abs(gap - usual) <= 1).length;
  return regular > FEWEST_CYCLES && regular > gaps.length / 2 ? usual : undefined;
}

/** The reading with one more cycle, where that is a better one. */
function betterReading(reader: Reader, base: Reading, clipped: Float64Array): Reading | undefined {
  const { ticks, rules } = reader;
  const { outline } = base.draft;
  function ifBetter(start: Float64Array, rough: number | undefined): Reading | undefined {
    const rival = rough === undefined ? undefined : withCycle(reader, base, start, rough, false);
    if (!rival || isRunOfLevels(base, rival, reader)) return undefined;
    const floor = rival.draft.outline.signal.resolution;
    return deviance(rival, floor, rules) < deviance(base, floor, rules) ? rival : undefined;
  }
  const whole = detrended(outline, base.season ? plus(clipped, base.season, -1) : clipped);
  const strongest = peakPeriod(whole, ticks) ?? evenSpacing(outline, ticks);
  if (strongest === undefined && outline.changes === 0) return undefined;
  const { residuals } = outline;
  // In a long series, levels that stand in for a cycle leave some of it behind.
  const isAccountedFor = (period: number): boolean =>
    residuals.length > LONG_ROWS &&
    outline.terms <= outline.changes / 10 &&
    outline.changes * period < 3 * ticks[ticks.length - 1] &&
    mayBeRegimes(outline, reader) &&
    fitWaveform(thinned({ values: residuals, ticks, noise: outline.noise }), period).merit <
      TUNING.changePrice;
  const better = strongest && !isAccountedFor(strongest) && ifBetter(whole, strongest);
  if (better) return better;
  // Steps and slow swings bury a weak cycle, which then shows in what they leave. But lines also
  // leave a ripple about as long as their segments, which is no cycle.
  return ifBetter(residuals, peakPeriod(residuals, ticks, FEWEST_CYCLES * (outline.changes + 2)));
}

/** The reading with the changes in its newest cycle, if that has any. */
function withBreaks({ ticks, rules, read }: Reader, reading: Reading): Reading {
  const [newest] = reading.cycles.slice(-1);
  const residuals = reading.draft.outline.residuals;
  // A cycle that follows the level has not changed when the level does.
  const relative = (values: Float64Array): Float64Array =>
    newest.followsLevel && reading.draft.outline.changes > 0
      ? values.map((value, row) => value / (newest.gains?.[row] ?? 1))
      : values;
  const timeline = {
    values: plus(residuals, newest.values),
    ticks,
    noise: measureNoise(residuals),
  };
  const broken = breakCycle(timeline, relative(timeline.values), newest, rules);
  if (!broken) return reading;
  const refitted = read(reading.cycles.with(-1, broken.cycle));
  return { ...refitted, draft: addDetail(refitted.draft, rules), breaks: broken.breaks };
}

/** Adds cycles to a plain reading for as long as that makes it better, or else the given one. */
export function addCycles(reader: Reader, plain: Reading, period?: number): Reading {
  const clipped =
    plain.outliers.length > 0 ? clipOutliers(reader.values, TUNING.wildRanges) : reader.values;
  if (period !== undefined) {
    const given = withCycle(reader, plain, detrended(plain.draft.outline, clipped), period, true);
    return given ? withBreaks(reader, given) : plain;
  }
  let best = plain;
  while (best.cycles.length < MOST_CYCLES && clipped.length >= FEWEST_ROWS) {
    const better = betterReading(reader, best, clipped);
    if (!better) break;
    best = withBreaks(reader, better);
    // Fitting a further cycle would fit this one whole again.
    if (best.breaks) break;
  }
  return best;
}
