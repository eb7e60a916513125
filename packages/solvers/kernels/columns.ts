// Work on row ranges of a table stored by columns, `stride` rows apart. Vectors are indexed by row.
import { addScaled, at, clear, expPair, read, readIndex, sumPair, write } from "kernel-math";

/** out = Σ weights[k] × column chosen[k]. */
export function combine(
  table: usize,
  stride: i32,
  chosen: usize,
  weights: usize,
  count: i32,
  start: i32,
  end: i32,
  out: usize,
): void {
  clear(at(out, start), end - start);
  for (let k = 0; k < count; k++) {
    const column = at(table, readIndex(chosen, k) * stride);
    addScaled(at(out, start), at(column, start), read(weights, k), end - start);
  }
}

/** out[k] = column chosen[k] · vector. Four columns share each load, so `out` needs 3 spare cells. */
export function products(
  table: usize,
  stride: i32,
  chosen: usize,
  count: i32,
  vector: usize,
  start: i32,
  end: i32,
  out: usize,
): void {
  const pairedEnd = at(0, end - ((end - start) & 1));
  for (let k = 0; k < count; k += 4) {
    const first = at(table, readIndex(chosen, k) * stride);
    const second = at(table, readIndex(chosen, min(k + 1, count - 1)) * stride);
    const third = at(table, readIndex(chosen, min(k + 2, count - 1)) * stride);
    const fourth = at(table, readIndex(chosen, min(k + 3, count - 1)) * stride);
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let offset = at(0, start); offset < pairedEnd; offset += 16) {
      const values = v128.load(vector + offset);
      a = f64x2.add(a, f64x2.mul(values, v128.load(first + offset)));
      b = f64x2.add(b, f64x2.mul(values, v128.load(second + offset)));
      c = f64x2.add(c, f64x2.mul(values, v128.load(third + offset)));
      d = f64x2.add(d, f64x2.mul(values, v128.load(fourth + offset)));
    }
    const last = (end - start) & 1 ? load<f64>(vector + pairedEnd) : 0;
    write(out, k, sumPair(a) + last * load<f64>(first + pairedEnd));
    write(out, k + 1, sumPair(b) + last * load<f64>(second + pairedEnd));
    write(out, k + 2, sumPair(c) + last * load<f64>(third + pairedEnd));
    write(out, k + 3, sumPair(d) + last * load<f64>(fourth + pairedEnd));
  }
}

/** The same with the vector `weights` × column chosen[count − 1]: one row of a weighted Gram matrix. */
export function weightedProducts(
  table: usize,
  stride: i32,
  chosen: usize,
  count: i32,
  weights: usize,
  start: i32,
  end: i32,
  scratch: usize,
  out: usize,
): void {
  const column = at(table, readIndex(chosen, count - 1) * stride);
  for (let i = start; i < end; i += 2) {
    v128.store(at(scratch, i), f64x2.mul(v128.load(at(weights, i)), v128.load(at(column, i))));
  }
  products(table, stride, chosen, count, scratch, start, end, out);
}

/** Zeroes the second lane where it lies beyond the range. */
function within(pair: v128, row: i32, end: i32): v128 {
  return row + 1 < end ? pair : f64x2.replace_lane(pair, 1, 0);
}

/** The logistic loss, with its derivatives for each row. One logarithm serves a product of 512 rows. */
export function logistic(
  predictor: usize,
  response: usize,
  start: i32,
  end: i32,
  slopes: usize,
  curvatures: usize,
): f64 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let linear = zero;
  let logs: f64 = 0;
  for (let first = start; first < end; first += 512) {
    const limit = min(end, first + 512);
    let product = one;
    for (let i = first; i < limit; i += 2) {
      const eta = v128.load(at(predictor, i));
      const y = v128.load(at(response, i));
      const odds = expPair(f64x2.pmax(f64x2.neg(f64x2.abs(eta)), f64x2.splat(-300)));
      const larger = f64x2.div(one, f64x2.add(one, odds));
      const smaller = f64x2.mul(odds, larger);
      const mean = v128.bitselect(larger, smaller, f64x2.ge(eta, zero));
      v128.store(at(slopes, i), f64x2.sub(mean, y));
      v128.store(at(curvatures, i), f64x2.mul(larger, smaller));
      const term = f64x2.sub(f64x2.pmax(eta, zero), f64x2.mul(y, eta));
      linear = f64x2.add(linear, within(term, i, end));
      product = f64x2.mul(product, f64x2.add(one, within(odds, i, end)));
    }
    logs += Math.log(f64x2.extract_lane(product, 0) * f64x2.extract_lane(product, 1));
  }
  return sumPair(linear) + logs;
}

/** The Poisson loss, with its derivatives for each row. The predictor is capped at `cap`. */
export function poisson(
  predictor: usize,
  response: usize,
  start: i32,
  end: i32,
  slopes: usize,
  curvatures: usize,
  cap: f64,
): f64 {
  let total = f64x2.splat(0);
  for (let i = start; i < end; i += 2) {
    const eta = v128.load(at(predictor, i));
    const y = v128.load(at(response, i));
    const capped = f64x2.pmin(eta, f64x2.splat(cap));
    const mean = expPair(f64x2.pmax(capped, f64x2.splat(-300)));
    v128.store(at(slopes, i), f64x2.sub(mean, y));
    v128.store(at(curvatures, i), mean);
    const growth = f64x2.add(mean, f64x2.mul(mean, f64x2.sub(eta, capped)));
    total = f64x2.add(total, within(f64x2.sub(growth, f64x2.mul(y, eta)), i, end));
  }
  return sumPair(total);
}
