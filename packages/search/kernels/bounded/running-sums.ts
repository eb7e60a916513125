// A segment's sums, as differences of running sums. A table that a cost lacks is at address 0.
import { at, read, readPair } from "kernel-math";

export const MOST_SEGMENTS = 16;

/** The sums of the few segments that are being evaluated. */
export const segmentTotals = memory.data(MOST_SEGMENTS * 8, 16);
export const segmentSquares = memory.data(MOST_SEGMENTS * 8, 16);
export const segmentSizes = memory.data(MOST_SEGMENTS * 8, 16);

export let sums: usize = 0;
export let squares: usize = 0;
let sizes: usize = 0;
/** What rounding took from `sums` and from `sizes`. */
let sumRests: usize = 0;
let sizeRests: usize = 0;

export function openRunningSums(
  sumTable: usize,
  sumRestTable: usize,
  squareTable: usize,
  sizeTable: usize,
  sizeRestTable: usize,
): void {
  sums = sumTable;
  sumRests = sumRestTable;
  squares = squareTable;
  sizes = sizeTable;
  sizeRests = sizeRestTable;
}

/** The distances of `count` entries from the entry `fixed`. No formula needs a total's sign. */
function gatherFrom(
  out: usize,
  table: usize,
  rests: usize,
  fixed: i32,
  first: i32,
  count: i32,
): void {
  const others = at(table, first);
  const origin = v128.load64_splat(at(table, fixed));
  if (!rests) {
    for (let i = 0; i < count; i += 2) {
      v128.store(at(out, i), f64x2.abs(f64x2.sub(readPair(others, i), origin)));
    }
    return;
  }
  const otherRests = at(rests, first);
  const originRest = v128.load64_splat(at(rests, fixed));
  for (let i = 0; i < count; i += 2) {
    const rest = f64x2.sub(readPair(otherRests, i), originRest);
    v128.store(at(out, i), f64x2.abs(f64x2.add(f64x2.sub(readPair(others, i), origin), rest)));
  }
}

function setLengths(lengths: v128, step: f64, count: i32): void {
  const steps = f64x2.splat(step);
  for (let i = 0; i < count; i += 2, lengths = f64x2.add(lengths, steps)) {
    v128.store(at(segmentSizes, i), lengths);
  }
}

/** The segments between the row boundary `fixed` and each of `count` others, all on one side of it. */
export function gatherSegments(fixed: i32, first: i32, count: i32): void {
  if (squares) gatherFrom(segmentSquares, squares, 0, fixed, first, count);
  inline.always(gatherFrom(segmentTotals, sums, sumRests, fixed, first, count));
  if (sizes) gatherFrom(segmentSizes, sizes, sizeRests, fixed, first, count);
  else
    setLengths(f64x2.abs(f64x2(first - fixed, first - fixed + 1)), first > fixed ? 2 : -2, count);
}

function gatherSteps(out: usize, table: usize, rests: usize, first: i32, count: i32): void {
  for (let i = 0, row = first; i < count; i += 2, row += 2) {
    let steps = f64x2.sub(readPair(table, row + 1), readPair(table, row));
    if (rests) steps = f64x2.add(steps, f64x2.sub(readPair(rests, row + 1), readPair(rests, row)));
    v128.store(at(out, i), f64x2.abs(steps));
  }
}

/** Each of `count` rows as a segment of its own. */
export function gatherRows(first: i32, count: i32): void {
  if (squares) gatherSteps(segmentSquares, squares, 0, first, count);
  gatherSteps(segmentTotals, sums, sumRests, first, count);
  if (sizes) gatherSteps(segmentSizes, sizes, sizeRests, first, count);
  else setLengths(f64x2.splat(1), 0, count);
}

function differences(table: usize, rests: usize, start: i32, end: i32): v128 {
  let pair = f64x2.sub(readPair(table, end), v128.load64_splat(at(table, start)));
  if (rests)
    pair = f64x2.add(pair, f64x2.sub(readPair(rests, end), v128.load64_splat(at(rests, start))));
  return pair;
}

/** The least and the greatest of total − level · size, from `start` to each end of a range. */
export function residualRange(level: f64, start: i32, firstEnd: i32, endLimit: i32): v128 {
  const levels = f64x2.splat(level);
  const two = f64x2.splat(2);
  let lengths = f64x2(firstEnd - start, firstEnd - start + 1);
  let lowest = f64x2.splat(Infinity);
  let highest = f64x2.splat(-Infinity);
  for (let end = firstEnd; end < endLimit; end += 2, lengths = f64x2.add(lengths, two)) {
    const size = sizes ? inline.always(differences(sizes, sizeRests, start, end)) : lengths;
    const total = inline.always(differences(sums, sumRests, start, end));
    const residual = f64x2.sub(total, f64x2.mul(levels, size));
    lowest = f64x2.pmin(lowest, residual);
    highest = f64x2.pmax(highest, residual);
  }
  const low = min(f64x2.extract_lane(lowest, 0), f64x2.extract_lane(lowest, 1));
  return f64x2(low, max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1)));
}

export function totalOf(start: i32, end: i32): f64 {
  const rest = sumRests ? read(sumRests, end) - read(sumRests, start) : 0;
  return read(sums, end) - read(sums, start) + rest;
}

export function squaresOf(start: i32, end: i32): f64 {
  return squares ? read(squares, end) - read(squares, start) : 0;
}

export function sizeOf(start: i32, end: i32): f64 {
  if (!sizes) return end - start;
  const rest = sizeRests ? read(sizeRests, end) - read(sizeRests, start) : 0;
  return read(sizes, end) - read(sizes, start) + rest;
}
