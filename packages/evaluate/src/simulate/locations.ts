import { invalidOption } from "@breakline/core";
import type { Random } from "@breakline/core-stats";

function requireRoom(rows: number, count: number, minSize: number): void {
  const most = Math.max(0, Math.floor(rows / minSize) - 1);
  if (Number.isInteger(count) && count >= 0 && count <= most) return;
  throw invalidOption("changes", count, `a whole number from 0 to ${most} for ${rows} rows`);
}

/**
 * `count` change points that cut the rows into equal segments, give or take a row.
 *
 * @example
 * evenChanges(90, 2); // => [ 30, 60 ]
 */
export function evenChanges(rows: number, count: number): number[] {
  requireRoom(rows, count, 1);
  return Array.from({ length: count }, (_, i) => Math.floor(((i + 1) * rows) / (count + 1)));
}

/**
 * Drawn uniformly from the segmentations whose segments all have at least `minSize` rows.
 *
 * @example
 * randomChanges(createRandom(1), 30, 2, 10); // => [ 10, 20 ]
 */
export function randomChanges(random: Random, rows: number, count: number, minSize = 1): number[] {
  requireRoom(rows, count, minSize);
  // Each choice of `count` dividers among the spare rows is one segmentation (Floyd's sampling).
  const slots = rows - (count + 1) * minSize + count;
  const dividers = new Set<number>();
  for (let last = slots - count; last < slots; last++) {
    const slot = random.integer(last + 1);
    dividers.add(dividers.has(slot) ? last : slot);
  }
  const sorted = [...dividers].sort((left, right) => left - right);
  return sorted.map((slot, i) => slot - i + (i + 1) * minSize);
}
