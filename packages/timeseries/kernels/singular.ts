// The steps of a low-rank plus sparse fit. Singular values are thresholded by subspace iteration: only
// a few more directions than exceed the threshold are followed, and each call starts from the last's.
import { addScaled, at, clear, copy, dot, read, rotate, write } from "kernel-math";

const SPARE_DIRECTIONS = 3;
const COLD_ROUNDS = 4;
const MOST_ROUNDS = 300;
const MOST_SWEEPS = 30;
const POWER_STEPS = 24;

let height: i32 = 0;
let width: i32 = 0;
let matrix: usize = 0;
/** The `count` orthonormal left directions, as rows; their products with the matrix; and those squared. */
let basis: usize = 0;
let images: usize = 0;
let squares: usize = 0;
let nextBasis: usize = 0;
let count: i32 = 0;
let draws: u32 = 0;

/** `rows` is at most `columns`, and `scratch` holds (3 × rows + 2) × columns doubles. */
export function prepare(rows: i32, columns: i32, values: usize, scratch: usize): void {
  height = rows;
  width = columns;
  matrix = values;
  basis = scratch;
  nextBasis = at(basis, rows * rows);
  squares = at(nextBasis, rows * rows);
  images = at(squares, rows);
  count = 0;
  draws = 1;
}

/** out = left × right, where `right` has `inner` rows of the matrix's width. Zeros of `left` cost nothing. */
function multiply(left: usize, rows: i32, inner: i32, right: usize, out: usize): void {
  clear(out, rows * width);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = read(left, i * inner + k);
      if (factor != 0) addScaled(at(out, i * width), at(right, k * width), factor, width);
    }
  }
}

function scatter(vector: usize, size: i32): void {
  for (let i = 0; i < size; i++) {
    draws = draws * 1664525 + 1013904223;
    write(vector, i, <f64>(draws >> 8) / 16777216 - 0.5);
  }
}

function normalise(vector: usize, size: i32): f64 {
  const length = sqrt(dot(vector, vector, size));
  if (length > 0) for (let i = 0; i < size; i++) write(vector, i, read(vector, i) / length);
  return length;
}

/** Of a square matrix of the full width, from below. It uses the scratch, so it precedes any thresholding. */
export function curvature(gram: usize): f64 {
  const next = at(basis, width);
  let length: f64 = 0;
  scatter(basis, width);
  for (let step = 0; step < POWER_STEPS; step++) {
    multiply(basis, 1, width, gram, next);
    length = normalise(next, width);
    copy(basis, next, width);
  }
  return length;
}

/** Makes `size` orthonormal directions. New ones, and those that the others determine, are drawn afresh. */
function orthonormalise(size: i32): void {
  for (let l = 0; l < size; l++) {
    const direction = at(basis, l * height);
    if (l >= count) scatter(direction, height);
    normalise(direction, height);
    for (let attempt = 0; attempt < MOST_SWEEPS; attempt++) {
      for (let m = 0; m < l; m++) {
        const earlier = at(basis, m * height);
        addScaled(direction, earlier, -dot(direction, earlier, height), height);
      }
      const left = normalise(direction, height);
      // After heavy cancellation, rounding is a large part of what is left: project once more.
      if (left > 0.1) break;
      if (left < 1e-12) scatter(direction, height);
    }
  }
  count = size;
}

function rotatePair(l: i32, m: i32, cosine: f64, sine: f64): void {
  rotate(at(images, l * width), at(images, m * width), cosine, sine, width);
  rotate(at(basis, l * height), at(basis, m * height), cosine, sine, height);
}

/** Hestenes' rotations, until the images are orthogonal and in falling order of length. */
function diagonalise(total: f64): void {
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let l = 0; l < count; l++)
      write(squares, l, dot(at(images, l * width), at(images, l * width), width));
    for (let l = 0; l < count; l++) {
      for (let m = l + 1; m < count; m++) {
        const product = dot(at(images, l * width), at(images, m * width), width);
        if (abs(product) > 1e-11 * total) {
          const ratio = (read(squares, m) - read(squares, l)) / (2 * product);
          const tangent = copysign(1.0, ratio) / (abs(ratio) + sqrt(1 + ratio * ratio));
          const cosine = 1 / sqrt(1 + tangent * tangent);
          rotatePair(l, m, cosine, cosine * tangent);
          write(squares, l, read(squares, l) - tangent * product);
          write(squares, m, read(squares, m) + tangent * product);
          turned = true;
        }
        const earlier = read(squares, l);
        if (earlier >= read(squares, m)) continue;
        rotatePair(l, m, 0, 1);
        write(squares, l, read(squares, m));
        write(squares, m, earlier);
      }
    }
  }
}

