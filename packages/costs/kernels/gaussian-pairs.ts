// Sums of the kernel 2^(−‖x − y‖²) over rectangles of row pairs. Each series has an instance to
// itself, so `bind` can leave its tables here.
let points: usize = 0;
let stride: usize = 0;
let pointBytes: usize = 0;
let rowSums: usize = 0;
let columnSums: usize = 0;

// Constants stay in memory: V8 loads one faster than it builds one.
/** Adding this to a double leaves the nearest whole number, as a biased exponent, in its low bits. */
const ROUNDER = memory.data<f64>([6755399441055744.0 + 1023]);
/** Pairs further apart than this count as this far, which keeps the exponent in range. */
const FURTHEST = memory.data<f64>([1000]);

// A Chebyshev fit of (2^r − 1) / r on [−½, ½], which gives 2^r to 5e-14 and 2^0 exactly.
const SERIES = memory.data<f64>([
  0.6931471805599545, 0.24022650695812262, 0.055504108664584245, 0.009618129159676733,
  0.0013333558216431687, 0.0001540345559311412, 1.525266140324392e-5, 1.3255293185354257e-6,
  1.0208520298315561e-7,
]);

/** `columns` holds `width` columns of `length` values each, padded by 8 beyond the last row. */
export function bind(columns: usize, length: i32, width: i32, byRow: usize, byColumn: usize): void {
  points = columns;
  stride = length << 3;
  pointBytes = stride * width;
  rowSums = byRow;
  columnSums = byColumn;
}

function addSquare(total: v128, left: v128, right: v128): v128 {
  const gap = f64x2.sub(left, right);
  return f64x2.add(total, f64x2.mul(gap, gap));
}

/** The two terms of the series whose coefficients lie at `at`. */
function twoTerms(at: usize, r: v128): v128 {
  return f64x2.add(v128.load64_splat(at), f64x2.mul(v128.load64_splat(at, 8), r));
}

/** 2^(−x). The series is summed in pairs (Estrin's scheme), so that its steps can overlap. */
function decay(x: v128): v128 {
  const capped = f64x2.pmin(x, v128.load64_splat(FURTHEST));
  const rounder = v128.load64_splat(ROUNDER);
  const rounded = f64x2.sub(rounder, capped);
  const r = f64x2.sub(f64x2.sub(rounder, rounded), capped);
  const square = f64x2.mul(r, r);
  const fourth = f64x2.mul(square, square);
  const low = f64x2.add(twoTerms(SERIES, r), f64x2.mul(twoTerms(SERIES + 16, r), square));
  const high = f64x2.add(twoTerms(SERIES + 32, r), f64x2.mul(twoTerms(SERIES + 48, r), square));
  const upper = f64x2.add(high, f64x2.mul(v128.load64_splat(SERIES, 64), fourth));
  const series = f64x2.add(low, f64x2.mul(upper, fourth));
  const whole = i64x2.shl(rounded, 52);
  return f64x2.add(whole, f64x2.mul(f64x2.mul(whole, r), series));
}

/** Sets `out[j]` to the squared distance from `row` to `first + j`, in whole steps of 8. */
function squaredDistances(row: i32, first: i32, count: i32, out: usize): void {
  const step = stride;
  const own = points + (row << 3);
  const ownEnd = own + pointBytes;
  const others = points + (first << 3);
  for (let offset: usize = 0; offset < <usize>(count << 3); offset += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let cell = own, other = others + offset; cell < ownEnd; cell += step, other += step) {
      const value = v128.load64_splat(cell);
      a = addSquare(a, value, v128.load(other));
      b = addSquare(b, value, v128.load(other, 16));
      c = addSquare(c, value, v128.load(other, 32));
      d = addSquare(d, value, v128.load(other, 48));
    }
    v128.store(out + offset, a);
    v128.store(out + offset, b, 16);
    v128.store(out + offset, c, 32);
    v128.store(out + offset, d, 48);
  }
}

const SQUARES = memory.data(8 * 1040, 16);

/** Adds the kernel between `row` and `first + j` to `sums[j]`, and returns the row's total. */
function addLine(row: i32, first: i32, count: i32, sums: usize): f64 {
  squaredDistances(row, first, count, SQUARES);
  let total = f64x2.splat(0);
  for (let offset: usize = 0; offset < <usize>(count << 3); offset += 32) {
    const left = inline.always(decay(v128.load(offset, SQUARES)));
    const right = inline.always(decay(v128.load(offset, SQUARES + 16)));
    v128.store(sums + offset, f64x2.add(v128.load(sums + offset), left));
    v128.store(sums + offset, f64x2.add(v128.load(sums + offset, 16), right), 16);
    total = f64x2.add(total, f64x2.add(left, right));
  }
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/**
 * Sums the rows `[firstRow, rowLimit)` against `count` rows from `first`, along both sides. The
 * sums by row hold only where `count` is a multiple of 4. `laterOnly` keeps to pairs with i < j.
 */
export function margins(
  firstRow: i32,
  rowLimit: i32,
  first: i32,
  count: i32,
  laterOnly: i32,
): void {
  memory.fill(columnSums, 0, (count + 8) << 3);
  for (let row = firstRow; row < rowLimit; row++) {
    const skipped = laterOnly ? max(0, row + 1 - first) : 0;
    const total = addLine(row, first + skipped, count - skipped, columnSums + (skipped << 3));
    store<f64>(rowSums + ((row - firstRow) << 3), total);
  }
}

/** `table[i][j]` sums the pairs of a row from `firstRow + i` on with a later one up to `first + j`. */
export function tabulate(firstRow: i32, first: i32, size: i32, table: usize): void {
  const sums = columnSums;
  memory.fill(sums, 0, (size + 8) << 3);
  for (let i = size - 1; i >= 0; i--) {
    const skipped = max(0, firstRow + i + 1 - first);
    addLine(firstRow + i, first + skipped, size - skipped, sums + (skipped << 3));
    const line = table + ((i * size) << 3);
    let total: f64 = 0;
    for (let offset: usize = 0; offset < <usize>(size << 3); offset += 8) {
      total += load<f64>(sums + offset);
      store<f64>(line + offset, total);
    }
  }
}
