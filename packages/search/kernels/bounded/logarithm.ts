const SQRT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
const TWO_TO_52_BITS: i64 = 0x4330000000000000;

function horner(sum: v128, square: v128, coefficient: f64): v128 {
  return f64x2.add(f64x2.mul(sum, square), f64x2.splat(coefficient));
}

/**
 * The natural logarithms of two values of at least 1, to rounding error. With value = 2ᵉ·m and
 * m between √½ and √2, ln m is 2 atanh((m − 1) / (m + 1)), whose series converges quickly.
 */
export function logPair(values: v128): v128 {
  const exponent = i64x2.shr_u(i64x2.sub(values, i64x2.splat(SQRT_HALF_BITS)), 52);
  const mantissa = i64x2.sub(values, i64x2.shl(exponent, 52));
  const one = f64x2.splat(1);
  const ratio = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(ratio, ratio);
  let series = horner(f64x2.splat(2.0 / 19), square, 2.0 / 17);
  series = horner(horner(series, square, 2.0 / 15), square, 2.0 / 13);
  series = horner(horner(series, square, 2.0 / 11), square, 2.0 / 9);
  series = horner(horner(series, square, 2.0 / 7), square, 2.0 / 5);
  series = horner(horner(series, square, 2.0 / 3), square, 2.0);
  const magic = i64x2.splat(TWO_TO_52_BITS);
  const power = f64x2.sub(v128.or(exponent, magic), magic);
  return f64x2.add(f64x2.mul(power, f64x2.splat(Math.LN2)), f64x2.mul(ratio, series));
}
