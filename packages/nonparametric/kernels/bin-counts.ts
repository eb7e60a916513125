// Counts of the rows at or below each bin of each column, up to each of a list of bounds. A lane is
// one bin of one column, and the number of lanes is a multiple of 4.
import { sumPair } from "kernel-math";

let counts: usize = 0;
let laneBytes: usize = 0;

/** `bins` is row-major, and `tally` is scratch space for one count in each lane. */
export function cumulate(
  bins: usize,
  width: i32,
  binCount: i32,
  order: usize,
  bounds: usize,
  boundCount: i32,
  tally: usize,
  out: usize,
): void {
  const columnBytes: usize = binCount << 2;
  const bytes = columnBytes * width;
  counts = out;
  laneBytes = bytes;
  memory.fill(tally, 0, bytes);
  for (let k = 0, row = 0; k < boundCount; k++) {
    for (const bound = load<i32>(bounds + (k << 2)); row < bound; row++) {
      let cell = bins + ((load<i32>(order + (row << 2)) * width) << 1);
      for (let column = tally; column < tally + bytes; column += columnBytes, cell += 2) {
        const lane = column + ((<usize>load<u16>(cell)) << 2);
        store<i32>(lane, load<i32>(lane) + 1);
      }
    }
    const target = out + k * bytes;
    for (let column: usize = 0; column < bytes; column += columnBytes) {
      let below = 0;
      for (let lane = column; lane < column + columnBytes; lane += 4) {
        below += load<i32>(tally + lane);
        store<f32>(target + lane, <f32>below);
      }
    }
  }
}

function straddling(below: v128, rows: v128, weights: usize): v128 {
  return f64x2.mul(f64x2.mul(below, f64x2.sub(rows, below)), v128.load(weights));
}

/** Σ weight × (rows at or below) × (rows above), for the `rows` rows between two bounds. */
export function straddlingPairs(from: i32, to: i32, rows: f64, weights: usize): f64 {
  const bytes = laneBytes;
  const first = counts + from * bytes;
  const last = counts + to * bytes;
  const all = f64x2.splat(rows);
  let even = f64x2.splat(0);
  let odd = even;
  for (let lane: usize = 0; lane < bytes; lane += 16) {
    const below = f32x4.sub(v128.load(last + lane), v128.load(first + lane));
    const upper = v128.shuffle<f64>(below, below, 1, 1);
    const at = weights + (lane << 1);
    even = f64x2.add(even, straddling(f64x2.promote_low_f32x4(below), all, at));
    odd = f64x2.add(odd, straddling(f64x2.promote_low_f32x4(upper), all, at + 16));
  }
  const pair = f64x2.add(even, odd);
  return sumPair(pair);
}

/** The largest gap between the distribution functions of two neighbours, times both their sizes. */
export function widestGap(from: i32, split: i32, to: i32, leftRows: f32, rightRows: f32): f32 {
  const bytes = laneBytes;
  const first = counts + from * bytes;
  const middle = counts + split * bytes;
  const last = counts + to * bytes;
  const leftSize = f32x4.splat(leftRows);
  const rightSize = f32x4.splat(rightRows);
  let widest = f32x4.splat(0);
  for (let lane: usize = 0; lane < bytes; lane += 16) {
    const shared = v128.load(middle + lane);
    const left = f32x4.mul(f32x4.sub(shared, v128.load(first + lane)), rightSize);
    const right = f32x4.mul(f32x4.sub(v128.load(last + lane), shared), leftSize);
    widest = f32x4.pmax(widest, f32x4.abs(f32x4.sub(left, right)));
  }
  widest = f32x4.pmax(widest, v128.shuffle<f32>(widest, widest, 2, 3, 0, 1));
  widest = f32x4.pmax(widest, v128.shuffle<f32>(widest, widest, 1, 0, 3, 2));
  return f32x4.extract_lane(widest, 0);
}
