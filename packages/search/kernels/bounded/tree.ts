// Lower bounds for aligned blocks of starts. A block stores the least total of its starts at an
// anchor row just beyond it. Splitting never raises a cost, so at any later end no start in the
// block totals less than that plus the cost from the anchor to the end. A block is named by its
// level and by its limit, the first start beyond it.
import { at, readPair } from "kernel-math";
import { costs, evaluate, evaluateStarts } from "./evaluate";
import { entry, penalty, slack } from "./sweep";

const LEAF_BITS = 4;
const FAN_OUT_BITS = 2;
export const LEAF_SIZE = 1 << LEAF_BITS;
/** A block's least total may be too low by this share of the penalty for each level. */
const LOOSENESS = 0.04;

/** Starts below this are in sealed blocks. */
export let sealedEnd = 0;
/** Starts below this can never win again. */
export let firstLive = 0;
/** The fewest rows in a piece of a split segment. */
export let piece = 1;
let table: usize = 0;
let tableLength = 0;

export function openTree(leastTable: usize, length: i32, pieceSize: i32): void {
  table = leastTable;
  tableLength = length;
  piece = pieceSize;
  sealedEnd = firstLive = 0;
}

export function blockSize(level: i32): i32 {
  return LEAF_SIZE << (FAN_OUT_BITS * level);
}

/** The level of the largest block that ends at `limit`. */
export function topLevel(limit: i32): i32 {
  return (ctz(limit) - LEAF_BITS) / FAN_OUT_BITS;
}

export function anchor(limit: i32): i32 {
  return limit - 1 + piece;
}

/** Each level takes three quarters of the table that the lower ones leave. */
function cell(level: i32, limit: i32): usize {
  const offset = tableLength - (tableLength >> (FAN_OUT_BITS * level));
  return at(table, offset + (limit >> (LEAF_BITS + FAN_OUT_BITS * level)));
}

export function leastAtAnchor(level: i32, limit: i32): f64 {
  return load<f64>(cell(level, limit));
}

/** No start in the block has a lower total at `end`, length term and slack aside. */
export function bound(level: i32, limit: i32, end: i32): f64 {
  const gap = end - anchor(limit);
  if (gap == 0) return leastAtAnchor(level, limit);
  return gap < piece ? -Infinity : leastAtAnchor(level, limit) + evaluate(anchor(limit), end);
}

function leastInLeaf(limit: i32, end: i32): f64 {
  const first = limit - LEAF_SIZE;
  let least = f64x2.splat(Infinity);
  evaluateStarts(first, LEAF_SIZE, end);
  for (let i = 0; i < LEAF_SIZE; i += 2) {
    least = f64x2.pmin(least, f64x2.add(readPair(entry, first + i), readPair(costs, i)));
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/**
 * A lower bound on `known` and on the totals at `end` of the starts in some blocks of one level.
 * Only the blocks that may hold a total well below the least so far are opened.
 */
function leastInBlocks(level: i32, first: i32, lastLimit: i32, end: i32, known: f64): f64 {
  const allowance = LOOSENESS * penalty;
  let least = known;
  let lowestBound = known;
  for (let limit = lastLimit; limit > max(first, firstLive); limit -= blockSize(level)) {
    const lower = bound(level, limit, end) - slack;
    if (lower >= least - allowance) lowestBound = min(lowestBound, lower);
    else if (level == 0) least = min(least, leastInLeaf(limit, end));
    else least = leastInBlocks(level - 1, limit - blockSize(level), limit, end, least);
  }
  return min(least, lowestBound);
}

/** Seals every block whose starts all lie below `limit`. */
export function sealBelow(limit: i32): void {
  while (sealedEnd + LEAF_SIZE <= limit) {
    sealedEnd += LEAF_SIZE;
    const end = anchor(sealedEnd);
    let least = leastInLeaf(sealedEnd, end);
    store<f64>(cell(0, sealedEnd), least);
    // Blocks that end together share an anchor, so each takes over from its last child.
    for (let level = 1; level <= topLevel(sealedEnd); level++) {
      const first = sealedEnd - blockSize(level);
      least = leastInBlocks(level - 1, first, sealedEnd - blockSize(level - 1), end, least);
      store<f64>(cell(level, sealedEnd), least);
    }
  }
}

/** The first start that is not known to total more than `ceiling` at `end`. */
export function firstBelow(ceiling: f64, end: i32): i32 {
  let first = firstLive;
  for (let level = (31 - clz(sealedEnd | LEAF_SIZE) - LEAF_BITS) / FAN_OUT_BITS; level >= 0;) {
    const limit = (first | (blockSize(level) - 1)) + 1;
    if (limit <= sealedEnd && bound(level, limit, end) > ceiling) first = limit;
    else level--;
  }
  return first;
}

export function dropBelow(start: i32): void {
  firstLive = start;
}