/** Takes the next power step into `nextBasis`, and says whether the present directions will do. */
function hasSettled(kept: i32, limit: f64, tolerance: f64): bool {
  let settled = true;
  for (let l = 0; l < count; l++) {
    const square = read(squares, l);
    let misfit: f64 = 0;
    for (let i = 0; i < height; i++) {
      const entry = dot(at(images, l * width), at(matrix, i * width), width);
      write(nextBasis, l * height + i, entry);
      const gap = entry - square * read(basis, l * height + i);
      misfit += gap * gap;
    }
    // The first direction left out need only be clearly under the threshold.
    const matters = l < kept || (l == kept && square + 3 * sqrt(misfit) > limit);
    if (matters && sqrt(misfit) > tolerance * read(squares, 0)) settled = false;
  }
  return settled;
}

/** Finds the directions whose squared singular values exceed `limit`, and returns their number. */
function findDirections(limit: f64, total: f64, tolerance: f64): i32 {
  const leastRounds = count == 0 ? COLD_ROUNDS : 1;
  if (count == 0) orthonormalise(min(height, 1 + SPARE_DIRECTIONS));
  let kept = 0;
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    multiply(basis, count, height, matrix, images);
    diagonalise(total);
    kept = 0;
    while (kept < count && read(squares, kept) > limit) kept++;
    if (count == height || round == MOST_ROUNDS) break;
    const hasRoom = kept + 2 <= count;
    if (hasSettled(kept, limit, tolerance) && hasRoom && round >= leastRounds) break;
    copy(basis, nextBasis, count * height);
    orthonormalise(hasRoom ? count : min(height, 2 * count));
  }
  return kept;
}

/** Takes off `excess`, and then lowers the singular values by `threshold`, no further than 0. Returns the rank. */
export function shrink(excess: usize, threshold: f64, tolerance: f64): i32 {
  addScaled(matrix, excess, -1, height * width);
  const total = dot(matrix, matrix, height * width);
  const limit = threshold * threshold;
  const rank = total > limit ? findDirections(limit, total, tolerance) : 0;
  clear(matrix, height * width);
  for (let l = 0; l < rank; l++) {
    const share = 1 - threshold / sqrt(read(squares, l));
    for (let i = 0; i < height; i++) {
      addScaled(
        at(matrix, i * width),
        at(images, l * width),
        share * read(basis, l * height + i),
        width,
      );
    }
  }
  if (total > limit) count = min(count, rank + 2 * SPARE_DIRECTIONS);
  return rank;
}

/**
 * Coordinate descent on one row of a sparse part. `slopes` is the gradient of half the squares, and
 * is kept so. Returns whether it converged.
 */
function descendRow(
  sparse: usize,
  slopes: usize,
  gram: usize,
  weights: usize,
  tolerance: f64,
): bool {
  for (let sweep = 0; sweep < MOST_ROUNDS; sweep++) {
    let largest: f64 = 0;
    for (let j = 0; j < width; j++) {
      const square = read(gram, j * width + j);
      const pull = square * read(sparse, j) - read(slopes, j);
      const excess = abs(pull) - read(weights, j);
      const value = excess > 0 && square > 0 ? copysign(excess, pull) / square : 0;
      const change = value - read(sparse, j);
      if (change == 0) continue;
      write(sparse, j, value);
      addScaled(slopes, at(gram, j * width), change, width);
      largest = max(largest, abs(change));
    }
    if (largest <= tolerance) return true;
  }
  return false;
}

/** The lasso for the sparse part beside the matrix. `slopes` becomes the gradient at their sum. */
export function fitSparse(
  sparse: usize,
  slopes: usize,
  gram: usize,
  cross: usize,
  weights: usize,
  tolerance: f64,
): i32 {
  addScaled(matrix, sparse, 1, height * width);
  multiply(matrix, height, width, gram, slopes);
  addScaled(slopes, cross, -1, height * width);
  let converged = 1;
  for (let first = 0; first < height * width; first += width) {
    if (!descendRow(at(sparse, first), at(slopes, first), gram, at(weights, first), tolerance))
      converged = 0;
  }
  return converged;
}

/** Sets `excess` to what lies beyond ±`bound` in its sum with the matrix. Returns its squared change. */
export function clip(excess: usize, bound: f64): f64 {
  let moved: f64 = 0;
  for (let entry = 0; entry < height * width; entry++) {
    const free = read(matrix, entry) + read(excess, entry);
    const cut = abs(free) > bound ? free - copysign(bound, free) : 0;
    moved += (cut - read(excess, entry)) * (cut - read(excess, entry));
    write(excess, entry, cut);
  }
  return moved;
}

/**
 * Sets the matrix's singular values by least squares, where it is what `shrink` last left or a rescaling
 * of that. The left directions are orthogonal, so each value is a regression of its own.
 */
export function refitValues(rank: i32, slopes: usize, gram: usize): void {
  const weighted = at(images, height * width);
  for (let l = 0; l < rank; l++) {
    const image = at(images, l * width);
    multiply(image, 1, width, gram, weighted);
    const square = dot(image, weighted, width);
    let slope: f64 = 0;
    for (let i = 0; i < height; i++)
      slope += read(basis, l * height + i) * dot(at(slopes, i * width), image, width);
    for (let i = 0; square > 0 && i < height; i++) {
      addScaled(
        at(matrix, i * width),
        image,
        (-slope / square) * read(basis, l * height + i),
        width,
      );
    }
  }
}
