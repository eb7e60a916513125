import { nextPowerOfTwo, powerSpectrum } from "@breakline/core-linalg/internal";
import { median } from "@breakline/core-stats";
import { measureNoise } from "../fit/rows.js";
import { TUNING } from "../tuning.js";

/** Up to this length the transform is padded to twice the series, which places peaks better. */
const MOST_PADDED = 2 ** 16;
/** The power about a peak is a median over at most this many independent frequencies a side. */
const BAND = 16;
/** The fewest cycles in the series that can be told from a trend. */
export const FEWEST_CYCLES = 2;
const PEAKS_TRIED = 24;

/** A long series is first searched in three excerpts of this many rows, and in blocks. */
const GLANCE = 2 ** 12;
const MOST_BLOCK = 32;

/**
 * The period, in ticks, of the strongest narrow peak that noise does not explain, and that repeats
 * at least `fewest` times.
 */
export function peakPeriod(
  centred: Float64Array,
  ticks: Int32Array,
  fewest = FEWEST_CYCLES,
): number | undefined {
  const rows = centred.length;
  if (rows <= 4 * GLANCE) return peakIn(centred, ticks, fewest);
  // Blocks show the long cycles. Short ones need the whole transform, if excerpts show any.
  const block = Math.min(MOST_BLOCK, Math.ceil((ticks[rows - 1] + 1) / (2 * GLANCE)));
  const hasShortCycle = [0, (rows - GLANCE) >> 1, rows - GLANCE].some((start) => {
    const end = start + GLANCE;
    return peakIn(centred.subarray(start, end), ticks.subarray(start, end), GLANCE / 8 / block);
  });
  if (hasShortCycle) return peakIn(centred, ticks, fewest);
  const totals = blockTotals(centred, ticks, block);
  const inBlocks = peakIn(
    totals,
    new Int32Array(totals.length).map((_, i) => i),
    fewest,
  );
  return inBlocks && block * inBlocks;
}

function whitened(
  centred: Float64Array,
  ticks: Int32Array,
  lagOne: number,
  size: number,
): Float64Array {
  const result = new Float64Array(size);
  for (let row = 1; row < centred.length; row++) {
    result[ticks[row] - ticks[0]] = centred[row] - lagOne * centred[row - 1];
  }
  return result;
}

function blockTotals(values: Float64Array, ticks: Int32Array, block: number): Float64Array {
  const totals = new Float64Array(Math.floor(ticks[ticks.length - 1] / block) + 1);
  for (let row = 0; row < values.length; row++) totals[(ticks[row] / block) | 0] += values[row];
  return totals;
}

/** Adds the bins of `[from, to)` that are over `least` and over both their neighbours. */
function addPeaks(
  power: Float64Array,
  from: number,
  to: number,
  least: number,
  peaks: number[],
): void {
  for (let bin = from; bin < to; bin++) {
    if (power[bin] <= least) continue;
    if (power[bin] > Math.max(power[bin - 1], power[bin + 1] ?? 0)) peaks.push(bin);
  }
}

function peakIn(centred: Float64Array, ticks: Int32Array, fewest: number): number | undefined {
  const span = ticks[ticks.length - 1] - ticks[0] + 1;
  const size = nextPowerOfTwo(span) * (span <= MOST_PADDED ? 2 : 1);
  const spacing = size / span;
  // Whitening keeps the power of steps and trends from leaking to all frequencies.
  const lagOne = Math.max(0, measureNoise(centred).autocorrelation);
  const power = powerSpectrum(whitened(centred, ticks, lagOne, size));
  /** The mean power that the median of the bins `[from, to)` implies. */
  function level(from: number, to: number): number {
    const band = power.subarray(Math.max(1, Math.round(from)), Math.max(1, Math.round(to)));
    return band.length > 0 ? median(band) / Math.LN2 : 0;
  }

  const peaks: number[] = [];
  const threshold = Math.log(span / 2) + TUNING.peakMargin;
  for (let from = 0; from < power.length;) {
    const width = Math.min(BAND ** 2, Math.max(BAND, from / spacing / 2)) * spacing;
    const to = from + 1.5 * width > power.length ? power.length : Math.ceil(from + width);
    const first = Math.max(from, Math.floor(fewest * spacing));
    addPeaks(power, first, to, threshold * level(from, to), peaks);
    from = to;
  }
  const strength = (bin: number): number =>
    power[bin] / (1 - 2 * lagOne * Math.cos((2 * Math.PI * bin) / size) + lagOne ** 2);
  peaks.sort((left, right) => strength(right) - strength(left));
  // Steps and trends make the power fall steeply with frequency, which a band's median misses.
  const bin = peaks.slice(0, PEAKS_TRIED).find((peak) => {
    const reach = Math.min(BAND * spacing, Math.max(3 * spacing, peak / 2));
    const sides = [
      level(peak - reach, peak - spacing + 1),
      level(peak + spacing, peak + reach + 1),
    ];
    return power[peak] > TUNING.peakIsolation * Math.max(...sides);
  });
  if (bin === undefined) return undefined;
  const [below, at, above] = [bin - 1, bin, Math.min(bin + 1, size - bin - 1)].map((each) =>
    Math.sqrt(power[each]),
  );
  return size / (bin + (above - below) / (2 * (2 * at - below - above)));
}
