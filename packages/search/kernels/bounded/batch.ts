// The best start found so far for each of a few neighbouring ends, [firstEnd, endLimit).
import { at, read, readPair } from "kernel-math";
import { costs, evaluateEnds, evaluateRows } from "./evaluate";
import { entry, lengthTerms, minSize, penalty, resolution, rows, starts, totals } from "./sweep";
import { LEAF_SIZE, piece } from "./tree";

export const BATCH_SIZE = LEAF_SIZE;
const ROUNDING = 1e-14;

export const best = memory.data((BATCH_SIZE + 2) * 8, 16);
const winners = memory.data(BATCH_SIZE * 4, 16);
/** Lower bounds on the cost from the batch's first end to each other, which also hold as differences. */
const floors = memory.data((BATCH_SIZE + 2) * 8, 16);
let sumsRowCosts = false;
let leastAboveFloor: f64 = 0;
export let firstEnd = 0;
export let endLimit = 0;
/** Totals this close are tied. A tie goes to the earlier start. */
export let tolerance: f64 = 0;

/** No end of the batch is won by a later start than this. */
export let latestWinner = 0;

export function winner(slot: i32): i32 {
  return load<i32>(winners + (slot << 2));
}

/** Moves on to the ends from `first`, with a start that is open to all of them. */
export function openBatch(first: i32, start: i32): void {
  // The first batch is cut short, so that each later one has a leaf's anchor as its pivot.
  const count = min(BATCH_SIZE - ((first + 1 - 2 * piece) & (BATCH_SIZE - 1)), rows + 1 - first);
  const base = f64x2.splat(read(entry, start));
  const terms = lengthTerms(first - start);
  firstEnd = first;
  latestWinner = start;
  endLimit = first + count;
  evaluateEnds(start, first, count);
  for (let i = 0; i < count; i += 2) {
    v128.store(at(best, i), f64x2.add(f64x2.add(base, readPair(costs, i)), readPair(terms, i)));
  }
  for (let i = 0; i < count; i += 4) v128.store(winners + (i << 2), i32x4.splat(start));
  // Nothing beats this, so a pair may overhang the last end.
  store<f64>(at(best, count), -Infinity);
  const size = abs(read(best, 0));
  tolerance = size < Infinity ? resolution + ROUNDING * size : resolution;
}

function settle(slot: i32, total: f64, start: i32): void {
  const held = read(best, slot);
  if (total < held - tolerance || (total <= held + tolerance && start < winner(slot))) {
    store<f64>(at(best, slot), total);
    store<i32>(winners + (slot << 2), start);
    latestWinner = max(latestWinner, start);
  }
}

/** Lets a start compete for the ends from `first` on. */
function offerFrom(start: i32, first: i32): void {
  const count = endLimit - first;
  if (count <= 0 || read(entry, start) == Infinity) return;
  const base = f64x2.splat(read(entry, start));
  const margin = f64x2.splat(tolerance);
  const terms = lengthTerms(first - start);
  evaluateEnds(start, first, count);
  for (let i = 0, slot = first - firstEnd; i < count; i += 2, slot += 2) {
    const pair = f64x2.add(f64x2.add(base, readPair(costs, i)), readPair(terms, i));
    if (!v128.any_true(f64x2.le(pair, f64x2.add(readPair(best, slot), margin)))) continue;
    settle(slot, f64x2.extract_lane(pair, 0), start);
    if (i + 1 < count) settle(slot + 1, f64x2.extract_lane(pair, 1), start);
  }
}

export function offer(start: i32): void {
  offerFrom(start, max(firstEnd, start + minSize));
}

/** No segment costs less than its rows do one by one. */
function sumRowCosts(): void {
  const count = endLimit - firstEnd - 1;
  evaluateRows(firstEnd, count);
  for (let slot = 0, total = 0.0; slot < count; slot++) {
    total += read(costs, slot);
    store<f64>(at(floors, slot + 1), total);
  }
}

function highestAboveFloor(): f64 {
  let highest = f64x2.splat(-Infinity);
  for (let slot = 0, count = endLimit - firstEnd; slot < count; slot += 2) {
    highest = f64x2.pmax(highest, f64x2.sub(readPair(best, slot), readPair(floors, slot)));
  }
  return max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1));
}

/** Stores a whole batch as it stands, and returns the least entry above its floor. */
function storeBatch(): f64 {
  const added = f64x2.splat(penalty);
  const batchTotals = at(totals, firstEnd);
  const batchEntries = at(entry, firstEnd);
  const batchStarts = starts + (firstEnd << 2);
  let least = f64x2.splat(Infinity);
  for (let slot = 0; slot < BATCH_SIZE; slot += 2) {
    v128.store(at(batchTotals, slot), f64x2.add(readPair(best, slot), added));
    store<i64>(batchStarts + (slot << 2), load<i64>(winners + (slot << 2)));
    least = f64x2.pmin(least, f64x2.sub(readPair(batchEntries, slot), readPair(floors, slot)));
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/** `leastCost` is one that no segment goes below; NaN where the costs of its rows are that. */
export function openFloors(leastCost: f64): void {
  memory.fill(floors, 0, (BATCH_SIZE + 2) * 8);
  sumsRowCosts = isNaN(leastCost);
  leastAboveFloor = sumsRowCosts ? 0 : leastCost;
}

/**
 * Stores the results, once all earlier starts have competed. Each end is a start for the later
 * ones, but only for those whose best total it could match at the least cost.
 */
export function closeBatch(): void {
  if (sumsRowCosts) sumRowCosts();
  const leastAdded = leastAboveFloor + read(lengthTerms(minSize), 0) - tolerance;
  const highest = highestAboveFloor();
  const count = endLimit - firstEnd;
  if (count == BATCH_SIZE && storeBatch() + leastAdded > highest) return;
  for (let slot = 0, end = firstEnd; slot < count; slot++, end++) {
    store<f64>(at(totals, end), read(best, slot) + penalty);
    store<i32>(starts + (end << 2), winner(slot));
    const least = read(entry, end) - read(floors, slot) + leastAdded;
    if (least > highest) continue;
    let later = slot + minSize;
    while (later < count && read(best, later) - read(floors, later) < least) later++;
    offerFrom(end, firstEnd + later);
  }
}
