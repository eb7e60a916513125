// Exact search for any cost that splitting never raises. Ends are taken in batches, and the start
// that won last sets the totals to beat. A pivot row lies just before the batch, so that one
// evaluation, up to the pivot, rules out a start or a whole block of starts for the whole batch.
import { best, closeBatch, endLimit, firstEnd, latestWinner, offer } from "./batch";
import { openBatch, tolerance, winner } from "./batch";
import { coveredEnd, followCorridor, openCorridor } from "./corridor";
import { costs, evaluateEnds, evaluateStarts, isSquaredError } from "./evaluate";
import { read, readPair } from "./memory";
import { entry, lengthTerms, minSize, penalty } from "./sweep";
import { anchor, blockSize, bound, dropBelow, firstBelow, firstLive } from "./tree";
import { LEAF_SIZE, leastAtAnchor, piece, sealBelow, sealedEnd, topLevel } from "./tree";

const ROWS_BETWEEN_PRUNINGS = 64;

let slack: f64 = 0;
let leastCost: f64 = 0;
let incumbent = 0;
let pivot = 0;
/** A start whose total at the pivot is above this wins no end in the batch. */
let threshold: f64 = 0;
let hasCorridor = false;
let condemnedBelow = 0;
let nextPruning = 0;
/** The starts of one leaf that the pivot does not rule out. */
const contenders = memory.data(LEAF_SIZE * 4);

export function openSearch(costSlack: f64, costFloor: f64): void {
  slack = costSlack;
  leastCost = costFloor;
  incumbent = condemnedBelow = nextPruning = 0;
  hasCorridor = isSquaredError() && slack == 0 && penalty > 0;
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

/** Whether any of the starts whose costs were just evaluated totals less than `ceiling`. */
function anyBelow(ceiling: f64, first: i32, count: i32): bool {
  let least = f64x2.splat(Infinity);
  for (let i = count & 1; i < count; i += 2) {
    least = f64x2.pmin(least, f64x2.add(readPair(entry, first + i), readPair(costs, i)));
  }
  const firstTotal = read(entry, first) + read(costs, 0);
  return firstTotal < ceiling || v128.any_true(f64x2.lt(least, f64x2.splat(ceiling)));
}

function scan(first: i32, limit: i32): void {
  const ceiling = threshold + tieMargin(first);
  evaluateStarts(first, limit - first, pivot);
  if (!anyBelow(ceiling - read(lengthTerms(firstEnd - limit + 1), 0), first, limit - first)) return;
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

function oldestOpen(): i32 {
  return max(firstLive, coveredEnd);
}

function visit(level: i32, limit: i32): void {
  const first = limit - blockSize(level);
  const holdsIncumbent = first <= incumbent && incumbent < limit;
  if (!holdsIncumbent && isBeaten(level, limit, first)) return;
  if (level == 0) {
    scan(first, limit);
    return;
  }
  for (let child = limit; child > max(first, oldestOpen()); child -= blockSize(level - 1)) {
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
  const openLimit = min(first, endLimit - minSize);
  const boundedLimit = max(0, min(openLimit, pivot - piece + 1));
  for (let start = openLimit - 1; start >= boundedLimit; start--) offer(start);

  sealBelow(min(first - minSize, pivot - 2 * piece) + 1);
  if (hasCorridor) followCorridor(incumbent);
  setThreshold();
  for (let limit = boundedLimit; limit > sealedEnd; limit -= LEAF_SIZE) {
    scan(max(sealedEnd, limit - LEAF_SIZE), limit);
  }
  for (let limit = sealedEnd; limit > oldestOpen(); limit -= blockSize(topLevel(limit))) {
    visit(topLevel(limit), limit);
  }
  closeBatch(leastCost);
  incumbent = winner(endLimit - 1 - first);
  if (endLimit >= nextPruning) prune();
}

/** Tries every start: for costs that splitting may raise. */
export function solveBatchInFull(first: i32): void {
  openBatch(first, 0);
  for (let start = 1; start < first; start++) offer(start);
  closeBatch(leastCost);
}
