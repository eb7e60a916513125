// Segment costs. The two commonest are computed here from running sums; the host gives the rest.
import { quickLogPair } from "./logarithm";
import { at, read, readPair } from "./memory";

declare function hostCost(start: i32, end: i32): f64;
declare function hostStarts(firstStart: i32, count: i32, end: i32): void;
declare function hostEnds(start: i32, firstEnd: i32, count: i32): void;

/** The most costs that one call gives. */
export const CHUNK = 256;

/** Where `evaluateStarts` and `evaluateEnds` leave their results. */
export let costs: usize = 0;
export let sums: usize = 0;
export let squares: usize = 0;
/** NaN where the cost is the squared error itself. */
let perRow: f64 = NaN;

/** `sumTable` is 0 where the host evaluates. */
export function openCost(results: usize, sumTable: usize, squareTable: usize, rowCost: f64): void {
  costs = results;
  sums = sumTable;
  squares = squareTable;
  perRow = rowCost;
}

export function isSquaredError(): bool {
  return sums != 0 && isNaN(perRow);
}

function gaussianCost(error: v128, lengths: v128): v128 {
  const variance = f64x2.div(error, lengths);
  const one = f64x2.splat(1);
  const belowFloor = f64x2.sub(f64x2.pmin(variance, one), one);
  const logVariance = f64x2.add(inline.always(quickLogPair(f64x2.pmax(variance, one))), belowFloor);
  return f64x2.mul(lengths, f64x2.add(logVariance, f64x2.splat(perRow)));
}

/** The costs between the row boundary `fixed` and each of `count` others, all on one side of it. */
function evaluateFrom(fixed: i32, first: i32, count: i32): void {
  // A global would be read again after every store.
  const sumTable = at(sums, first);
  const squareTable = at(squares, first);
  const results = costs;
  const sumAtFixed = f64x2.splat(read(sums, fixed));
  const squaresAtFixed = f64x2.splat(read(squares, fixed));
  const step = f64x2.splat(first > fixed ? 2 : -2);
  const firstLengths = f64x2.abs(f64x2(first - fixed, first - fixed + 1));
  for (let i = 0, lengths = firstLengths; i < count; i += 2, lengths = f64x2.add(lengths, step)) {
    const sum = f64x2.sub(readPair(sumTable, i), sumAtFixed);
    const square = f64x2.abs(f64x2.sub(readPair(squareTable, i), squaresAtFixed));
    v128.store(at(results, i), f64x2.sub(square, f64x2.div(f64x2.mul(sum, sum), lengths)));
  }
  if (isNaN(perRow)) return;
  for (let i = 0, lengths = firstLengths; i < count; i += 2, lengths = f64x2.add(lengths, step)) {
    v128.store(at(results, i), inline.always(gaussianCost(readPair(results, i), lengths)));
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

export function evaluate(start: i32, end: i32): f64 {
  if (!sums) return hostCost(start, end);
  const sum = read(sums, end) - read(sums, start);
  const length = <f64>(end - start);
  const error = abs(read(squares, end) - read(squares, start)) - (sum * sum) / length;
  if (isNaN(perRow)) return error;
  return f64x2.extract_lane(gaussianCost(f64x2.splat(error), f64x2.splat(length)), 0);
}
