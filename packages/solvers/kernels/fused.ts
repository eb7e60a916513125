// Coordinate descent for the block fused lasso: each step solves one coefficient's whole path.
// In row form the state is the residual of each row, and `data` the covariates by columns. In Gram
// form the state is each block's gradient, and `data` the Gram rows by covariate and then by block.
import { addScaled, at, dot, read, readIndex, write } from "kernel-math";
import { fusePath } from "./parts/fuse";

let data: usize = 0;
let edges: usize = 0;
let blocks: i32 = 0;
let covariates: i32 = 0;
let isGramForm = false;
let weights: usize = 0;
let state: usize = 0;
let linear: usize = 0;

export function fuse(
  pathWeights: usize,
  pathLinear: usize,
  count: i32,
  jump: f64,
  level: f64,
  anchored: i32,
  scratch: usize,
  out: usize,
): void {
  fusePath(pathWeights, pathLinear, count, jump, level, anchored != 0, scratch, out);
}

/** `scratch` holds 7 × `blockCount` + 4 doubles. */
export function prepare(
  values: usize,
  blockEdges: usize,
  blockCount: i32,
  covariateCount: i32,
  gramForm: i32,
  squares: usize,
  stateVector: usize,
  scratch: usize,
): void {
  data = values;
  edges = blockEdges;
  blocks = blockCount;
  covariates = covariateCount;
  isGramForm = gramForm != 0;
  weights = squares;
  state = stateVector;
  linear = scratch;
}

function column(j: i32): usize {
  return at(data, j * readIndex(edges, blocks));
}

function gradient(j: i32, k: i32): f64 {
  if (isGramForm) return read(state, k * covariates + j);
  const start = readIndex(edges, k);
  return dot(at(column(j), start), at(state, start), readIndex(edges, k + 1) - start);
}

function move(j: i32, k: i32, change: f64): void {
  if (isGramForm) {
    const gramRow = at(data, (j * blocks + k) * covariates);
    addScaled(at(state, k * covariates), gramRow, -change, covariates);
  } else {
    const start = readIndex(edges, k);
    addScaled(at(state, start), at(column(j), start), -change, readIndex(edges, k + 1) - start);
  }
}

function isZero(path: usize): bool {
  for (let k = 0; k < blocks; k++) if (read(path, k) != 0) return false;
  return true;
}

/** Whether 0 is optimal: some choice of the level terms keeps all suffix sums within ±jump. */
function staysZero(jump: f64, level: f64): bool {
  let low: f64 = 0;
  let high: f64 = 0;
  for (let k = blocks - 1; k >= 0; k--) {
    low = max(-jump, low + read(linear, k) - level);
    high = min(jump, high + read(linear, k) + level);
    if (low > high) return false;
  }
  return true;
}

/** Takes the state from that of zero coefficients to that of `paths`. */
export function resume(paths: usize): void {
  for (let j = 0; j < covariates; j++) {
    for (let k = 0; k < blocks; k++) {
      const value = read(paths, j * blocks + k);
      if (value != 0) move(j, k, value);
    }
  }
}

/** One pass over the paths of a response, or over its nonzero ones. Returns the largest change. */
export function sweep(paths: usize, jump: f64, level: f64, fixed: i32, nonzeroOnly: i32): f64 {
  const solved = at(linear, blocks);
  let largest: f64 = 0;
  for (let j = 0; j < covariates; j++) {
    const path = at(paths, j * blocks);
    const wasZero = isZero(path);
    if (j == fixed || (wasZero && nonzeroOnly != 0)) continue;
    const squares = at(weights, j * blocks);
    for (let k = 0; k < blocks; k++) {
      write(linear, k, gradient(j, k) + read(squares, k) * read(path, k));
    }
    if (wasZero && staysZero(jump, level)) continue;
    fusePath(squares, linear, blocks, jump, level, true, at(solved, blocks), solved);
    for (let k = 0; k < blocks; k++) {
      const change = read(solved, k) - read(path, k);
      if (change == 0) continue;
      move(j, k, change);
      write(path, k, read(solved, k));
      largest = max(largest, abs(change));
    }
  }
  return largest;
}
