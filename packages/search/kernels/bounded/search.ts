// Exact search for any cost that splitting never raises. Ends are taken in batches, and the start
// that won last sets the totals to beat. A pivot row lies just before the batch, so that one
// evaluation, up to the pivot, rules out a start or a whole block of starts for the whole batch.
import { read, readPair } from "kernel-math";
import { best, closeBatch, endLimit, firstEnd, latestWinner, offer } from "./batch";
import { openBatch, tolerance, winner } from "./batch";
import { coveredEnd, followCorridor, openCorridor } from "./corridor";
import { costs, evaluateEnds, evaluateStarts } from "./evaluate";
import { hasOneParameter } from "./formulas";
import { entry, lengthTerms, minSize, penalty, slack } from "./sweep";
import { anchor, blockSize, bound, dropBelow, firstBelow, firstLive } from "./tree";
import { LEAF_SIZE, leastAtAnchor, piece, sealBelow, sealedEnd, topLevel } from "./tree";

const ROWS_BETWEEN_PRUNINGS = 64;

let incumbent = 0;
let pivot = 0;
/** A start whose total at the pivot is above this wins no end in the batch. */
let threshold: f64 = 0;
let hasCorridor = false;
let condemnedBelow = 0;
let nextPruning = 0;
/** The starts of one leaf that the pivot does not rule out. */
const contenders = memory.data(LEAF_SIZE * 4);

export function openSearch(): void {
  incumbent = condemnedBelow = nextPruning = 0;
  hasCorridor = hasOneParameter() && slack == 0 && penalty > 0;
  openCorridor();
}

function setThreshold(): void {
  evaluateEnds(pivot, firstEnd, endLimit - firstEnd);
  let highest = f64x2.splat(-Infinity);
  for (let slot = 0, count = endLimit - firstEnd; slot < count; slot += 2) {
    highest = f64x2.pmax(highest, f64x2.sub(readPair(best, slot), readPair(costs, slot)));
  }
  threshold = max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1)) + slack;
}

/** Starts from `first` on must beat the best clearly, unless a tie would go to them. */
function tieMargin(first: i32): f64 {
  return first > latestWinner ? -tolerance : tolerance;
}

function pivotMayWin(): bool {
  return read(entry, pivot) + read(lengthTerms(piece), 0) < threshold + tieMargin(pivot);
}

function scanLeaf(limit: i32): void {
  const first = limit - LEAF_SIZE;
  const ceiling = threshold + tieMargin(first);
  evaluateStarts(first, LEAF_SIZE, pivot);
  let count = 0;
  for (let start = limit - 1; start >= first; start--) {
    const total = read(entry, start) + read(costs, start - first);
    store<i32>(contenders + (count << 2), start);
    count += <i32>(total + read(lengthTerms(firstEnd - start), 0) < ceiling);
  }
  for (let i = 0; i < count; i++) {
    const start = load<i32>(contenders + (i << 2));
    if (start != incumbent) offer(start);
  }
}

/** Tries the bound at the pivot, and then the tighter one at each end. */
function isBeaten(level: i32, limit: i32, first: i32): bool {
  const leastLengthTerm = read(lengthTerms(firstEnd - limit + 1), 0);
  const extra = leastLengthTerm - slack - tieMargin(first);
  if (bound(level, limit, pivot) + extra >= threshold) return true;

  const least = leastAtAnchor(level, limit) + extra;
  evaluateEnds(anchor(limit), firstEnd, endLimit - firstEnd);
  for (let slot = 0; slot < endLimit - firstEnd; slot++) {
    if (least + read(costs, slot) < read(best, slot)) return false;
  }
  return true;
}

function visit(level: i32, limit: i32): void {
  const first = limit - blockSize(level);
  const holdsIncumbent = first <= incumbent && incumbent < limit;
  if (!holdsIncumbent && isBeaten(level, limit, first)) return;
  if (level == 0) {
    scanLeaf(limit);
    return;
  }
  for (let child = limit; child > max(first, firstLive); child -= blockSize(level - 1)) {
    visit(level - 1, child);
  }
}

/** PELT's rule. Beaten starts stay until the row that beat them can itself start a segment. */
function prune(): void {
  const end = endLimit - 1;
  dropBelow(condemnedBelow);
  condemnedBelow = firstBelow(read(entry, end) + tolerance + 2 * slack, end);
  nextPruning = end + max(minSize, ROWS_BETWEEN_PRUNINGS);
}

/** Newer starts go first: after a change they win, which tightens the test for older ones. */
export function solveBatch(first: i32): void {
  openBatch(first, incumbent);
  pivot = first - piece;
  sealBelow(pivot - piece + 1);
  const openLimit = min(first, endLimit - minSize);
  for (let start = openLimit - 1; start >= sealedEnd; start--) if (start != pivot) offer(start);
  if (hasCorridor) followCorridor(incumbent);
  setThreshold();
  if (pivotMayWin()) offer(pivot);
  let limit = min(sealedEnd, (openLimit + LEAF_SIZE - 1) & -LEAF_SIZE);
  while (limit > max(firstLive, coveredEnd)) {
    let level = topLevel(limit);
    while (limit - blockSize(level) < coveredEnd) level--;
    visit(level, limit);
    limit -= blockSize(level);
  }
  closeBatch();
  incumbent = winner(endLimit - 1 - first);
  if (endLimit >= nextPruning) prune();
}

/** Tries every start: for costs that splitting may raise. */
export function solveBatchInFull(first: i32): void {
  openBatch(first, 0);
  for (let start = 1; start < first; start++) offer(start);
  closeBatch();
}
