// The update of one variance effect. `bytes` is the length of every array, a multiple of 16.
import { expPair, logPair, sumPair } from "kernel-math";

/** Weights below exp(this) times the largest are taken as zero. */
const NEGLIGIBLE: f64 = -50;

/**
 * Takes the effect out of the residuals. `tails` gets their sums from each cell on, and
 * `logWeights` the constants less half their sums before it. Neither comes from a subtraction,
 * which would lose small sums beside large ones.
 */
export function removeEffect(
  bytes: usize,
  residuals: usize,
  effect: usize,
  constants: usize,
  tails: usize,
  logWeights: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(residuals + at, f64x2.div(v128.load(residuals + at), v128.load(effect + at)));
  }
  let head: f64 = 0;
  let tail: f64 = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    store<f64>(logWeights + at, load<f64>(constants + at) - 0.5 * head);
    head += load<f64>(residuals + at);
    const mirrored = bytes - 8 - at;
    tail += load<f64>(residuals + mirrored);
    store<f64>(tails + mirrored, tail);
  }
}

/** Adds the evidence under a gamma prior, and turns each tail into the factor's estimate there. */
export function addGammaEvidence(
  bytes: usize,
  priorRate: f64,
  shapes: usize,
  numerators: usize,
  tails: usize,
  logWeights: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const half = f64x2.mul(f64x2.splat(0.5), v128.load(tails + at));
    const rate = f64x2.add(f64x2.splat(priorRate), half);
    const term = f64x2.mul(v128.load(shapes + at), logPair(rate));
    v128.store(logWeights + at, f64x2.sub(v128.load(logWeights + at), term));
    v128.store(tails + at, f64x2.div(v128.load(numerators + at), rate));
  }
}

/** Turns log weights into probabilities, and returns the log of their sum. */
export function normalise(bytes: usize, weights: usize): f64 {
  let highest = v128.load(weights);
  for (let at: usize = 16; at < bytes; at += 16) {
    highest = f64x2.pmax(highest, v128.load(weights + at));
  }
  const largest = max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1));
  const cutoff = f64x2.splat(NEGLIGIBLE);
  let totals = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const relative = f64x2.sub(v128.load(weights + at), f64x2.splat(largest));
    let weight = f64x2.gt(relative, cutoff);
    if (v128.any_true(weight)) weight = v128.and(weight, expPair(f64x2.pmax(relative, cutoff)));
    v128.store(weights + at, weight);
    totals = f64x2.add(totals, weight);
  }
  const total = sumPair(totals);
  const scale = f64x2.splat(1 / total);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(weights + at, f64x2.mul(v128.load(weights + at), scale));
  }
  return largest + f64x2.extract_lane(logPair(f64x2.splat(total)), 0);
}

/** Sets the effect to its expectation, puts it back into the residuals, and returns their sum. */
export function restoreEffect(
  bytes: usize,
  probabilities: usize,
  factors: usize,
  effect: usize,
  residuals: usize,
): f64 {
  let later: f64 = 0;
  for (let at = bytes; at > 0;) {
    at -= 8;
    store<f64>(effect + at, later);
    later += load<f64>(probabilities + at);
  }
  let earlier: f64 = 0;
  let total: f64 = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    earlier += load<f64>(probabilities + at) * load<f64>(factors + at);
    const expected = earlier + load<f64>(effect + at);
    const residual = load<f64>(residuals + at) * expected;
    store<f64>(effect + at, expected);
    store<f64>(residuals + at, residual);
    total += residual;
  }
  return total;
}
