// Sums of the kernel 2^(−‖x − y‖²) over rectangles of row pairs. Each series has an instance to
// itself, so `bind` can leave its tables here.
import { addSquare } from "kernel-math";

let points: usize = 0;
let stride: usize = 0;
let pointBytes: usize = 0;
let rowSums: usize = 0;
let columnSums: usize = 0;

// Constants stay in memory, each twice: V8 loads a vector faster than it builds one.
/** Adding this rounds a double to 256ths, and leaves their number in its low bits. */
const ROUNDER = memory.data<f64>([26388279066624.0, 26388279066624.0], 16);
/** Pairs further apart than this count as this far, which keeps the exponent in range. */
const FURTHEST = memory.data<f64>([1000, 1000], 16);
/** A Chebyshev fit of (2^r − 1) / r for |r| ≤ 1/512, which gives 2^r to 4e-14 and 2^0 exactly. */
const SERIES = memory.data<f64>(
  [
    0.6931471805599495, 0.6931471805599495, 0.24022653447716147, 0.24022653447716147,
    0.05550411412170948, 0.05550411412170948,
  ],
  16,
);
/** The bits of 2^(j/256), less what `decay` adds for j when it sets the exponent. */
const POWERS = memory.data(256 * 8, 16);
const MOST_COLUMNS = 1024 + 8;
const REMAINDERS = memory.data(8 * MOST_COLUMNS, 16);
const ROUNDED = memory.data(8 * MOST_COLUMNS, 16);

/** `columns` holds `width` columns of `length` values each, padded by 8 beyond the last row. */
export function bind(columns: usize, length: i32, width: i32, byRow: usize, byColumn: usize): void {
  points = columns;
  stride = length << 3;
  pointBytes = stride * width;
  rowSums = byRow;
  columnSums = byColumn;
  for (let j = 0; j < 256; j++) {
    const bits = reinterpret<u64>(Math.pow(2, <f64>j / 256));
    store<u64>(POWERS + (j << 3), bits - ((<u64>j) << 44));
  }
}

/** Splits −x into 256ths and a remainder, and stores both at `at`. */
function reduce(x: v128, at: usize): void {
  const capped = f64x2.pmin(x, v128.load(FURTHEST));
  const rounder = v128.load(ROUNDER);
  const rounded = f64x2.sub(rounder, capped);
  v128.store(at, rounded, ROUNDED);
  v128.store(at, f64x2.sub(f64x2.sub(rounder, rounded), capped), REMAINDERS);
}

/** 2^(−x) for the pair that was reduced at `at`: a power from the table, times a short series. */
function decay(at: usize): v128 {
  const first = v128.load64_zero((<usize>load<u8>(at, ROUNDED)) << 3, POWERS);
  const powers = v128.load64_lane((<usize>load<u8>(at, ROUNDED + 8)) << 3, first, 1, POWERS);
  const whole = i64x2.add(powers, i64x2.shl(v128.load(at, ROUNDED), 44));
  const r = v128.load(at, REMAINDERS);
  const inner = f64x2.add(v128.load(SERIES + 16), f64x2.mul(v128.load(SERIES + 32), r));
  const series = f64x2.add(v128.load(SERIES), f64x2.mul(inner, r));
  return f64x2.add(whole, f64x2.mul(f64x2.mul(whole, r), series));
}

/** Reduces the squared distances from `row` to `count` rows from `first`, in whole steps of 8. */
function reduceLine(row: i32, first: i32, count: i32): void {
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
    inline.always(reduce(a, offset));
    inline.always(reduce(b, offset + 16));
    inline.always(reduce(c, offset + 32));
    inline.always(reduce(d, offset + 48));
  }
}

/** Adds the kernel between `row` and `first + j` to `sums[j]`, and returns the row's total. */
function addLine(row: i32, first: i32, count: i32, sums: usize): f64 {
  reduceLine(row, first, count);
  let total = f64x2.splat(0);
  for (let offset: usize = 0; offset < <usize>(count << 3); offset += 32) {
    const left = inline.always(decay(offset));
    const right = inline.always(decay(offset + 16));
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
