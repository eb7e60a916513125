import type { Segments } from "./segments.js";

const STARTING_SPLITS = 5;
const MOST_JUMPS = 3;
/** Splits this close to the best are fitted too, since frozen fits favour the split that they came from. */
const EXACT_REACH = 2;

export interface SingleChange {
  readonly row: number;
  /** What the split takes off the cost of the range. */
  readonly strength: number;
}

/**
 * The best split of `[start, end)` that leaves `trim` rows on either side. The fast scan freezes the
 * fits of a few splits, which gives the loss of all others in one sum, and jumps to the least.
 */
export function singleSearch(
  segments: Segments,
  [start, end]: readonly [number, number],
  trim: number,
  scan: "fast" | "exact" = "fast",
): SingleChange {
  const [first, last] = [start + trim, end - trim];
  let best = { row: first, loss: Infinity };
  const visited = new Set<number>();
  function visit(row: number): void {
    visited.add(row);
    const loss = segments.cost(start, row) + segments.cost(row, end);
    if (loss < best.loss) best = { row, loss };
  }

  for (let k = 0; scan === "fast" && k < STARTING_SPLITS; k++) {
    let row = Math.round(first + ((k + 0.5) * (last - first)) / STARTING_SPLITS);
    for (let jumps = 0; jumps <= MOST_JUMPS && !visited.has(row); jumps++) {
      visit(row);
      row = segments.handover(segments.fit(start, row), segments.fit(row, end), first, last).index;
    }
  }
  const reach = scan === "fast" ? EXACT_REACH : Infinity;
  const [low, high] = [Math.max(first, best.row - reach), Math.min(last, best.row + reach)];
  for (let row = low; row <= high; row++) visit(row);
  return { row: best.row, strength: segments.cost(start, end) - best.loss };
}
