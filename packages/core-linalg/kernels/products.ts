import { sumPair } from "kernel-math";

/**
 * out[i][j] = left row i · right row j. Both row counts and the row width must be even. Tiles of
 * two by two rows halve the loads. With `symmetric` set, the part above the diagonal is skipped.
 */
export function rowProducts(
  left: usize,
  leftRows: i32,
  right: usize,
  rightRows: i32,
  width: i32,
  symmetric: i32,
  out: usize,
): void {
  const stride: usize = width << 3;
  for (let i = 0; i < leftRows; i += 2) {
    const upper = left + i * stride;
    const lastRow = symmetric ? i + 2 : rightRows;
    for (let j = 0; j < lastRow; j += 2) {
      const other = right + j * stride;
      let topLeft = f64x2.splat(0);
      let topRight = topLeft;
      let bottomLeft = topLeft;
      let bottomRight = topLeft;
      for (let offset: usize = 0; offset < stride; offset += 16) {
        const top = v128.load(upper + offset);
        const bottom = v128.load(upper + stride + offset);
        const first = v128.load(other + offset);
        const second = v128.load(other + stride + offset);
        topLeft = f64x2.add(topLeft, f64x2.mul(top, first));
        topRight = f64x2.add(topRight, f64x2.mul(top, second));
        bottomLeft = f64x2.add(bottomLeft, f64x2.mul(bottom, first));
        bottomRight = f64x2.add(bottomRight, f64x2.mul(bottom, second));
      }
      const cell = out + ((<usize>(i * rightRows + j)) << 3);
      const below = cell + ((<usize>rightRows) << 3);
      store<f64>(cell, sumPair(topLeft));
      store<f64>(cell, sumPair(topRight), 8);
      store<f64>(below, sumPair(bottomLeft));
      store<f64>(below, sumPair(bottomRight), 8);
    }
  }
}
