// A shortcut for squared error. Let W be the running sum of residuals about the mean of one
// reference segment, from its start s. At an end T, the total of a start a less that of s is
//   excess(a) − (W(T) − W(a))² / (T − a) + W(T)² / (T − s),
// where excess(a) is the same difference with both held at that mean, and does not depend on T.
// So while |W(T)| stays in a corridor, one look at the old starts rules them out for many batches.
import { endLimit, firstEnd, offer, tolerance } from "./batch";
import { squares, sums } from "./evaluate";
import { read, readPair } from "./memory";
import { entry, lengthTerms, penalty, rows } from "./sweep";
import {
  anchor,
  blockSize,
  firstLive,
  LEAF_SIZE,
  leastAtAnchor,
  sealedEnd,
  topLevel,
} from "./tree";

/** Starts newer than this are not covered, since a small move of W could make them win. */
const NEWEST_COVERED = 64;
const SHORTEST_REFERENCE = NEWEST_COVERED + LEAF_SIZE;
/** The corridor's half width, as a share of the move that would pay for a change there. */
const WIDTH_SHARE = 0.6;
const LONGEST_LIFE = 512;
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
/** The reference's entry, with all that it may yet pay for its length. */
let referenceEntry: f64 = 0;
let drawnAt = 0;
let expiry = 0;
let wait = 0;
let nextAttempt = 0;

export function openCorridor(): void {
  coveredEnd = wait = nextAttempt = 0;
}

function staysInside(): bool {
  const table = sums;
  const origin = f64x2.splat(read(table, reference));
  const slope = f64x2.splat(level);
  let lengths = f64x2(firstEnd - reference, firstEnd - reference + 1);
  let farthest = f64x2.splat(0);
  for (let end = firstEnd, limit = endLimit; end < limit; end += 2) {
    const walk = f64x2.sub(f64x2.sub(readPair(table, end), origin), f64x2.mul(slope, lengths));
    farthest = f64x2.pmax(farthest, f64x2.abs(walk));
    lengths = f64x2.add(lengths, f64x2.splat(2));
  }
  return i64x2.all_true(f64x2.le(farthest, f64x2.splat(halfWidth)));
}

/** Whether `start`, entered at this total, loses at every end that the corridor holds. */
function loses(start: i32, total: f64): bool {
  const offset = <f64>(start - reference);
  const sum = read(sums, start) - read(sums, reference);
  const walk = sum - level * offset;
  const between = read(squares, start) - read(squares, reference) - level * (sum + walk);
  const excess = total - referenceEntry - between;
  const lateness = <f64>max(0, start - reference) / (firstEnd - reference);
  const reach = abs(walk) * (abs(walk) + 2 * halfWidth) + halfWidth * halfWidth * lateness;
  return excess * (firstEnd - start) > reach;
}

function leastLengthTerm(start: i32): f64 {
  return read(lengthTerms(firstEnd - start), 0);
}

/** Adds the block's rivals. False where there are too many. */
function cover(blockLevel: i32, limit: i32): bool {
  const least = leastAtAnchor(blockLevel, limit) + leastLengthTerm(limit - 1);
  if (loses(anchor(limit), least)) return true;
  const first = max(firstLive, limit - blockSize(blockLevel));
  if (blockLevel > 0) {
    for (let child = limit; child > first; child -= blockSize(blockLevel - 1)) {
      if (!cover(blockLevel - 1, child)) return false;
    }
    return true;
  }
  for (let start = first; start < limit; start++) {
    const total = read(entry, start) + leastLengthTerm(start);
    if (start == reference || inline.always(loses(start, total))) continue;
    if (rivalCount == MOST_RIVALS) return false;
    store<i32>(rivals + (rivalCount++ << 2), start);
  }
  return true;
}

function draw(incumbent: i32): bool {
  const length = firstEnd - incumbent;
  reference = incumbent;
  drawnAt = firstEnd;
  expiry = min(rows, firstEnd + min(length >> 1, LONGEST_LIFE));
  level = (read(sums, firstEnd) - read(sums, reference)) / length;
  halfWidth = WIDTH_SHARE * sqrt(penalty * min(NEWEST_COVERED, length >> 2));
  referenceEntry =
    read(entry, reference) + read(lengthTerms(expiry - reference), 0) + 2 * tolerance;
  if (endLimit > expiry || !staysInside()) return false;

  store<i32>(rivals, reference);
  rivalCount = 1;
  const end = min(sealedEnd, (firstEnd - NEWEST_COVERED) & -LEAF_SIZE);
  for (let limit = end; limit > firstLive; limit -= blockSize(topLevel(limit))) {
    if (!cover(topLevel(limit), limit)) return false;
  }
  coveredEnd = end;
  return true;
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
  if (coveredEnd == 0) {
    if (firstEnd < nextAttempt || firstEnd - incumbent < SHORTEST_REFERENCE) return;
    if (!draw(incumbent)) {
      abandon();
      return;
    }
  }
  for (let i = 0; i < rivalCount; i++) {
    const start = load<i32>(rivals + (i << 2));
    if (start != incumbent) offer(start);
  }
}
