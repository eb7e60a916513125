// Most of a search for changes in variance goes to logarithms, which a table makes quicker.
import { logPair } from "kernel-math";

const CELL_BITS = 9;
const CELLS = 1 << CELL_BITS;
/** For the middle m of each cell of [1, 2): 1 / m, and ln m. */
const TABLE = memory.data(CELLS * 16, 16);
for (let cell = 0; cell < CELLS; cell++) {
  const middle = 1 + (<f64>cell + 0.5) / CELLS;
  const logarithm = f64x2.extract_lane(logPair(f64x2.splat(middle)), 0);
  v128.store(TABLE + (cell << 4), f64x2(1 / middle, logarithm));
}

// Constants stay in memory, because V8 loads a vector faster than it builds one.
/** The series of ln(1 + r) / r, from its highest term. */
const SERIES = memory.data<f64>([0.2, -0.25, 1.0 / 3, -0.5, 1]);
const ONE = memory.data<f64>([1]);
const LN2 = memory.data<f64>([Math.LN2]);
/** 2⁵², whose low bits can hold a biased exponent, and the same plus the bias. */
const CARRIER = memory.data<f64>([4503599627370496.0, 4503599627371519.0]);

/** The natural logarithms of two values of at least 1, to an absolute error of rounding. */
export function quickLogPair(values: v128): v128 {
  const fraction = i64x2.shr_u(i64x2.shl(values, 12), 12);
  const first = v128.load((i32x4.extract_lane(fraction, 1) >> (20 - CELL_BITS)) << 4, TABLE);
  const second = v128.load((i32x4.extract_lane(fraction, 3) >> (20 - CELL_BITS)) << 4, TABLE);
  const one = v128.load64_splat(ONE);
  const inverses = v128.shuffle<f64>(first, second, 0, 2);
  const rest = f64x2.sub(f64x2.mul(v128.or(fraction, one), inverses), one);
  let series = v128.load64_splat(SERIES);
  series = f64x2.add(f64x2.mul(series, rest), v128.load64_splat(SERIES + 8));
  series = f64x2.add(f64x2.mul(series, rest), v128.load64_splat(SERIES + 16));
  series = f64x2.add(f64x2.mul(series, rest), v128.load64_splat(SERIES + 24));
  series = f64x2.add(f64x2.mul(series, rest), v128.load64_splat(SERIES + 32));
  const carried = v128.or(i64x2.shr_u(values, 52), v128.load64_splat(CARRIER));
  const exponent = f64x2.sub(carried, v128.load64_splat(CARRIER + 8));
  const coarse = f64x2.add(
    f64x2.mul(exponent, v128.load64_splat(LN2)),
    v128.shuffle<f64>(first, second, 1, 3),
  );
  return f64x2.add(coarse, f64x2.mul(series, rest));
}
