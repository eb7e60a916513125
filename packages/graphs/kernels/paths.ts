// The backward filter over one series' segmentations. Row s of `table` starts at entry offsets[s],
// and holds the weights of the segments from s to s + 1, s + 2, …
import { dotMixed } from "kernel-math";

const LARGE: f64 = 1e100;

/**
 * Sets logOnward[s] to the log weight of all paths from a change at s on, and returns that of row 0.
 * For `reach` rows after a change, each follower multiplies the weight by 1 + surprise × impulse;
 * those two arrays hold the followers side by side, by row and by age.
 */
export function filterBackwards(
  rows: i32,
  table: usize,
  offsets: usize,
  odds: usize,
  followers: i32,
  reach: i32,
  surprises: usize,
  impulses: usize,
  onward: usize,
  logOnward: usize,
): f64 {
  let logScale: f64 = 0;
  store<f64>(onward + 8 * rows, 1);
  for (let start = rows - 1; start >= 0; start--) {
    const offset = load<i32>(offsets + 4 * start);
    const length = load<i32>(offsets + 4 * start, 4) - offset;
    const weights = table + 4 * offset;
    const later = onward + 8 * (start + 1);
    const head = start > 0 ? min(reach, length) : 0;
    const felt = surprises + 8 * followers * (start + 1);
    let sum: f64 = 0;
    let factor: f64 = 1;
    for (let age = 0, at = 0; age < head; age++) {
      for (let k = 0; k < followers; k++, at += 8)
        factor *= 1 + load<f64>(felt + at) * load<f64>(impulses + at);
      sum += factor * load<f32>(weights + 4 * age) * load<f64>(later + 8 * age);
    }
    sum += factor * dotMixed(weights + 4 * head, later + 8 * head, length - head);
    if (start > 0) sum *= load<f64>(odds + 8 * start);
    store<f64>(onward + 8 * start, sum);
    store<f64>(logOnward + 8 * start, Math.log(sum) + logScale);
    if (sum == 0 || (sum < LARGE && sum > 1 / LARGE)) continue;
    logScale += Math.log(sum);
    for (let end = start; end <= rows; end++) {
      const scaled = load<f64>(onward + 8 * end) / sum;
      store<f64>(onward + 8 * end, scaled < 1e-250 ? 0 : min(scaled, 1e250));
    }
  }
  return load<f64>(logOnward);
}
