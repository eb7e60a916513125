// Laplace's method for the G-Wishart constant of a graph of at most 30 nodes. `filled` has rows of
// 32 doubles, and `masks` holds each node's neighbours as bits. `nodes`, `factors` and `work` are scratch.
import { at } from "kernel-math";

const ROW: usize = 256;
/** On the scale of a correlation. The determinant's error is of its square. */
const TOLERANCE: f64 = 1e-5;
const MOST_SWEEPS = 200;

function entry(filled: usize, i: i32, j: i32): f64 {
  return load<f64>(at(filled + ROW * i, j));
}

/** Takes `count` rows, each times its factor, from eight entries at `target`. */
function subtractRows(
  target: usize,
  source: usize,
  stride: usize,
  factors: usize,
  count: i32,
): void {
  let first = v128.load(target);
  let second = v128.load(target, 16);
  let third = v128.load(target, 32);
  let fourth = v128.load(target, 48);
  for (let m = 0; m < count; m++, source += stride) {
    const factor = v128.load64_splat(at(factors, m));
    first = f64x2.sub(first, f64x2.mul(factor, v128.load(source)));
    second = f64x2.sub(second, f64x2.mul(factor, v128.load(source, 16)));
    third = f64x2.sub(third, f64x2.mul(factor, v128.load(source, 32)));
    fourth = f64x2.sub(fourth, f64x2.mul(factor, v128.load(source, 48)));
  }
  v128.store(target, first);
  v128.store(target, second, 16);
  v128.store(target, third, 32);
  v128.store(target, fourth, 48);
}

/** Gaussian elimination on an upper triangle. Each pivot is replaced by its reciprocal. */
function eliminate(matrix: usize, stride: usize, rows: i32, columns: i32, factors: usize): void {
  for (let k = 0; k < rows; k++) {
    for (let m = 0; m < k; m++) {
      const row = matrix + stride * m;
      store<f64>(at(factors, m), load<f64>(at(row, k)) * load<f64>(at(row, m)));
    }
    const row = matrix + stride * k;
    for (let column = k; column < columns; column += 8) {
      subtractRows(at(row, column), at(matrix, column), stride, factors, k);
    }
    store<f64>(at(row, k), 1 / load<f64>(at(row, k)));
  }
}

/** NaN where the matrix is not positive definite. */
function logDeterminant(matrix: usize, stride: usize, size: i32, factors: usize): f64 {
  eliminate(matrix, stride, size, size, factors);
  let total: f64 = 0;
  let product: f64 = 1;
  for (let k = 0; k < size; k++) {
    const reciprocal = load<f64>(at(matrix + stride * k, k));
    if (!(reciprocal > 0)) return NaN;
    product *= reciprocal;
    if ((k & 7) != 7 && k != size - 1) continue;
    total -= Math.log(product);
    product = 1;
  }
  return total;
}

/** Sets `factors` to the regression of node j on the `count` listed nodes. */
function regress(
  filled: usize,
  j: i32,
  count: i32,
  nodes: usize,
  factors: usize,
  work: usize,
): void {
  const stride = (<usize>(count + 9)) << 3;
  store<i32>(at(nodes, count), j);
  for (let a = 0; a < count; a++) {
    const node = load<i32>(at(nodes, a));
    for (let b = a; b <= count; b++) {
      store<f64>(at(work + stride * a, b), entry(filled, node, load<i32>(at(nodes, b))));
    }
  }
  eliminate(work, stride, count, count + 1, factors);
  for (let a = count - 1; a >= 0; a--) {
    const row = work + stride * a;
    let rest = load<f64>(at(row, count));
    for (let b = a + 1; b < count; b++) rest -= load<f64>(at(row, b)) * load<f64>(at(factors, b));
    store<f64>(at(factors, a), rest * load<f64>(at(row, a)));
  }
}

/** Alters a correlation matrix off the edges, until its inverse is zero there. */
export function complete(
  size: i32,
  filled: usize,
  masks: usize,
  nodes: usize,
  factors: usize,
  work: usize,
): void {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let moved = f64x2.splat(0);
    for (let j = 0; j < size; j++) {
      let count = 0;
      for (let rest = load<i32>(masks + 4 * j); rest != 0; rest &= rest - 1) {
        store<i32>(at(nodes, count++), ctz(rest));
      }
      regress(filled, j, count, nodes, factors, work);
      const row = filled + ROW * j;
      for (let i = 0; i < size; i += 2) {
        let pair = f64x2.splat(0);
        for (let k = 0; k < count; k++) {
          const other = v128.load(at(filled + ROW * load<i32>(at(nodes, k)), i));
          pair = f64x2.add(pair, f64x2.mul(v128.load64_splat(at(factors, k)), other));
        }
        if (i == j) pair = f64x2.replace_lane(pair, 0, 1);
        if (i + 1 == j) pair = f64x2.replace_lane(pair, 1, 1);
        moved = f64x2.pmax(moved, f64x2.abs(f64x2.sub(pair, v128.load(at(row, i)))));
        v128.store(at(row, i), pair);
      }
      for (let i = 0; i < size; i++) store<f64>(at(filled + ROW * i, j), load<f64>(at(row, i)));
    }
    if (!v128.any_true(f64x2.gt(moved, f64x2.splat(TOLERANCE)))) return;
  }
}

/** The log determinant of the Hessian over the precision's free entries, less that at the identity. */
export function logCurvature(
  size: i32,
  filled: usize,
  masks: usize,
  nodes: usize,
  factors: usize,
  work: usize,
): f64 {
  let count = 0;
  for (let i = 0; i < size; i++) {
    for (
      let rest = (load<i32>(masks + 4 * i) & ((1 << i) - 1)) | (1 << i);
      rest != 0;
      rest &= rest - 1
    ) {
      store<i32>(at(nodes, count), i);
      store<i32>(at(nodes, count++), ctz(rest), 4);
    }
  }
  const stride = (<usize>(count + 8)) << 3;
  for (let a = 0; a < count; a++) {
    const first = filled + ROW * load<i32>(at(nodes, a));
    const second = filled + ROW * load<i32>(at(nodes, a), 4);
    for (let b = a; b < count; b++) {
      const u = load<i32>(at(nodes, b));
      const v = load<i32>(at(nodes, b), 4);
      const straight = load<f64>(at(first, u)) * load<f64>(at(second, v));
      const crossed = load<f64>(at(first, v)) * load<f64>(at(second, u));
      store<f64>(at(work + stride * a, b), straight + crossed);
    }
  }
  return logDeterminant(work, stride, count, factors) - size * Math.LN2;
}

/** The log determinant of `filled`. */
export function logVolume(size: i32, filled: usize, factors: usize, work: usize): f64 {
  const stride = ROW + 64;
  for (let i = 0; i < size; i++) memory.copy(work + stride * i, filled + ROW * i, ROW);
  return logDeterminant(work, stride, size, factors);
}
