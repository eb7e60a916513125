import { dotSingles, single } from "kernel-math";

/** out = biases + Σ input × its row of the layer. */
export function affine(layer: usize, input: usize, count: i32, width: i32, out: usize): void {
  const stride = single(0, width);
  const end = single(input, count);
  for (let i = 0; i < width; i += 4) {
    let weight = single(layer, i);
    let sums = f32x4.splat(0);
    for (let value = input; value < end; value += 4, weight += stride) {
      sums = f32x4.add(sums, f32x4.mul(v128.load32_splat(value), v128.load(weight)));
    }
    v128.store(single(out, i), f32x4.add(sums, v128.load(weight)));
  }
}

/**
 * Adds the layer's gradient, which lies `shift` bytes after it. Unless `earlier` is 0, it receives
 * the deltas of the inputs, which are ReLU units that dropout multiplied by `scale`.
 */
export function backward(
  layer: usize,
  shift: usize,
  input: usize,
  count: i32,
  width: i32,
  delta: usize,
  earlier: usize,
  scale: f32,
): void {
  const stride = single(0, width);
  const end = single(input, count);
  for (let i = 0; i < width; i += 4) {
    const deltas = v128.load(single(delta, i));
    let slope = single(layer, i) + shift;
    for (let value = input; value < end; value += 4, slope += stride) {
      v128.store(slope, f32x4.add(v128.load(slope), f32x4.mul(v128.load32_splat(value), deltas)));
    }
    v128.store(slope, f32x4.add(v128.load(slope), deltas));
  }
  if (earlier == 0) return;
  for (let k = 0; k < count; k++) {
    const isActive = <f32>(load<f32>(single(input, k)) > 0 ? 1 : 0);
    store<f32>(
      single(earlier, k),
      isActive * scale * dotSingles(single(layer, k * width), delta, width),
    );
  }
}
