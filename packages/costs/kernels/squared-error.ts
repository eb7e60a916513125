import { addSquare, at, readPair } from "kernel-math";

// Each series has an instance to itself, so `accumulate` can leave its tables here.
let sumTable: usize = 0;
let squareTable: usize = 0;
let stride: usize = 0;

/** Turns rows 1 to `rows` of `sums` into running sums. `width` must be a multiple of 4. */
export function accumulate(sums: usize, squares: usize, rows: i32, width: i32): void {
  sumTable = sums;
  squareTable = squares;
  stride = width << 3;
  let total: f64 = 0;
  for (let i = 1; i <= rows; i++) {
    const row = sums + i * stride;
    let square = f64x2.splat(0);
    for (let cell = row; cell < row + stride; cell += 16) {
      const value = v128.load(cell);
      square = f64x2.add(square, f64x2.mul(value, value));
      v128.store(cell, f64x2.add(value, v128.load(cell - stride)));
    }
    total += f64x2.extract_lane(square, 0) + f64x2.extract_lane(square, 1);
    store<f64>(squares + (i << 3), total);
  }
}

/** The squared error between two row boundaries, given in either order. */
export function error(from: i32, to: i32): f64 {
  const rowBytes = stride;
  const first = sumTable + from * stride;
  const second = sumTable + to * stride;
  let even = f64x2.splat(0);
  let odd = even;
  for (let offset: usize = 0; offset < rowBytes; offset += 32) {
    const left = f64x2.sub(v128.load(second + offset), v128.load(first + offset));
    const right = f64x2.sub(v128.load(second + offset, 16), v128.load(first + offset, 16));
    even = f64x2.add(even, f64x2.mul(left, left));
    odd = f64x2.add(odd, f64x2.mul(right, right));
  }
  const pair = f64x2.add(even, odd);
  const level = (f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1)) / abs(<f64>(to - from));
  return abs(load<f64>(squareTable + (to << 3)) - load<f64>(squareTable + (from << 3))) - level;
}

/** The same from one boundary to `count` others, two at a time. The tables need one spare row. */
export function errors(fixed: i32, first: i32, count: i32, out: usize): void {
  const rowBytes = stride;
  const origin = sumTable + fixed * rowBytes;
  const squaresAtFixed = v128.load64_splat(at(squareTable, fixed));
  for (let i = 0, to = first; i < count; i += 2, to += 2) {
    let near = f64x2.splat(0);
    let far = near;
    let other = sumTable + to * rowBytes;
    for (let cell = origin; cell < origin + rowBytes; cell += 16, other += 16) {
      const atFixed = v128.load(cell);
      near = addSquare(near, v128.load(other), atFixed);
      far = addSquare(far, v128.load(other + rowBytes), atFixed);
    }
    const totals = f64x2.add(
      v128.shuffle<f64>(near, far, 0, 2),
      v128.shuffle<f64>(near, far, 1, 3),
    );
    const levels = f64x2.div(totals, f64x2.abs(f64x2(to - fixed, to + 1 - fixed)));
    const squares = f64x2.abs(f64x2.sub(readPair(squareTable, to), squaresAtFixed));
    v128.store(at(out, i), f64x2.sub(squares, levels));
  }
}
