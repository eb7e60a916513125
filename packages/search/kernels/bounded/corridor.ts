// A shortcut for the costs with one parameter. Take the incumbent as the reference, and let the walk
// W be the running sum of residuals about its level. Held at that level, the reference's cost is an
// upper bound that is linear in the sums. Any other start's cost is concave in them, so its lead
// over that bound is largest where W is furthest out and the segment is shortest. Thus while |W|
// stays in a corridor, a start that loses at the corridor's two near corners loses at every end.
import { read } from "kernel-math";
import { endLimit, firstEnd, offer, tolerance } from "./batch";
import { arePossible, costPair, slopeAt, varianceAt } from "./formulas";
import { residualRange, sizeOf, squaresOf, totalOf } from "./running-sums";
import { entry, lengthTerms, penalty, rows } from "./sweep";
import { anchor, blockSize, firstLive, LEAF_SIZE, leastAtAnchor } from "./tree";
import { sealedEnd, topLevel } from "./tree";

/** Starts newer than this are not covered, since a small move of W could make them win. */
const NEWEST_COVERED = 64;
const SHORTEST_REFERENCE = NEWEST_COVERED + LEAF_SIZE;
/** The corridor's half width, as a share of the move that would pay for a change there. */
const WIDTH_SHARE = 0.5;
const LONGEST_LIFE = 2048;
/** A corridor that lasts fewer rows did not repay its drawing, so the next one waits. */
const SHORTEST_USEFUL_LIFE = 48;
const LONGEST_WAIT = 4096;
const MOST_RIVALS = 12;

/** The starts below this, the rivals aside, win no end of the batch. 0 with no corridor. */
export let coveredEnd = 0;
/** The covered starts that could not be ruled out, the reference among them. */
const rivals = memory.data(MOST_RIVALS * 4);
let rivalCount = 0;
let reference = 0;
let level: f64 = 0;
let halfWidth: f64 = 0;
/** Upper bound: the reference's entry, plus the largest length term before the corridor expires. */
let referenceEntry: f64 = 0;
/** The reference's cost at its level: these for each unit of its size, and for each unit of W. */
let costPerSize: f64 = 0;
let costPerWalk: f64 = 0;
let drawnAt = 0;
let expiry = 0;
let wait = 0;
let nextAttempt = 0;

/** At the two corners: how far W is from its value at the first end, and the reference's total. */
let cornerMoves = f64x2.splat(0);
let cornerTotals = f64x2.splat(0);
/** The least and the greatest W over the batch. */
let walkRange = f64x2.splat(0);

export function openCorridor(): void {
  coveredEnd = wait = nextAttempt = 0;
}

function staysInside(): bool {
  walkRange = residualRange(level, reference, firstEnd, endLimit);
  return i64x2.all_true(f64x2.le(f64x2.abs(walkRange), f64x2.splat(halfWidth)));
}

/** Puts the corners at the batch's first end, at these two values of W. */
function setCorners(walks: v128): void {
  const size = sizeOf(reference, firstEnd);
  const atLevel = referenceEntry + squaresOf(reference, firstEnd) + costPerSize * size;
  cornerMoves = f64x2.sub(walks, f64x2.splat(totalOf(reference, firstEnd) - level * size));
  cornerTotals = f64x2.add(f64x2.splat(atLevel), f64x2.mul(walks, f64x2.splat(costPerWalk)));
}

/** Whether `start`, entered at this total, loses at both corners. */
function loses(start: i32, entered: f64): bool {
  const totals = f64x2.add(f64x2.splat(totalOf(start, firstEnd)), cornerMoves);
  const sizes = f64x2.splat(sizeOf(start, firstEnd));
  if (!arePossible(totals, sizes)) return false;
  const costs = costPair(f64x2.splat(squaresOf(start, firstEnd)), totals, sizes);
  return i64x2.all_true(f64x2.gt(f64x2.add(f64x2.splat(entered), costs), cornerTotals));
}

function leastLengthTerm(start: i32): f64 {
  return read(lengthTerms(firstEnd - start), 0);
}

