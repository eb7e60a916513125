// Distances between rows, and the sums and scans that are built on them. W(a, c) is the sum of the
// distances over all pairs of rows in [a, c). Arrays of doubles are padded by 8.
import { addSquare } from "kernel-math";
import { largestStatistics } from "./shuffles/scan";

let points: usize = 0;
let stride: usize = 0;
let pointBytes: usize = 0;
let power: f64 = 1;
let line: usize = 0;

/** `columns` holds `width` columns of `length` values. Exponent 0 means that they are distances. */
export function bind(columns: usize, length: i32, width: i32, exponent: f64, out: usize): void {
  points = columns;
  stride = length << 3;
  pointBytes = stride * width;
  power = exponent;
  line = out;
}

function measureOnLine(row: i32, from: usize, to: usize): void {
  const column = points;
  const out = line;
  const value = v128.load64_splat(column + (row << 3));
  for (let offset = from; offset < to; offset += 16) {
    v128.store(out + offset, f64x2.abs(f64x2.sub(value, v128.load(column + offset))));
  }
}

function measureInSpace(row: i32, from: usize, to: usize, takesRoot: bool): void {
  const step = stride;
  const first = points;
  const out = line;
  const own = first + (row << 3);
  const ownEnd = own + pointBytes;
  for (let offset = from; offset < to; offset += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let cell = own, other = first + offset; cell < ownEnd; cell += step, other += step) {
      const value = v128.load64_splat(cell);
      a = addSquare(a, value, v128.load(other));
      b = addSquare(b, value, v128.load(other, 16));
      c = addSquare(c, value, v128.load(other, 32));
      d = addSquare(d, value, v128.load(other, 48));
    }
    if (takesRoot) {
      a = f64x2.sqrt(a);
      b = f64x2.sqrt(b);
      c = f64x2.sqrt(c);
      d = f64x2.sqrt(d);
    }
    v128.store(out + offset, a);
    v128.store(out + offset, b, 16);
    v128.store(out + offset, c, 32);
    v128.store(out + offset, d, 48);
  }
}

/** Sets `line[j]` to the distance from `row` to j, raised to the exponent, for j in `[from, to)`. */
export function measure(row: i32, from: i32, to: i32): void {
  const first: usize = from << 3;
  const limit: usize = to << 3;
  if (power == 0) {
    memory.copy(line + first, points + row * stride + first, limit - first);
    return;
  }
  if (pointBytes == stride && power != 2) measureOnLine(row, first, limit);
  else measureInSpace(row, first, limit, power != 2);
  if (power == 1 || power == 2) return;
  for (let cell = line + first; cell < line + limit; cell += 8) {
    store<f64>(cell, Math.pow(load<f64>(cell), power));
  }
}

/** Turns `within[b]` from W(b, row) into W(b, row + 1), for each b from `from` on. */
export function addRow(row: i32, from: i32, within: usize): void {
  measure(row, from, row);
  const distances = line;
  let running: f64 = 0;
  for (let b = row - 1; b >= from; b--) {
    running += load<f64>(distances + (b << 3));
    store<f64>(within + (b << 3), load<f64>(within + (b << 3)) + running);
  }
}

/** Adds the distance from `row` to each earlier row j to `sums[j]`. */
export function addDistances(row: i32, sums: usize): void {
  measure(row, 0, row);
  const distances = line;
  store<f64>(distances + (row << 3), 0);
  for (let offset: usize = 0; offset < <usize>(row << 3); offset += 16) {
    v128.store(sums + offset, f64x2.add(v128.load(sums + offset), v128.load(distances + offset)));
  }
}

