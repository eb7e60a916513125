// Two logarithms or exponentials at a time, to within a few units in the last place.

const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
/** Adding this leaves a small whole number in the low bits of a double. */
const SHIFTER: f64 = 6755399441055744.0;

/** One step of Horner's rule. */
export function step(sum: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, x), f64x2.splat(coefficient));
}

/** For positive normal numbers: 2^k·m with m near 1, and ln m = 2 atanh((m − 1)/(m + 1)). */
export function logPair(x: v128): v128 {
  const sqrtHalf = i64x2.splat(0x3fe6a09e667f3bcd);
  const power = i64x2.shr_s(i64x2.sub(x, sqrtHalf), 52);
  const mantissa = i64x2.sub(x, i64x2.shl(power, 52));
  const shifter = f64x2.splat(SHIFTER);
  const exponent = f64x2.sub(i64x2.add(shifter, power), shifter);
  const one = f64x2.splat(1);
  const ratio = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(ratio, ratio);
  const fourth = f64x2.mul(square, square);
  // Even and odd terms go side by side, which halves the chain of dependent operations.
  let even = step(f64x2.splat(2.0 / 17), fourth, 2.0 / 13);
  let odd = step(f64x2.splat(2.0 / 19), fourth, 2.0 / 15);
  even = step(step(step(even, fourth, 2.0 / 9), fourth, 2.0 / 5), fourth, 2);
  odd = step(step(step(odd, fourth, 2.0 / 11), fourth, 2.0 / 7), fourth, 2.0 / 3);
  const series = f64x2.mul(ratio, f64x2.add(even, f64x2.mul(odd, square)));
  return f64x2.add(series, f64x2.mul(exponent, f64x2.splat(Math.LN2)));
}

/** For x from −700 to 700: 2^k·exp(rest), with a Taylor series for the small rest. */
export function expPair(x: v128): v128 {
  const shifter = f64x2.splat(SHIFTER);
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), shifter);
  const power = f64x2.sub(shifted, shifter);
  const coarse = f64x2.sub(x, f64x2.mul(power, f64x2.splat(LN2_HIGH)));
  const rest = f64x2.sub(coarse, f64x2.mul(power, f64x2.splat(LN2_LOW)));
  const square = f64x2.mul(rest, rest);
  let even = step(f64x2.splat(1.0 / 479001600), square, 1.0 / 3628800);
  let odd = step(f64x2.splat(1.0 / 39916800), square, 1.0 / 362880);
  even = step(step(step(even, square, 1.0 / 40320), square, 1.0 / 720), square, 1.0 / 24);
  odd = step(step(step(odd, square, 1.0 / 5040), square, 1.0 / 120), square, 1.0 / 6);
  even = step(step(even, square, 0.5), square, 1);
  odd = step(odd, square, 1);
  return i64x2.add(f64x2.add(even, f64x2.mul(odd, rest)), i64x2.shl(shifted, 52));
}
