export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function read(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

/** The entries `index` and `index + 1`. Every array has room for one entry beyond its last. */
export function readPair(array: usize, index: i32): v128 {
  return v128.load(at(array, index));
}
