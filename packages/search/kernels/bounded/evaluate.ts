// Segment costs: from running sums where the cost has a formula here, and otherwise from the host.
import { at, read, readPair } from "kernel-math";
import { applyFormula, costPair, formula, HOST, SQUARED_ERROR, squaredError } from "./formulas";
import { gatherRows, gatherSegments, sizeOf } from "./running-sums";
import { squares, squaresOf, sums, totalOf } from "./running-sums";

declare function hostCost(start: i32, end: i32): f64;
declare function hostStarts(firstStart: i32, count: i32, end: i32): void;
declare function hostEnds(start: i32, firstEnd: i32, count: i32): void;

/** Where the functions that evaluate many segments leave their results. */
export let costs: usize = 0;

export function openCosts(results: usize): void {
  costs = results;
}

/** The commonest cost is so cheap that gathering its sums first would halve its speed. */
function squaredErrorsFrom(fixed: i32, first: i32, count: i32): void {
  // A global would be read again after every store.
  const sumTable = at(sums, first);
  const squareTable = at(squares, first);
  const results = costs;
  const sumAtFixed = f64x2.splat(read(sums, fixed));
  const squaresAtFixed = f64x2.splat(read(squares, fixed));
  const step = f64x2.splat(first > fixed ? 2 : -2);
  let lengths = f64x2.abs(f64x2(first - fixed, first - fixed + 1));
  for (let i = 0; i < count; i += 2, lengths = f64x2.add(lengths, step)) {
    const sum = f64x2.sub(readPair(sumTable, i), sumAtFixed);
    const square = f64x2.abs(f64x2.sub(readPair(squareTable, i), squaresAtFixed));
    v128.store(at(results, i), squaredError(square, sum, lengths));
  }
}

function costsFrom(fixed: i32, first: i32, count: i32): void {
  if (formula == SQUARED_ERROR) {
    squaredErrorsFrom(fixed, first, count);
    return;
  }
  gatherSegments(fixed, first, count);
  applyFormula(costs, count);
}

export function evaluateStarts(firstStart: i32, count: i32, end: i32): void {
  if (formula == HOST) hostStarts(firstStart, count, end);
  else costsFrom(end, firstStart, count);
}

export function evaluateEnds(start: i32, firstEnd: i32, count: i32): void {
  if (formula == HOST) hostEnds(start, firstEnd, count);
  else costsFrom(start, firstEnd, count);
}

/** The cost of each of `count` rows as a segment of its own. */
export function evaluateRows(first: i32, count: i32): void {
  if (formula == HOST) {
    for (let i = 0; i < count; i++) store<f64>(at(costs, i), hostCost(first + i, first + i + 1));
    return;
  }
  gatherRows(first, count);
  applyFormula(costs, count);
}

export function evaluate(start: i32, end: i32): f64 {
  if (formula == HOST) return hostCost(start, end);
  const square = inline.always(squaresOf(start, end));
  const total = inline.always(totalOf(start, end));
  const size = inline.always(sizeOf(start, end));
  if (formula == SQUARED_ERROR) return square - (total * total) / size;
  const pair = costPair(f64x2.splat(square), f64x2.splat(total), f64x2.splat(size));
  return f64x2.extract_lane(pair, 0);
}
