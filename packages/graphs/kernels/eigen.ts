// A function of a symmetric matrix, through its eigenvalues. Rows are `stride` bytes long, a
// multiple of 16, and hold zeros past `size` entries; so do the vectors.
import { addScaled, dot, read, rotate, write } from "kernel-math";

const MOST_STEPS = 60;

/** Householder's reduction from the last row up. Each row is left holding its reflection's vector. */
function tridiagonalise(
  size: i32,
  stride: usize,
  matrix: usize,
  diagonal: usize,
  beside: usize,
  image: usize,
): void {
  for (let k = size - 1; k >= 0; k--) {
    const row = matrix + stride * k;
    write(diagonal, k, read(row, k));
    const norm = Math.sqrt(dot(row, row, k));
    if (k == 0) return;
    const last = read(row, k - 1);
    write(beside, k - 1, -copysign(norm, last));
    // The vector u has length √2, so that the reflection is I − uuᵀ.
    const scale = norm > 1e-150 ? 1 / Math.sqrt(norm * (norm + abs(last))) : 0;
    write(row, k - 1, last + copysign(norm, last));
    for (let i = 0; i < k; i++) write(row, i, read(row, i) * scale);
    for (let i = 0; i < k; i++) write(image, i, dot(matrix + stride * i, row, k));
    addScaled(image, row, -0.5 * dot(image, row, k), k);
    for (let i = 0; i < k; i++) {
      addScaled(matrix + stride * i, row, -read(image, i), k);
      addScaled(matrix + stride * i, image, -read(row, i), k);
    }
  }
}

/** The product of the reflections, with the new basis as its rows. */
function gatherReflections(size: i32, stride: usize, matrix: usize, vectors: usize): void {
  memory.fill(vectors, 0, stride * size);
  for (let i = 0; i < size; i++) write(vectors + stride * i, i, 1);
  for (let k = 1; k < size; k++) {
    const row = matrix + stride * k;
    for (let i = 0; i < k; i++) {
      const vector = vectors + stride * i;
      addScaled(vector, row, -dot(vector, row, k), k);
    }
  }
}

/** One implicit QR step with Wilkinson's shift, on the unreduced block from `low` to `high`. */
function chaseBulge(
  low: i32,
  high: i32,
  stride: usize,
  diagonal: usize,
  beside: usize,
  vectors: usize,
): void {
  const half = 0.5 * (read(diagonal, high - 1) - read(diagonal, high));
  const square = read(beside, high - 1) * read(beside, high - 1);
  const shift =
    read(diagonal, high) - square / (half + copysign(Math.sqrt(half * half + square), half));
  let x = read(diagonal, low) - shift;
  let bulge = read(beside, low);
  for (let k = low; k < high; k++) {
    const length = Math.sqrt(x * x + bulge * bulge);
    if (length == 0) return;
    const c = x / length;
    const s = bulge / length;
    if (k > low) write(beside, k - 1, length);
    const turned = (read(diagonal, k + 1) - read(diagonal, k)) * s + 2 * c * read(beside, k);
    write(diagonal, k, read(diagonal, k) + s * turned);
    write(diagonal, k + 1, read(diagonal, k + 1) - s * turned);
    x = c * turned - read(beside, k);
    write(beside, k, x);
    if (k + 1 < high) {
      bulge = s * read(beside, k + 1);
      write(beside, k + 1, c * read(beside, k + 1));
    }
    rotate(vectors + stride * k, vectors + stride * (k + 1), c, -s, <i32>(stride >> 3));
  }
}

function isCoupled(diagonal: usize, beside: usize, k: i32): bool {
  return abs(read(beside, k)) > 1e-11 * (abs(read(diagonal, k)) + abs(read(diagonal, k + 1)));
}

/**
 * Replaces the matrix A by the positive definite K with K − weight K⁻¹ = A. `scratch` holds three
 * rows, and `vectors` as many as the matrix.
 */
export function positiveRoot(
  size: i32,
  stride: usize,
  matrix: usize,
  weight: f64,
  vectors: usize,
  scratch: usize,
): void {
  const diagonal = scratch;
  const beside = scratch + stride;
  tridiagonalise(size, stride, matrix, diagonal, beside, scratch + 2 * stride);
  gatherReflections(size, stride, matrix, vectors);
  for (let high = size - 1; high > 0; high--) {
    for (let step = 0; step < MOST_STEPS && isCoupled(diagonal, beside, high - 1); step++) {
      let low = high - 1;
      while (low > 0 && isCoupled(diagonal, beside, low - 1)) low--;
      chaseBulge(low, high, stride, diagonal, beside, vectors);
    }
  }
  memory.fill(matrix, 0, stride * size);
  for (let k = 0; k < size; k++) {
    const value = read(diagonal, k);
    const spread = Math.sqrt(value * value + 4 * weight);
    // The second form avoids cancellation.
    const root = value >= 0 ? 0.5 * (value + spread) : (2 * weight) / (spread - value);
    const vector = vectors + stride * k;
    for (let i = 0; i < size; i++)
      addScaled(matrix + stride * i, vector, root * read(vector, i), size);
  }
}
