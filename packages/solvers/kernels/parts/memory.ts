/** The address of entry `index` in an array of doubles. */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function read(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function write(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

export function readIndex(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dotRange(left: usize, right: usize, start: i32, end: i32): f64 {
  let sums = f64x2.splat(0);
  let i = start;
  for (; i + 1 < end; i += 2) {
    sums = f64x2.add(sums, f64x2.mul(v128.load(at(left, i)), v128.load(at(right, i))));
  }
  return addLanes(sums) + (i < end ? read(left, i) * read(right, i) : 0);
}

/** target += factor × source, over `[start, end)`. */
export function addMultiple(target: usize, source: usize, factor: f64, start: i32, end: i32): void {
  const factors = f64x2.splat(factor);
  let i = start;
  for (; i + 1 < end; i += 2) {
    const added = f64x2.mul(factors, v128.load(at(source, i)));
    v128.store(at(target, i), f64x2.add(v128.load(at(target, i)), added));
  }
  if (i < end) write(target, i, read(target, i) + factor * read(source, i));
}
