function hornerStep(sum: v128, x: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, x), f64x2.splat(coefficient));
}

/** eˣ in both lanes, for |x| ≤ 700, as 2ᵏ times a Taylor series in the remainder. */
export function exponential(x: v128): v128 {
  // Adding 1.5 × 2⁵² rounds to a whole number and leaves it in the low bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(1.4426950408889634)), rounder);
  const k = f64x2.sub(shifted, rounder);
  const coarse = f64x2.sub(x, f64x2.mul(k, f64x2.splat(0.6931471803691238)));
  const rest = f64x2.sub(coarse, f64x2.mul(k, f64x2.splat(1.9082149292705877e-10)));
  const square = f64x2.mul(rest, rest);
  let even = hornerStep(f64x2.splat(1.0 / 479001600), square, 1.0 / 3628800);
  let odd = hornerStep(f64x2.splat(1.0 / 39916800), square, 1.0 / 362880);
  even = hornerStep(hornerStep(even, square, 1.0 / 40320), square, 1.0 / 720);
  odd = hornerStep(hornerStep(odd, square, 1.0 / 5040), square, 1.0 / 120);
  even = hornerStep(hornerStep(even, square, 1.0 / 24), square, 0.5);
  odd = hornerStep(hornerStep(odd, square, 1.0 / 6), square, 1);
  const series = f64x2.add(hornerStep(even, square, 1), f64x2.mul(odd, rest));
  return i64x2.add(series, i64x2.shl(shifted, 52));
}
