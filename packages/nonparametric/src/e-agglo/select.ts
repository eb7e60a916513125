import { invalidOption, type Change } from "@breakline/core";
import { countBelow, indexOfLargest } from "@breakline/core-stats/internal";
import type { ChangeTests, ChangeVerdict } from "../permutation/change-tests.js";
import { bestSplitBetween, type StretchSource } from "../permutation/stretch.js";
import { Chain } from "./chain.js";

/** The last stage with the best penalised fit; the first stage has all the initial boundaries. */
export function bestStage(fits: readonly number[], priceOf: (stage: number) => number): number {
  let best = { stage: 0, value: -Infinity };
  fits.forEach((fit, stage) => {
    const price = priceOf(stage);
    if (typeof price !== "number" || Number.isNaN(price)) {
      throw invalidOption("penalty", price, "a function that returns a number");
    }
    if (fit - price >= best.value) best = { stage, value: fit - price };
  });
  return best.stage;
}

function weakestFailure(verdicts: ReadonlyMap<number, ChangeVerdict>): number | undefined {
  let weakest: [number, ChangeVerdict] | undefined;
  for (const [at, verdict] of verdicts) {
    if (!verdict.fails) continue;
    const other = weakest?.[1];
    const lead = other ? verdict.pValue - other.pValue || other.statistic - verdict.statistic : 1;
    if (lead > 0) weakest = [at, verdict];
  }
  return weakest?.[0];
}

/**
 * Removes the least significant change and retests its neighbours, until all are significant.
 * Full tests wait until no change fails the screen, because most would have to be redone.
 */
export function dropInsignificant(chain: Chain, tests: ChangeTests): Change[] {
  const verdicts = new Map(chain.boundaries().map((at) => [at, tests.screen(chain.place(at))]));
  for (;;) {
    let weakest = weakestFailure(verdicts);
    if (weakest === undefined) {
      for (const at of verdicts.keys()) verdicts.set(at, tests.test(chain.place(at)));
      weakest = weakestFailure(verdicts);
    }
    if (weakest === undefined) break;
    const neighbours = chain.neighbours(weakest);
    for (const at of [weakest, ...neighbours]) tests.forget(chain.place(at));
    chain.remove(weakest);
    verdicts.delete(weakest);
    if (chain.isCyclic && verdicts.size < 2) return [];
    for (const at of neighbours) verdicts.set(at, tests.screen(chain.place(at)));
  }
  return Array.from(verdicts, ([index, { pValue }]) => ({ index, pValue }));
}

/** Merging often keeps the neighbour of the best boundary, so one block is not enough. */
const REACH_IN_BLOCKS = 2;

export interface Polish {
  /** Of the initial blocks. */
  readonly bounds: Int32Array;
  readonly isCyclic: boolean;
  /** Where a change may move to. */
  readonly refine: "rows" | "blocks" | "none";
}

/** How far from one of the bounds the others within reach lie, itself included, in rising order. */
function offsetsInReach(row: number, bounds: Int32Array): number[] {
  const blocks = bounds.length - 1;
  const place = countBelow(bounds, row);
  return Array.from({ length: 2 * REACH_IN_BLOCKS + 1 }, (_, i) => {
    const other = place + i - REACH_IN_BLOCKS;
    const turns = Math.floor(other / blocks);
    return bounds[other - turns * blocks] + turns * bounds[blocks] - row;
  });
}

/** Moves each change in turn to the place in reach with the largest Q, and gives it that as a score. */
export function polish(
  changes: readonly Change[],
  stretchOf: StretchSource,
  { bounds, isCyclic, refine }: Polish,
): Change[] {
  const rows = bounds[bounds.length - 1];
  const moved = changes.map(({ index }) => index);
  const polished = changes.map((change, i) => {
    const [start, index, end] = new Chain(moved, rows, isCyclic).place(moved[i]);
    const stretch = stretchOf(start, end);
    const own = index - start;
    const offsets = refine === "none" ? [0] : offsetsInReach(change.index, bounds);
    const stops = Int32Array.from(offsets, (offset) => own + offset);
    const inside = stops.filter((split) => split > 0 && split < stretch.rows);
    const low = Math.min(own, Math.max(2, stops[0]));
    const high = Math.max(own, Math.min(stretch.rows - 2, stops[stops.length - 1]));
    const split =
      refine === "rows"
        ? bestSplitBetween((splits) => stretch.statisticsAt(splits), low, high)
        : inside[indexOfLargest(stretch.statisticsAt(inside))];
    moved[i] = (start + split) % rows;
    return { ...change, index: moved[i], score: stretch.statisticsAt(Int32Array.of(split))[0] };
  });
  return polished.sort((a, b) => a.index - b.index);
}
