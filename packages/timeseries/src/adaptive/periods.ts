import { fft, inverseFft, nextPowerOfTwo } from "@breakline/core-linalg/internal";
import { median, quantile } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";

/** A cycle is learnt once it has come round this often. */
export const FEWEST_CYCLES = 2.2;
const PEAKS = 3;

/** The differences between the means of neighbouring blocks, which keep a cycle and lose a drift. */
export function blockDifferences(values: Float64Array, length: number): Float64Array {
  const sums = prefixSums(values);
  const differences = new Float64Array(Math.max(0, values.length - 2 * length + 1));
  for (let i = 0; i < differences.length; i++)
    differences[i] = (sums[i + 2 * length] - 2 * sums[i + length] + sums[i]) / length;
  return differences;
}

/** By lag in rows, so that missing rows do not shift it. Steps and spikes are clipped first. */
function autocorrelations(
  values: Float64Array,
  rows: readonly number[],
  lags: number,
): Float64Array {
  const count = values.length;
  const centre = median(values);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) distances[i] = Math.abs(values[i] - centre);
  const reach = quantile(distances, 0.99) || Infinity;
  const clip = (value: number): number => Math.max(-reach, Math.min(reach, value - centre));
  let mean = 0;
  for (let i = 0; i < count; i++) mean += clip(values[i]) / count;

  const span = Math.min(rows[count - 1] - rows[0] + 1, 4 * lags);
  const first = rows[count - 1] - span + 1;
  const size = nextPowerOfTwo(span + lags);
  const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0; i < count; i++)
    if (rows[i] >= first) real[rows[i] - first] = clip(values[i]) - mean;
  fft(real, imaginary);
  for (let i = 0; i < size; i++) real[i] = real[i] ** 2 + imaginary[i] ** 2;
  imaginary.fill(0);
  inverseFft(real, imaginary);
  return real.slice(0, lags + 1).map((product) => product / real[0]);
}

/** The lag of the highest point of each positive stretch after the first, the highest first. */
function peakLags(correlations: Float64Array, least: number): number[] {
  const peaks: number[] = [];
  let peak = 0;
  for (
    let lag = correlations.findIndex((each) => each < 0);
    lag > 0 && lag < correlations.length;
    lag++
  ) {
    if (correlations[lag] > (peak > 0 ? correlations[peak] : least)) peak = lag;
    if (peak === 0 || (correlations[lag] > 0 && lag < correlations.length - 1)) continue;
    peaks.push(peak);
    peak = 0;
  }
  return peaks.sort((a, b) => correlations[b] - correlations[a]);
}

/** The lag near `lag` at whose multiples the correlation is highest: an error in it grows with each. */
function sharpen(correlations: Float64Array, lag: number): number {
  const reach = Math.ceil(lag / 20);
  const multiples = Math.floor((correlations.length - 1) / (lag + reach));
  let best = { lag, total: -Infinity };
  for (let near = Math.max(2, lag - reach); near <= lag + reach && multiples > 0; near++) {
    let total = 0;
    for (let times = 1; times <= multiples; times++) total += correlations[times * near];
    if (total > best.total) best = { lag: near, total };
  }
  return best.lag;
}

/** Periods, in rows, that are worth a try. Short blocks show short cycles, and long blocks long ones. */
export function candidatePeriods(values: Float64Array, rows: readonly number[]): number[] {
  const span = Math.min(rows[rows.length - 1] - rows[0] + 1, 2 * values.length);
  const longest = Math.floor(span / FEWEST_CYCLES);
  return [1, 16]
    .filter((length) => values.length >= 8 * length)
    .flatMap((length) => {
      const correlations = autocorrelations(
        blockDifferences(values, length),
        rows,
        Math.floor(0.7 * span),
      );
      const least = Math.min(0.3, 3.5 * Math.sqrt(length / values.length));
      const peaks = peakLags(correlations, least).filter((lag) => lag <= longest);
      return peaks.slice(0, PEAKS).map((lag) => sharpen(correlations, lag));
    })
    .filter((period) => period <= longest);
}
