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
