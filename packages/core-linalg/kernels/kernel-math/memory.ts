/** The address of entry `index` in an array of doubles. */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

/** The address of entry `index` in an array of four-byte values. */
export function single(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}

export function read(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function readPair(array: usize, index: i32): v128 {
  return v128.load(at(array, index));
}

export function readIndex(array: usize, index: i32): i32 {
  return load<i32>(single(array, index));
}

export function write(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

export function clear(array: usize, count: i32): void {
  memory.fill(array, 0, at(0, count));
}

export function copy(target: usize, source: usize, count: i32): void {
  memory.copy(target, source, at(0, count));
}
