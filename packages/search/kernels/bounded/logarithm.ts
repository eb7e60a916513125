// Most of a search under a likelihood goes to logarithms, which a table makes quicker.
import { at, logPair } from "kernel-math";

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
/** The series of (ln(1 + r) − r) / r². */
const SERIES = memory.data<f64>([-0.5, 1.0 / 3, -0.25, 0.2]);
export const ONE = memory.data<f64>([1]);
const LN2 = memory.data<f64>([Math.LN2]);
/** 2⁵², whose low bits can hold a biased exponent, and the same plus the bias. */
const CARRIER = memory.data<f64>([4503599627370496.0, 4503599627371519.0]);

/** The table's entry for the leading bits of a value's fraction. */
function cellOf(value: usize): v128 {
  return v128.load((load<u32>(value, 4) >> (16 - CELL_BITS)) & ((CELLS - 1) << 4), TABLE);
}

/** Replaces positive values by their natural logarithms, to an absolute error of rounding. */
export function takeLogarithms(values: usize, count: i32): void {
  const one = v128.load64_splat(ONE);
  for (let pair = values, limit = at(values, count); pair < limit; pair += 16) {
    const value = v128.load(pair);
    const first = inline.always(cellOf(pair));
    const second = inline.always(cellOf(pair + 8));
    const mantissa = v128.or(i64x2.shr_u(i64x2.shl(value, 12), 12), one);
    const rest = f64x2.sub(f64x2.mul(mantissa, v128.shuffle<f64>(first, second, 0, 2)), one);
    const square = f64x2.mul(rest, rest);
    const lower = f64x2.add(
      v128.load64_splat(SERIES),
      f64x2.mul(rest, v128.load64_splat(SERIES + 8)),
    );
    const upper = f64x2.add(
      v128.load64_splat(SERIES + 16),
      f64x2.mul(rest, v128.load64_splat(SERIES + 24)),
    );
    const series = f64x2.mul(square, f64x2.add(lower, f64x2.mul(square, upper)));
    const carried = v128.or(i64x2.shr_u(value, 52), v128.load64_splat(CARRIER));
    const exponent = f64x2.sub(carried, v128.load64_splat(CARRIER + 8));
    const coarse = f64x2.add(
      f64x2.mul(exponent, v128.load64_splat(LN2)),
      v128.shuffle<f64>(first, second, 1, 3),
    );
    v128.store(pair, f64x2.add(f64x2.add(coarse, rest), series));
  }
}
