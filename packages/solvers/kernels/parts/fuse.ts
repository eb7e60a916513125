// Johnson, "A dynamic programming algorithm for the fused lasso and L0-segmentation", with weights
// and a penalty on levels. The derivative of the least cost so far is piecewise linear in the
// current level. Its bends live in a deque; its one jump, at 0, is kept apart.
import { at, read, write } from "kernel-math";

let positions: usize = 0;
let bends: usize = 0;
let front: i32 = 0;
let back: i32 = 0;
let jumpAtZero: f64 = 0;
let slopeAtCrossing: f64 = 0;

/**
 * Where the derivative reaches `target`, walking in from the left (`side` 1) or the right (−1).
 * The right is walked as a mirror image. Bends that are passed are dropped.
 */
function cross(side: f64, weight: f64, outerIntercept: f64, target: f64): f64 {
  let slope = weight;
  let intercept = outerIntercept;
  while (front < back || jumpAtZero > 0) {
    const knot = side > 0 ? front : back - 1;
    const position = front < back ? side * read(positions, knot) : Infinity;
    if (jumpAtZero > 0 && position >= 0) {
      if (intercept >= target) break;
      intercept += jumpAtZero;
      jumpAtZero = max(0, intercept - target);
      if (intercept >= target) {
        slopeAtCrossing = slope;
        return 0;
      }
    } else {
      if (slope * position + intercept >= target) break;
      const bend = side * read(bends, knot);
      slope += bend;
      intercept -= bend * position;
      if (side > 0) front++;
      else back--;
    }
  }
  slopeAtCrossing = slope;
  return (side * (target - intercept)) / slope;
}

/**
 * Minimises Σ (½ weight·b² − linear·b + level·|b|) + jump·Σ |b − previous b|. With `anchored`, the
 * level before the first is 0. `scratch` holds 5 × `count` + 4 doubles.
 */
export function fusePath(
  weights: usize,
  linear: usize,
  count: i32,
  jump: f64,
  level: f64,
  anchored: bool,
  scratch: usize,
  out: usize,
): void {
  if (jump == 0) {
    for (let k = 0; k < count; k++) {
      const value = read(linear, k);
      write(out, k, copysign(max(0, abs(value) - level), value) / read(weights, k));
    }
    return;
  }
  const highs = scratch;
  positions = at(highs, count);
  bends = at(positions, 2 * count + 2);
  front = back = count + 1;
  let outer = anchored ? jump : 0;
  jumpAtZero = 2 * outer;
  for (let k = 0; k < count; k++) {
    const weight = read(weights, k);
    const pull = read(linear, k);
    const isLast = k == count - 1;
    jumpAtZero += 2 * level;
    const low = cross(1, weight, -outer - level - pull, isLast ? 0 : -jump);
    write(out, k, low);
    if (isLast) break;
    const lowSlope = slopeAtCrossing;
    const high = cross(-1, weight, -outer - level + pull, -jump);
    write(highs, k, high);
    write(positions, --front, low);
    write(bends, front, lowSlope);
    write(positions, back, high);
    write(bends, back++, -slopeAtCrossing);
    outer = jump;
  }
  for (let k = count - 2; k >= 0; k--) {
    write(out, k, max(read(out, k), min(read(highs, k), read(out, k + 1))));
  }
}
