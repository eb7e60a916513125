// Sums over the points of a Gaussian kernel density estimate of bandwidth 1. Points are stored by
// column. `from` and `to` are byte offsets into a column, and multiples of 16.
import { expPair, sumPair } from "kernel-math";

let points: usize = 0;
let columnBytes: usize = 0;
let width: i32 = 0;
let weights: usize = 0;
let place: usize = 0;

export function attach(data: usize, bytes: usize, columns: i32, scratch: usize, at: usize): void {
  points = data;
  columnBytes = bytes;
  width = columns;
  weights = scratch;
  place = at;
}

function offsets(column: i32, i: usize): v128 {
  const pair = v128.load(points + column * columnBytes + i);
  return f64x2.sub(pair, v128.load64_splat(place + (column << 3)));
}

/** Σ factor × (point − place). */
function sumOffsets(from: usize, to: usize, factors: usize, out: usize): void {
  for (let j = 0; j < width; j++) {
    const column = points + j * columnBytes;
    const origin = v128.load64_splat(place + (j << 3));
    let sum = f64x2.splat(0);
    for (let i = from; i < to; i += 16) {
      const offset = f64x2.sub(v128.load(column + i), origin);
      sum = f64x2.add(sum, f64x2.mul(v128.load(factors + i), offset));
    }
    store<f64>(out + (j << 3), sumPair(sum));
  }
}

/** Weighs the points within `reach` of the place. Returns their mass, and writes the gradient. */
export function weigh(from: usize, to: usize, reach: f64, gradient: usize): f64 {
  for (let i = from; i < to; i += 16) {
    let squares = f64x2.splat(0);
    for (let j = 0; j < width; j++) {
      const offset = offsets(j, i);
      squares = f64x2.add(squares, f64x2.mul(offset, offset));
    }
    v128.store(weights + i, squares);
  }
  const limit = f64x2.splat(reach * reach);
  let mass = f64x2.splat(0);
  for (let i = from; i < to; i += 16) {
    const squares = v128.load(weights + i);
    const kernel = inline.always(expPair(f64x2.mul(f64x2.pmin(squares, limit), f64x2.splat(-0.5))));
    const weight = v128.and(kernel, f64x2.lt(squares, limit));
    v128.store(weights + i, weight);
    mass = f64x2.add(mass, weight);
  }
  sumOffsets(from, to, weights, gradient);
  return sumPair(mass);
}

/** Σ weight × offset × (offset · vector), with the weights that `weigh` left. */
export function scatterTimes(
  from: usize,
  to: usize,
  vector: usize,
  spare: usize,
  out: usize,
): void {
  for (let i = from; i < to; i += 16) {
    let along = f64x2.splat(0);
    for (let j = 0; j < width; j++) {
      along = f64x2.add(along, f64x2.mul(offsets(j, i), v128.load64_splat(vector + (j << 3))));
    }
    v128.store(spare + i, f64x2.mul(along, v128.load(weights + i)));
  }
  sumOffsets(from, to, spare, out);
}