function startLoses(start: i32): bool {
  return loses(start, read(entry, start) + leastLengthTerm(start));
}

function blockLoses(blockLevel: i32, limit: i32): bool {
  return loses(anchor(limit), leastAtAnchor(blockLevel, limit) + leastLengthTerm(limit - 1));
}

/** Adds the block's rivals. False where there are too many. */
function cover(blockLevel: i32, limit: i32): bool {
  if (blockLoses(blockLevel, limit)) return true;
  const first = max(firstLive, limit - blockSize(blockLevel));
  if (blockLevel > 0) {
    for (let child = limit; child > first; child -= blockSize(blockLevel - 1)) {
      if (!cover(blockLevel - 1, child)) return false;
    }
    return true;
  }
  for (let start = first; start < limit; start++) {
    if (start == reference || startLoses(start)) continue;
    if (rivalCount == MOST_RIVALS) return false;
    store<i32>(rivals + (rivalCount++ << 2), start);
  }
  return true;
}

function coverable(): i32 {
  return min(sealedEnd, (firstEnd - NEWEST_COVERED) & -LEAF_SIZE);
}

function draw(incumbent: i32): bool {
  const length = firstEnd - incumbent;
  const size = sizeOf(incumbent, firstEnd);
  reference = incumbent;
  drawnAt = firstEnd;
  expiry = min(rows, firstEnd + min(length, LONGEST_LIFE));
  level = totalOf(reference, firstEnd) / size;
  const rowVariance = (varianceAt(level) * size) / length;
  halfWidth = WIDTH_SHARE * sqrt(penalty * rowVariance * min(NEWEST_COVERED, length >> 2));
  if (!(halfWidth > 0) || endLimit > expiry || !staysInside()) return false;

  referenceEntry =
    read(entry, reference) + read(lengthTerms(expiry - reference), 0) + 2 * tolerance;
  costPerSize = f64x2.extract_lane(costPair(f64x2.splat(0), f64x2.splat(level), f64x2.splat(1)), 0);
  costPerWalk = slopeAt(level);
  setCorners(f64x2(-halfWidth, halfWidth));
  store<i32>(rivals, reference);
  rivalCount = 1;
  // New starts that cannot be ruled out yet are left to the tree, and covered later.
  let end = coverable();
  while (end - LEAF_SIZE > max(reference, firstEnd - 4 * NEWEST_COVERED) && !blockLoses(0, end)) {
    end -= LEAF_SIZE;
  }
  for (let limit = end; limit > firstLive; limit -= blockSize(topLevel(limit))) {
    if (!cover(topLevel(limit), limit)) return false;
  }
  coveredEnd = end;
  return true;
}

function extend(): void {
  setCorners(f64x2(-halfWidth, halfWidth));
  coveredEnd = max(coveredEnd, firstLive);
  while (coveredEnd < coverable() && blockLoses(0, coveredEnd + LEAF_SIZE)) coveredEnd += LEAF_SIZE;
}

function abandon(): void {
  const wasUseful = firstEnd - drawnAt >= SHORTEST_USEFUL_LIFE;
  wait = wasUseful ? 0 : min(LONGEST_WAIT, 2 * wait + LEAF_SIZE);
  nextAttempt = firstEnd + wait;
  coveredEnd = 0;
}

/** Sets `coveredEnd` for the open batch, and lets the rivals compete. */
export function followCorridor(incumbent: i32): void {
  if (coveredEnd > 0 && (endLimit > expiry || !staysInside())) abandon();
  if (coveredEnd > 0) extend();
  else if (firstEnd < nextAttempt || firstEnd - incumbent < SHORTEST_REFERENCE) return;
  else if (!draw(incumbent)) {
    abandon();
    return;
  }
  // Within one batch W moves far less, which rules out most of the rivals too.
  if (rivalCount > 1) setCorners(walkRange);
  for (let i = 0; i < rivalCount; i++) {
    const start = load<i32>(rivals + (i << 2));
    if (start != incumbent && (start == reference || !startLoses(start))) offer(start);
  }
}
