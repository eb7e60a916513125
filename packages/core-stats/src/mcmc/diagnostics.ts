// After Vehtari, Gelman, Simpson, Carpenter and Bürkner, "Rank-normalization, folding, and
// localization: an improved R-hat for assessing convergence of MCMC". The draws are used as they
// are, without ranks, because counts of changes are mostly ties.
import { mean, standardDeviation } from "../moments.js";

/** The draws of one quantity, chain by chain. Longer chains are cut to the shortest. */
export type Chains = readonly ArrayLike<number>[];

export interface ChainDiagnostics {
  /** Near 1 where the chains agree with each other and with themselves. */
  readonly rHat: number;
  /** How many independent draws would estimate the mean as well. */
  readonly effectiveSampleSize: number;
}

interface Halves {
  readonly centred: readonly Float64Array[];
  readonly length: number;
  /** The mean variance within a half. */
  readonly within: number;
  /** The estimate of the posterior variance, which counts the spread between halves too. */
  readonly overall: number;
}

/** Splitting makes a drift within one chain look like a disagreement between two. */
function splitInHalves(chains: Chains): Halves {
  const shortest = Math.min(...chains.map(({ length }) => length));
  if (chains.length === 0 || shortest < 4) {
    throw new RangeError("Diagnostics need a chain, and at least 4 draws in each.");
  }
  const length = shortest >> 1;
  // A common origin makes a quantity that never moves exactly zero.
  const origin = chains[0][0];
  const halves = chains.flatMap((chain) => {
    const draws = new Float64Array(chain).map((draw) => draw - origin);
    return [draws.subarray(0, length), draws.subarray(shortest - length, shortest)];
  });
  const means = halves.map(mean);
  const within = mean(halves.map((half) => standardDeviation(half) ** 2));
  return {
    centred: halves.map((half, i) => half.map((draw) => draw - means[i])),
    length,
    within,
    overall: (within * (length - 1)) / length + standardDeviation(means) ** 2,
  };
}

/** Split R-hat: 1 where all draws are equal, and Infinity where chains are stuck apart. */
export function splitRHat(chains: Chains): number {
  const { within, overall } = splitInHalves(chains);
  return overall === 0 ? 1 : Math.sqrt(overall / within);
}

function autocorrelation({ centred, length, within, overall }: Halves, lag: number): number {
  if (lag === 0) return 1;
  let products = 0;
  for (const half of centred) {
    for (let i = lag; i < length; i++) products += half[i] * half[i - lag];
  }
  return 1 - (within - products / (centred.length * length)) / overall;
}

/** Chains that disagree stay correlated at every lag; the rest of their sum is extrapolated. */
const MOST_LAGS = 2000;

/** By Geyer's initial monotone sequence. It is the number of draws where all are equal. */
export function effectiveSampleSize(chains: Chains): number {
  const halves = splitInHalves(chains);
  const draws = halves.centred.length * halves.length;
  if (halves.overall === 0) return draws;
  let total = 0;
  let pair = Infinity;
  for (let lag = 0; lag + 1 < halves.length; lag += 2) {
    if (lag < MOST_LAGS) {
      pair = Math.min(pair, autocorrelation(halves, lag) + autocorrelation(halves, lag + 1));
    }
    if (pair <= 0) break;
    total += pair;
  }
  return draws / Math.max(2 * total - 1, 1 / Math.log10(Math.max(10, draws)));
}

export function diagnoseChains(chains: Chains): ChainDiagnostics {
  return { rHat: splitRHat(chains), effectiveSampleSize: effectiveSampleSize(chains) };
}
