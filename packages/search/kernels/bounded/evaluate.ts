// Segment costs. The two commonest are computed here from running sums; the host gives the rest.
import { logPair } from "./logarithm";
import { at, read, readPair } from "./memory";

declare function hostCost(start: i32, end: i32): f64;
declare function hostStarts(firstStart: i32, count: i32, end: i32): void;
declare function hostEnds(start: i32, firstEnd: i32, count: i32): void;

/** The most costs that one call gives. */
export const CHUNK = 256;

/** Where `evaluateStarts` and `evaluateEnds` leave their results. */
export let costs: usize = 0;
let sums: usize = 0;
let squares: usize = 0;
/** NaN where the cost is the squared error itself. */
let perRow: f64 = NaN;

/** `sumTable` is 0 where the host evaluates. */
export function openCost(results: usize, sumTable: usize, squareTable: usize, rowCost: f64): void {
  costs = results;
  sums = sumTable;
  squares = squareTable;
  perRow = rowCost;
}

function gaussianCost(error: v128, lengths: v128): v128 {
  const variance = f64x2.div(error, lengths);
  const one = f64x2.splat(1);
  const belowFloor = f64x2.sub(f64x2.pmin(variance, one), one);
  const logVariance = f64x2.add(inline.always(logPair(f64x2.pmax(variance, one))), belowFloor);
  return f64x2.mul(lengths, f64x2.add(logVariance, f64x2.splat(perRow)));
}

/** The costs between the row boundary `fixed` and each of `count` others, all on one side of it. */
function evaluateFrom(fixed: i32, first: i32, count: i32): void {
  const sumAtFixed = f64x2.splat(read(sums, fixed));
  const squaresAtFixed = f64x2.splat(read(squares, fixed));
  const isGaussian = !isNaN(perRow);
  let offsets = f64x2(first - fixed, first - fixed + 1);
  for (let i = 0; i < count; i += 2) {
    const lengths = f64x2.abs(offsets);
    const sum = f64x2.sub(readPair(sums, first + i), sumAtFixed);
    const square = f64x2.abs(f64x2.sub(readPair(squares, first + i), squaresAtFixed));
    const error = f64x2.sub(square, f64x2.div(f64x2.mul(sum, sum), lengths));
    v128.store(at(costs, i), isGaussian ? inline.always(gaussianCost(error, lengths)) : error);
    offsets = f64x2.add(offsets, f64x2.splat(2));
  }
}

export function evaluateStarts(firstStart: i32, count: i32, end: i32): void {
  if (sums) evaluateFrom(end, firstStart, count);
  else hostStarts(firstStart, count, end);
}

export function evaluateEnds(start: i32, firstEnd: i32, count: i32): void {
  if (sums) evaluateFrom(start, firstEnd, count);
  else hostEnds(start, firstEnd, count);
}

/** It may overwrite `costs`. */
export function evaluate(start: i32, end: i32): f64 {
  if (!sums) return hostCost(start, end);
  evaluateFrom(start, end, 1);
  return read(costs, 0);
}
