// Least squares over row ranges. A row holds the covariates and then the responses. Its moments
// are packed: each variable times the covariates before it, and then times itself.
import { at, read, sumPair, write } from "kernel-math";

/** A covariate that keeps less than this share of its square is determined by earlier ones. */
const COLLINEAR: f64 = 1e-13;

let table: usize = 0;
let covariates: i32 = 0;
let width: i32 = 0;
let cells: i32 = 0;
let step: i32 = 1;
let checkpoints: usize = 0;
let running: usize = 0;
let lanes: usize = 0;

/** running += the moments of a row. */
function absorb(row: i32): void {
  const values = at(table, row * width);
  let cell = running;
  for (let i = 0; i < width; i++) {
    const value = read(values, i);
    for (let j = 0, before = min(i, covariates); j < before; j++, cell += 8) {
      store<f64>(cell, load<f64>(cell) + value * read(values, j));
    }
    store<f64>(cell, load<f64>(cell) + value * value);
    cell += 8;
  }
}

/** Sums the moments up to every `spacing`-th row, each as a double and what rounding took from it. */
export function prepare(
  rowValues: usize,
  rows: i32,
  covariateCount: i32,
  variableCount: i32,
  cellCount: i32,
  spacing: i32,
  sums: usize,
  scratch: usize,
): void {
  table = rowValues;
  covariates = covariateCount;
  width = variableCount;
  cells = cellCount;
  step = spacing;
  checkpoints = sums;
  running = scratch;
  lanes = at(scratch, cells + (cells & 1));
  for (let k = 1; k * step <= rows; k++) {
    memory.fill(running, 0, at(0, cells));
    for (let row = (k - 1) * step; row < k * step; row++) absorb(row);
    const previous = at(checkpoints, 2 * (k - 1) * cells);
    const next = at(previous, 2 * cells);
    for (let cell = 0; cell < cells; cell++) {
      const high = read(previous, 2 * cell);
      const term = read(running, cell);
      const total = high + term;
      const taken = total - high;
      write(next, 2 * cell, total);
      write(
        next,
        2 * cell + 1,
        read(previous, 2 * cell + 1) + (high - (total - taken) + (term - taken)),
      );
    }
  }
}

/** running = the moments of `[start, end)`. */
function gather(start: i32, end: i32): void {
  const first = (start + step - 1) / step;
  const last = end / step;
  if (first >= last) {
    memory.fill(running, 0, at(0, cells));
    for (let row = start; row < end; row++) absorb(row);
    return;
  }
  const from = at(checkpoints, 2 * first * cells);
  const to = at(checkpoints, 2 * last * cells);
  for (let cell = 0; cell < cells; cell++) {
    const parts = f64x2.sub(v128.load(at(to, 2 * cell)), v128.load(at(from, 2 * cell)));
    write(running, cell, sumPair(parts));
  }
  for (let row = start; row < first * step; row++) absorb(row);
  for (let row = last * step; row < end; row++) absorb(row);
}

/**
 * The residual squares of the running moments, and of those with one more row, side by side, by an
 * LDLᵀ factorisation. That row and a second are absorbed on the way, ready for the next pair.
 */
function eliminatePair(firstRow: i32, secondRow: i32): v128 {
  const zero = f64x2.splat(0);
  const first = at(table, firstRow * width);
  const second = at(table, secondRow * width);
  const unscaled = at(lanes, 2 * cells);
  let total = zero;
  let cell = running;
  let own = lanes;
  for (let i = 0; i < width; i++) {
    const before = min(i, covariates);
    const firstValue = read(first, i);
    const secondValue = read(second, i);
    let explained = zero;
    let other = lanes;
    for (let j = 0; j < before; j++, cell += 8, own += 16) {
      const moment = load<f64>(cell);
      const grown = moment + firstValue * read(first, j);
      store<f64>(cell, grown + secondValue * read(second, j));
      let rest = f64x2(moment, grown);
      for (let k = 0; k < j; k++, other += 16) {
        rest = f64x2.sub(rest, f64x2.mul(v128.load(at(unscaled, 2 * k)), v128.load(other)));
      }
      const scaled = f64x2.mul(rest, v128.load(other));
      other += 16;
      v128.store(at(unscaled, 2 * j), rest);
      v128.store(own, scaled);
      explained = f64x2.add(explained, f64x2.mul(rest, scaled));
    }
    const square = load<f64>(cell);
    const grownSquare = square + firstValue * firstValue;
    store<f64>(cell, grownSquare + secondValue * secondValue);
    const squares = f64x2(square, grownSquare);
    const pivot = f64x2.sub(squares, explained);
    if (i < covariates) {
      const least = f64x2.add(f64x2.mul(squares, f64x2.splat(COLLINEAR)), f64x2.splat(1e-290));
      v128.store(own, v128.and(f64x2.div(f64x2.splat(1), pivot), f64x2.gt(pivot, least)));
    } else total = f64x2.add(total, f64x2.pmax(zero, pivot));
    cell += 8;
    own += 16;
  }
  return total;
}

/** out[i] is for `[start, firstEnd + i)`. The table needs two spare rows, and `out` one spare cell. */
export function growEnds(start: i32, firstEnd: i32, count: i32, out: usize): void {
  gather(start, firstEnd);
  for (let i = 0; i < count; i += 2) {
    v128.store(at(out, i), eliminatePair(firstEnd + i, firstEnd + i + 1));
  }
}

/** out[i] is for `[lastStart − i, end)`. */
export function growStarts(lastStart: i32, count: i32, end: i32, out: usize): void {
  gather(lastStart, end);
  for (let i = 0; i < count; i += 2) {
    v128.store(at(out, i), eliminatePair(max(0, lastStart - i - 1), max(0, lastStart - i - 2)));
  }
}
