// Lower bounds for aligned blocks of starts. A block stores the least total of its starts at an
// anchor row just beyond it. Splitting never raises a cost, so at any later end no start in the
// block totals less than that plus the cost from the anchor to the end. A block is named by its
// level and by its limit, the first start beyond it.
import { CHUNK, costs, evaluate, evaluateStarts } from "./evaluate";
import { at, readPair } from "./memory";
import { entry } from "./sweep";

const LEAF_BITS = 5;
const FAN_OUT_BITS = 3;
export const LEAF_SIZE = 1 << LEAF_BITS;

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

/** Each level takes half of the table that the lower ones leave. */
function cell(level: i32, limit: i32): usize {
  const offset = tableLength - (tableLength >> level);
  return at(table, offset + (limit >> (LEAF_BITS + FAN_OUT_BITS * level)));
}

export function leastAtAnchor(level: i32, limit: i32): f64 {
  return load<f64>(cell(level, limit));
}

/** No start in the block has a lower total at `end`, length term and slack aside. */
export function bound(level: i32, limit: i32, end: i32): f64 {
  return leastAtAnchor(level, limit) + evaluate(anchor(limit), end);
}

/** The range must hold an even number of starts. */
function leastTotal(firstStart: i32, limit: i32, end: i32): f64 {
  let least = f64x2.splat(Infinity);
  for (let first = firstStart; first < limit; first += CHUNK) {
    const count = min(CHUNK, limit - first);
    evaluateStarts(first, count, end);
    for (let i = 0; i < count; i += 2) {
      least = f64x2.pmin(least, f64x2.add(readPair(entry, first + i), readPair(costs, i)));
    }
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/** Seals every block whose starts all lie below `limit`. */
export function sealBelow(limit: i32): void {
  while (sealedEnd + LEAF_SIZE <= limit) {
    sealedEnd += LEAF_SIZE;
    let least = Infinity;
    let covered = sealedEnd;
    // Blocks that end together share an anchor, so each takes over from its last child.
    for (let level = 0; level <= topLevel(sealedEnd); level++) {
      const first = max(firstLive, sealedEnd - blockSize(level));
      least = min(least, leastTotal(first, covered, anchor(sealedEnd)));
      store<f64>(cell(level, sealedEnd), least);
      covered = first;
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
