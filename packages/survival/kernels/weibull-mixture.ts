// The likelihood of the transformation model, two subjects at a time. Matrices are stored by
// column, and `bytes` is the length of a column, a multiple of 16.
import { addPair, expPair, logPair, sumPair } from "kernel-math";

/** Shares below exp(this) times the largest are taken as zero. */
const NEGLIGIBLE: f64 = -50;

/** Sets `out` to the matrix times the coefficients. */
export function combine(
  bytes: usize,
  matrix: usize,
  count: i32,
  coefficients: usize,
  out: usize,
): void {
  memory.fill(out, 0, bytes);
  for (let j = 0; j < count; j++, matrix += bytes) {
    const coefficient = v128.load64_splat(coefficients + (j << 3));
    for (let i: usize = 0; i < bytes; i += 16) {
      addPair(out + i, f64x2.mul(coefficient, v128.load(matrix + i)));
    }
  }
}

/** Sets `out` to the product of each column with the vector. */
export function project(bytes: usize, matrix: usize, count: i32, vector: usize, out: usize): void {
  for (let j = 0; j < count; j++, matrix += bytes) {
    let sum = f64x2.splat(0);
    for (let i: usize = 0; i < bytes; i += 16) {
      sum = f64x2.add(sum, f64x2.mul(v128.load(vector + i), v128.load(matrix + i)));
    }
    store<f64>(out + (j << 3), sumPair(sum));
  }
}

/**
 * Returns the log-likelihood, and overwrites H and H' (which are the two columns of `transform`) and
 * the linear predictor with its derivatives by them. `status` holds the events, and then 1 for
 * each real subject. A component has 4 numbers in `components`: ln p, ψ, ln ψ and ln ν. It gets 3
 * pairs in `sums`, which add up to its total share and the derivatives by ln ψ and ln ν.
 */
export function likelihood(
  bytes: usize,
  transform: usize,
  predictor: usize,
  status: usize,
  components: usize,
  count: i32,
  scratch: usize,
  sums: usize,
): f64 {
  const tiny = f64x2.splat(1e-300);
  const negligible = f64x2.splat(NEGLIGIBLE);
  let total = f64x2.splat(0);
  memory.fill(sums, 0, 48 * count);
  for (let i: usize = 0; i < bytes; i += 16) {
    const event = v128.load(status + i);
    const height = f64x2.pmax(v128.load(transform + i), tiny);
    const rise = f64x2.pmax(v128.load(transform + bytes + i), tiny);
    const residual = f64x2.sub(logPair(height), v128.load(predictor + i));

    let largest = f64x2.splat(-Infinity);
    for (let l = 0, at = scratch, own = components; l < count; l++, at += 48, own += 32) {
      const centred = f64x2.sub(residual, v128.load64_splat(own, 24));
      const power = f64x2.pmin(f64x2.mul(v128.load64_splat(own, 8), centred), f64x2.splat(700));
      const hazard = inline.always(expPair(f64x2.pmax(power, f64x2.splat(-100))));
      const ofEvent = f64x2.mul(event, f64x2.add(v128.load64_splat(own, 16), power));
      const term = f64x2.add(f64x2.sub(v128.load64_splat(own), hazard), ofEvent);
      largest = f64x2.pmax(largest, term);
      v128.store(at, term);
      v128.store(at, power, 16);
      v128.store(at, f64x2.sub(event, hazard), 32);
    }
    let mass = f64x2.splat(0);
    for (let l = 0, at = scratch; l < count; l++, at += 48) {
      const below = f64x2.sub(v128.load(at), largest);
      const share = v128.and(
        inline.always(expPair(f64x2.pmax(below, negligible))),
        f64x2.gt(below, negligible),
      );
      mass = f64x2.add(mass, share);
      v128.store(at, share);
    }
    const isReal = v128.load(status + bytes + i);
    const factor = f64x2.div(isReal, mass);
    let pull = f64x2.splat(0);
    for (let l = 0; l < count; l++) {
      const at = scratch + 48 * l;
      const out = sums + 48 * l;
      const share = f64x2.mul(v128.load(at), factor);
      const excess = f64x2.mul(share, v128.load(at, 32));
      const byScale = f64x2.mul(excess, v128.load64_splat(components + 32 * l, 8));
      addPair(out, share);
      addPair(out + 16, f64x2.add(f64x2.mul(share, event), f64x2.mul(excess, v128.load(at, 16))));
      addPair(out + 32, f64x2.neg(byScale));
      pull = f64x2.add(pull, byScale);
    }
    const jacobian = f64x2.mul(event, logPair(f64x2.div(rise, height)));
    total = f64x2.add(
      total,
      f64x2.add(f64x2.mul(isReal, f64x2.add(largest, logPair(mass))), jacobian),
    );
    v128.store(transform + i, f64x2.div(f64x2.sub(pull, event), height));
    v128.store(transform + bytes + i, f64x2.div(event, rise));
    v128.store(predictor + i, f64x2.neg(pull));
  }
  return sumPair(total);
}
