// Kalman filters for a level that wanders by steps of one variance, seen through noise of variance 1.
// Each cell has a weight and a weighted sum. `bytes` is the length of every array.
import { logPair } from "kernel-math";

/** Sets `out` to the log-likelihoods, up to a constant, at the two variances that it holds. */
export function likelihoodPair(bytes: usize, weights: usize, sums: usize, out: usize): void {
  const step = v128.load(out);
  const one = f64x2.splat(1);
  let variance = f64x2.splat(1 / load<f64>(weights));
  let mean = f64x2.mul(variance, v128.load64_splat(sums));
  let total = f64x2.splat(0);
  for (let at: usize = 8; at < bytes; at += 8) {
    variance = f64x2.add(variance, step);
    if (load<f64>(weights + at) == 0) continue;
    const weight = v128.load64_splat(weights + at);
    const inflation = f64x2.add(one, f64x2.mul(weight, variance));
    const surprise = f64x2.sub(v128.load64_splat(sums + at), f64x2.mul(weight, mean));
    const misfit = f64x2.div(f64x2.mul(surprise, surprise), f64x2.mul(weight, inflation));
    total = f64x2.add(total, f64x2.add(misfit, logPair(inflation)));
    variance = f64x2.div(variance, inflation);
    mean = f64x2.add(mean, f64x2.mul(variance, surprise));
  }
  v128.store(out, f64x2.mul(total, f64x2.splat(-0.5)));
}

/**
 * Estimates each increment under a flat prior, from a filter on each side of it. The first level
 * has a prior about 0 of precision `firstPrecision`. Entry 0 of the results is 0.
 */
export function estimateJumps(
  bytes: usize,
  weights: usize,
  sums: usize,
  step: f64,
  firstPrecision: f64,
  jumps: usize,
  jumpVariances: usize,
): void {
  let precision: f64 = 0;
  let scaledMean: f64 = 0;
  for (let at = bytes - 8; at > 0; at -= 8) {
    const kept = 1 / (1 + step * precision);
    precision = kept * precision + load<f64>(weights + at);
    scaledMean = kept * scaledMean + load<f64>(sums + at);
    store<f64>(jumps + at, scaledMean / precision);
    store<f64>(jumpVariances + at, 1 / precision);
  }
  let variance = 1 / (load<f64>(weights) + firstPrecision);
  let mean = variance * load<f64>(sums);
  for (let at: usize = 8; at < bytes; at += 8) {
    store<f64>(jumps + at, load<f64>(jumps + at) - mean);
    store<f64>(jumpVariances + at, load<f64>(jumpVariances + at) + variance);
    const weight = load<f64>(weights + at);
    variance = (variance + step) / (1 + weight * (variance + step));
    mean += variance * (load<f64>(sums + at) - weight * mean);
  }
}

/** Each jump's log odds of the slab against the spike. It may touch one entry past an odd length. */
export function weighJumps(
  bytes: usize,
  jumps: usize,
  jumpVariances: usize,
  priorLogOdds: f64,
  spikeVariance: f64,
  slabVariance: f64,
  logOdds: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const jump = v128.load(jumps + at);
    const variance = v128.load(jumpVariances + at);
    const spike = f64x2.add(variance, f64x2.splat(spikeVariance));
    const ratio = f64x2.div(spike, f64x2.add(variance, f64x2.splat(slabVariance)));
    const gain = f64x2.mul(f64x2.mul(jump, jump), f64x2.sub(f64x2.splat(1), ratio));
    const twice = f64x2.add(logPair(ratio), f64x2.div(gain, spike));
    const half = f64x2.mul(twice, f64x2.splat(0.5));
    v128.store(logOdds + at, f64x2.add(half, f64x2.splat(priorLogOdds)));
  }
}