/** The first b in `[from, to)` with the least `leading[b] + within[b] × weights[b]`. */
export function leastSpread(
  leading: usize,
  within: usize,
  weights: usize,
  from: i32,
  to: i32,
): i32 {
  const values = line;
  for (let offset: usize = from << 3; offset < <usize>(to << 3); offset += 16) {
    const trailing = f64x2.mul(v128.load(within + offset), v128.load(weights + offset));
    v128.store(values + offset, f64x2.add(v128.load(leading + offset), trailing));
  }
  store<f64>(values + (to << 3), Infinity);
  let pair = f64x2.splat(Infinity);
  for (let b = from; b < to; b += 2) pair = f64x2.pmin(pair, v128.load(values + (b << 3)));
  const least = min(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  let found = from;
  while (load<f64>(values + (found << 3)) > least) found++;
  return found;
}

/** Sets `table[i][j]` to the distance less `centres[i]` and `centres[j]`, in single precision. */
export function tabulate(rows: i32, centres: usize, table: usize): void {
  const distances = line;
  for (let i = 0; i < rows; i++) {
    measure(i, 0, rows);
    const own = v128.load64_splat(centres + (i << 3));
    const cells = table + ((i * rows) << 2);
    for (let j = 0; j < rows; j += 2) {
      const shift = f64x2.add(own, v128.load(centres + (j << 3)));
      const centred = f64x2.sub(v128.load(distances + (j << 3)), shift);
      v128.store64_lane(cells + (j << 2), f32x4.demote_f64x2_zero(centred), 0);
    }
  }
}

/**
 * The largest energy statistic under four orders of the rows, which goes to `within[0]`. Each lane
 * has 8 bytes of `stage` for each row, rounded up to 8 rows, and `places` holds the addresses of
 * the rows there. `reciprocals[k]` is 1/k in all lanes.
 */
export function scanShuffles(
  table: usize,
  rows: i32,
  places: usize,
  minSize: i32,
  freeEnd: i32,
  within: usize,
  leading: usize,
  reciprocals: usize,
  stage: usize,
): void {
  const best = largestStatistics(
    table,
    rows,
    places,
    minSize,
    freeEnd != 0,
    within,
    leading,
    reciprocals,
    stage,
  );
  v128.store(within, best);
}

/** Turns the distances in `line[from..to)` into their reciprocals, with 0 for 0. */
function invertLine(from: i32, to: i32): void {
  const one = f64x2.splat(1);
  const zero = f64x2.splat(0);
  for (let cell = line + (from << 3); cell < line + (to << 3); cell += 16) {
    const distances = v128.load(cell);
    v128.store(cell, v128.and(f64x2.div(one, distances), f64x2.gt(distances, zero)));
  }
}

/**
 * Sums the unit vectors between `row` and the rows of each of `count` ranges, given as pairs of
 * bounds within `[from, to)`, and sets `lengths` to the squared length of each sum.
 */
export function pulls(
  row: i32,
  from: i32,
  to: i32,
  ranges: usize,
  count: i32,
  sums: usize,
  lengths: usize,
): void {
  measure(row, from, to);
  invertLine(from, to);
  const inverses = line;
  memory.fill(lengths, 0, count << 3);
  for (let column = points; column < points + pointBytes; column += stride) {
    const value = v128.load64_splat(column + (row << 3));
    let running: f64 = 0;
    store<f64>(sums + (from << 3), 0);
    for (let offset: usize = from << 3; offset < <usize>(to << 3); offset += 16) {
      const gaps = f64x2.sub(value, v128.load(column + offset));
      const units = f64x2.mul(gaps, v128.load(inverses + offset));
      const first = f64x2.extract_lane(units, 0);
      store<f64>(sums + offset, running + first, 8);
      running += first + f64x2.extract_lane(units, 1);
      store<f64>(sums + offset, running, 16);
    }
    for (let k = 0; k < count; k++) {
      const start = load<i32>(ranges + (k << 3));
      const end = load<i32>(ranges + (k << 3), 4);
      const pull = load<f64>(sums + (end << 3)) - load<f64>(sums + (start << 3));
      store<f64>(lengths + (k << 3), load<f64>(lengths + (k << 3)) + pull * pull);
    }
  }
}
