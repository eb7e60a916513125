// Vectors are of doubles, and of any length, unless a function says otherwise.
import { at, read, single, write } from "./memory";

export function sumPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Adds to the two numbers at `pointer`. */
export function addPair(pointer: usize, pair: v128): void {
  v128.store(pointer, f64x2.add(v128.load(pointer), pair));
}

/** total + (left − right)², in both lanes. */
export function addSquare(total: v128, left: v128, right: v128): v128 {
  const gap = f64x2.sub(left, right);
  return f64x2.add(total, f64x2.mul(gap, gap));
}

export function dot(left: usize, right: usize, count: i32): f64 {
  const paired = at(0, count & ~1);
  let sums = f64x2.splat(0);
  for (let offset: usize = 0; offset < paired; offset += 16) {
    sums = f64x2.add(sums, f64x2.mul(v128.load(left + offset), v128.load(right + offset)));
  }
  return sumPair(sums) + (count & 1 ? read(left, count - 1) * read(right, count - 1) : 0);
}

/** The dot product of two vectors of singles, whose length is a multiple of 4. */
export function dotSingles(left: usize, right: usize, count: i32): f32 {
  let sums = f32x4.splat(0);
  for (let i = 0; i < count; i += 4) {
    sums = f32x4.add(sums, f32x4.mul(v128.load(single(left, i)), v128.load(single(right, i))));
  }
  const halves = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** The dot product of singles with doubles. */
export function dotMixed(singles: usize, doubles: usize, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = f64x2.splat(0);
  for (; count >= 4; count -= 4, singles += 16, doubles += 32) {
    const low = f64x2.promote_low_f32x4(v128.load64_zero(singles));
    const high = f64x2.promote_low_f32x4(v128.load64_zero(singles, 8));
    first = f64x2.add(first, f64x2.mul(low, v128.load(doubles)));
    second = f64x2.add(second, f64x2.mul(high, v128.load(doubles, 16)));
  }
  let sum = sumPair(f64x2.add(first, second));
  for (let i = 0; i < count; i++) sum += load<f32>(single(singles, i)) * read(doubles, i);
  return sum;
}

/** target += factor × source. */
export function addScaled(target: usize, source: usize, factor: f64, count: i32): void {
  const paired = at(0, count & ~1);
  const factors = f64x2.splat(factor);
  for (let offset: usize = 0; offset < paired; offset += 16) {
    addPair(target + offset, f64x2.mul(factors, v128.load(source + offset)));
  }
  const last = count - 1;
  if (count & 1) write(target, last, read(target, last) + factor * read(source, last));
}

/** A Givens rotation: (x, y) becomes (x cos − y sin, x sin + y cos), entry by entry. */
export function rotate(first: usize, second: usize, cosine: f64, sine: f64, count: i32): void {
  const paired = at(0, count & ~1);
  const cosines = f64x2.splat(cosine);
  const sines = f64x2.splat(sine);
  for (let offset: usize = 0; offset < paired; offset += 16) {
    const x = v128.load(first + offset);
    const y = v128.load(second + offset);
    v128.store(first + offset, f64x2.sub(f64x2.mul(cosines, x), f64x2.mul(sines, y)));
    v128.store(second + offset, f64x2.add(f64x2.mul(sines, x), f64x2.mul(cosines, y)));
  }
  if (count & 1) {
    const x = read(first, count - 1);
    const y = read(second, count - 1);
    write(first, count - 1, cosine * x - sine * y);
    write(second, count - 1, sine * x + cosine * y);
  }
}
