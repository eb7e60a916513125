export function cell(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(cell(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(cell(array, index), value);
}

export function clear(array: usize, count: i32): void {
  memory.fill(array, 0, cell(0, count));
}

export function copy(target: usize, source: usize, count: i32): void {
  memory.copy(target, source, cell(0, count));
}

export function dot(left: usize, right: usize, count: i32): f64 {
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    sums = f64x2.add(sums, f64x2.mul(v128.load(cell(left, i)), v128.load(cell(right, i))));
  }
  const total = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return i < count ? total + get(left, i) * get(right, i) : total;
}

/** target += factor × source. */
export function addMultiple(target: usize, source: usize, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const added = f64x2.mul(factors, v128.load(cell(source, i)));
    v128.store(cell(target, i), f64x2.add(v128.load(cell(target, i)), added));
  }
  if (i < count) set(target, i, get(target, i) + factor * get(source, i));
}

/** Turns the pair of vectors in their plane. */
export function rotate(first: usize, second: usize, cosine: f64, sine: f64, count: i32): void {
  for (let i = 0; i < count; i++) {
    const x = get(first, i);
    const y = get(second, i);
    set(first, i, cosine * x - sine * y);
    set(second, i, sine * x + cosine * y);
  }
}
