import { meanAndSd } from "@breakline/core";
import { fitLine, standardise } from "@breakline/core-stats";
import { backfit, type Estimate } from "./backfit.js";
import { isRunOfRegimes } from "./regimes.js";
import { FEWEST_CYCLES, Spectrum } from "./spectrum.js";
import { fitWaveform, unfold, type Timeline, type Waveform } from "./waveform.js";

const FEWEST_ROWS = 16;
const LONG_SPAN = 50_000;
const TABLE_PRECISION = 1e-3;
const MOST_PERIODS = 3;
/** The strongest peak may be any harmonic up to this one: a day is the seventh of a week. */
const HIGHEST_HARMONIC = 7;
/** The extra merit that a longer period needs. */
const LONGER_PERIOD_PRICE = 5;
/** A period within this many standard errors of a whole number is that number. */
const WHOLE_WITHIN = 5;

/** The repeating part of a column. */
export interface Season {
  /** In ticks. */
  readonly periods: readonly number[];
  /** For each row, in the column's units. */
  readonly values: Float64Array;
  /** How far they may be off even without noise, since a waveform is a table. */
  readonly precision: number;
  readonly parameterCount: number;
  /** How often the longest period fits into the series. */
  readonly cycles: number;
}

/** The multiple of the peak's period that explains most, made whole where it may be. */
function fundamentalPeriod(
  timeline: Timeline,
  { period, relativeError }: Estimate,
  span: number,
): number {
  let best = { period, merit: -Infinity };
  for (let multiple = 1; multiple <= HIGHEST_HARMONIC; multiple++) {
    const exact = multiple * period;
    if (multiple > 1 && span / exact < FEWEST_CYCLES + 1) break;
    const whole = Math.round(exact);
    const isWhole = Math.abs(whole / exact - 1) < WHOLE_WITHIN * relativeError + 1e-7;
    // The exact period is what is compared, so that rounding gives no multiple an advantage.
    const merit = fitWaveform(timeline, exact).merit;
    if (merit > 1.001 * best.merit + LONGER_PERIOD_PRICE) {
      best = { period: isWhole ? whole : exact, merit };
    }
  }
  return best.period;
}

function nextWaveform(timeline: Timeline, span: number): Waveform | undefined {
  const frequency = timeline.spectrum.strongestPeak();
  if (frequency === undefined) return undefined;
  // Asking early as well spares a run of steps the fitting of a cycle.
  if (span > LONG_SPAN && isRunOfRegimes(timeline, 1 / frequency)) return undefined;
  const rough = backfit(timeline, 1 / frequency, false);
  const period = fundamentalPeriod(timeline, rough, span);
  if (isRunOfRegimes(timeline, period)) return undefined;
  return period === rough.period ? rough : backfit(timeline, period, Number.isInteger(period));
}

/** Fits the given period, or else up to three that it finds. Undefined where nothing repeats. */
export function fitSeason(
  column: Float64Array,
  ticks: Int32Array,
  givenPeriod: number | undefined,
  tick: () => void,
): Season | undefined {
  const rows = column.length;
  if (givenPeriod === undefined && rows < FEWEST_ROWS) return undefined;
  const span = ticks[rows - 1] + 1;
  const { values, scale } = standardise(column);
  const { level, slope } = fitLine(values, new Float64Array(ticks));
  for (let row = 0; row < rows; row++) values[row] -= level + slope * ticks[row];

  const waveforms: Waveform[] = [];
  let total: Float64Array | undefined;
  while (waveforms.length < (givenPeriod === undefined ? MOST_PERIODS : 1)) {
    tick();
    const timeline = { values, ticks, spectrum: new Spectrum(values, ticks) };
    const waveform =
      givenPeriod === undefined
        ? nextWaveform(timeline, span)
        : backfit(timeline, givenPeriod, true);
    if (!waveform?.harmonics) break;
    waveforms.push(waveform);
    const cycle = new Float64Array(rows);
    unfold(waveform, ticks, cycle);
    total ??= new Float64Array(rows);
    for (let row = 0; row < rows; row++) {
      values[row] -= cycle[row];
      total[row] += scale * cycle[row];
    }
  }
  if (!total) return undefined;
  const precision = TABLE_PRECISION * meanAndSd(total)[1];
  const periods = [...new Set(waveforms.map(({ period }) => period))];
  const parameterCount = waveforms.reduce((count, { harmonics }) => count + 2 * harmonics + 1, 0);
  return { periods, values: total, precision, parameterCount, cycles: span / Math.max(...periods) };
}
