// A function of a symmetric matrix, through its eigenvalues. Rows are `stride` bytes long, a
// multiple of 16, and hold zeros past `size` entries; so do the vectors.

const MOST_STEPS = 60;

function get(vector: usize, i: i32): f64 {
  return load<f64>(vector + 8 * i);
}

function put(vector: usize, i: i32, value: f64): void {
  store<f64>(vector + 8 * i, value);
}

function dot(left: usize, right: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    sum = f64x2.add(sum, f64x2.mul(v128.load(left + at), v128.load(right + at)));
  }
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function addScaled(target: usize, source: usize, factor: f64, bytes: usize): void {
  const both = f64x2.splat(factor);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(
      target + at,
      f64x2.add(v128.load(target + at), f64x2.mul(both, v128.load(source + at))),
    );
  }
}

function rotate(first: usize, second: usize, cosine: f64, sine: f64, bytes: usize): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(first + at);
    const y = v128.load(second + at);
    v128.store(first + at, f64x2.add(f64x2.mul(c, x), f64x2.mul(s, y)));
    v128.store(second + at, f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x)));
  }
}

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
    const bytes: usize = 8 * k;
    put(diagonal, k, get(row, k));
    put(row, k, 0);
    const norm = Math.sqrt(dot(row, row, bytes));
    if (k == 0) return;
    const last = get(row, k - 1);
    put(beside, k - 1, -copysign(norm, last));
    // The vector u has length √2, so that the reflection is I − uuᵀ.
    const scale = norm > 1e-150 ? 1 / Math.sqrt(norm * (norm + abs(last))) : 0;
    put(row, k - 1, last + copysign(norm, last));
    for (let i = 0; i < k; i++) put(row, i, get(row, i) * scale);
    for (let i = 0; i < k; i++) put(image, i, dot(matrix + stride * i, row, bytes));
    if (k & 1) put(image, k, 0);
    addScaled(image, row, -0.5 * dot(image, row, bytes), bytes);
    for (let i = 0; i < k; i++) {
      addScaled(matrix + stride * i, row, -get(image, i), bytes);
      addScaled(matrix + stride * i, image, -get(row, i), bytes);
    }
  }
}

/** The product of the reflections, with the new basis as its rows. */
function gatherReflections(size: i32, stride: usize, matrix: usize, vectors: usize): void {
  memory.fill(vectors, 0, stride * size);
  for (let i = 0; i < size; i++) put(vectors + stride * i, i, 1);
  for (let k = 1; k < size; k++) {
    const row = matrix + stride * k;
    for (let i = 0; i < k; i++) {
      const vector = vectors + stride * i;
      addScaled(vector, row, -dot(vector, row, 8 * k), 8 * k);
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
  const half = 0.5 * (get(diagonal, high - 1) - get(diagonal, high));
  const square = get(beside, high - 1) * get(beside, high - 1);
  const shift =
    get(diagonal, high) - square / (half + copysign(Math.sqrt(half * half + square), half));
  let x = get(diagonal, low) - shift;
  let bulge = get(beside, low);
  for (let k = low; k < high; k++) {
    const length = Math.sqrt(x * x + bulge * bulge);
    if (length == 0) return;
    const c = x / length;
    const s = bulge / length;
    if (k > low) put(beside, k - 1, length);
    const turned = (get(diagonal, k + 1) - get(diagonal, k)) * s + 2 * c * get(beside, k);
    put(diagonal, k, get(diagonal, k) + s * turned);
    put(diagonal, k + 1, get(diagonal, k + 1) - s * turned);
    x = c * turned - get(beside, k);
    put(beside, k, x);
    if (k + 1 < high) {
      bulge = s * get(beside, k + 1);
      put(beside, k + 1, c * get(beside, k + 1));
    }
    rotate(vectors + stride * k, vectors + stride * (k + 1), c, s, stride);
  }
}

function isCoupled(diagonal: usize, beside: usize, k: i32): bool {
  return abs(get(beside, k)) > 1e-11 * (abs(get(diagonal, k)) + abs(get(diagonal, k + 1)));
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
    const value = get(diagonal, k);
    const spread = Math.sqrt(value * value + 4 * weight);
    // The second form avoids cancellation.
    const root = value >= 0 ? 0.5 * (value + spread) : (2 * weight) / (spread - value);
    const vector = vectors + stride * k;
    for (let i = 0; i < size; i++)
      addScaled(matrix + stride * i, vector, root * get(vector, i), stride);
  }
}
