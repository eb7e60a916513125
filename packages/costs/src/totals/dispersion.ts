// Overdispersion, measured on neighbouring rows so that changes in the rate barely affect it.
import type { Series, Warning } from "@breakline/core";
import { chiSquaredTail } from "@breakline/core-stats";

const MOST_PAIRS = 20_000;
/** No pair counts for more than this squared residual, since it may straddle a change. */
const LARGEST_TERM = 16;
/** The chance of a warning on counts that fit, shared among the columns. */
const LEVEL = 0.002;
/** A variance within this factor of the model's adds few false changes. */
const LEAST_RATIO = 1.15;

/** How the total of two neighbours is shared between them. */
interface Pair {
  /** The squared Pearson residual of the first one's share, with no overdispersion. */
  readonly squared: number;
  /** The total, and 2p(1 − p) for the first one's share p of the trials or exposure. */
  readonly total: number;
  readonly balance: number;
}

function neighbourPairs(counts: Float64Array, sizes?: Float64Array, areTrials = false): Pair[] {
  const pairs: Pair[] = [];
  const stride = Math.ceil(counts.length / MOST_PAIRS);
  for (let row = 1; row < counts.length; row += stride) {
    const total = counts[row - 1] + counts[row];
    const size = sizes ? sizes[row - 1] + sizes[row] : 2;
    const share = sizes ? sizes[row - 1] / size : 0.5;
    // Given the total, the first count is hypergeometric for trials, and binomial otherwise.
    const variance = total * share * (1 - share) * (areTrials ? (size - total) / (size - 1) : 1);
    if (!(variance > 0)) continue;
    const squared = (counts[row - 1] - share * total) ** 2 / variance;
    const events = areTrials ? (total * (size - total)) / size : total;
    pairs.push({ squared, total: events, balance: 2 * share * (1 - share) });
  }
  return pairs;
}

/** The mean squared residual under this dispersion. It is exact for Poisson-gamma pairs of equal size. */
function varianceRatio(pairs: readonly Pair[], dispersion: number, cap = LARGEST_TERM): number {
  let sum = 0;
  for (const { squared, total, balance } of pairs) {
    const inflation = (1 + dispersion * balance * total) / (1 + dispersion * balance);
    sum += Math.min(cap, squared / inflation);
  }
  return sum / pairs.length;
}

/**
 * The α for which counts with mean μ have the variance μ + α μ²; 0 where they are no more variable
 * than Poisson counts. With `areTrials`, α is the variance of the log odds from row to row.
 */
export function estimateDispersion(
  counts: Float64Array,
  sizes?: Float64Array,
  areTrials = false,
): number {
  const pairs = neighbourPairs(counts, sizes, areTrials);
  if (!(varianceRatio(pairs, 0) > 1)) return 0;
  let [low, high] = [1e-16, 1e3];
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    if (varianceRatio(pairs, middle) > 1) low = middle;
    else high = middle;
  }
  return high;
}

/** Warns of the first column that varies more than a Poisson or binomial model allows. */
export function overdispersionWarnings(series: Series, model: string, remedy: string): Warning[] {
  const sizes = (series.trials ?? series.exposure)?.values;
  for (const { name, values } of series.columns) {
    const pairs = neighbourPairs(values, sizes, Boolean(series.trials));
    const ratio = varianceRatio(pairs, 0);
    // Neighbouring pairs overlap, so three are worth two independent ones.
    const degrees = (2 * pairs.length) / 3;
    if (!(ratio > LEAST_RATIO)) continue;
    if (chiSquaredTail(ratio * degrees, degrees) > LEVEL / series.columns.length) continue;
    const times = Number(varianceRatio(pairs, 0, Infinity).toPrecision(2));
    const message = `"${name}" is overdispersed: its variance is about ${times} times that of ${model} counts, so many changes may be false. ${remedy}`;
    return [{ code: "overdispersion", message }];
  }
  return [];
}
