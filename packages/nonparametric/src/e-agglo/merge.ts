import { indexOfLargest, sum } from "@breakline/core-stats/internal";
import type { BlockSums } from "../energy/block-sums.js";
import { energyStatistic } from "../energy/statistic.js";
import type { Placed } from "../permutation/change-tests.js";
import { Chain } from "./chain.js";

export interface Merges {
  /** The boundaries, as rows, in the order in which they were removed. */
  readonly removed: readonly number[];
  /** The goodness of fit at the start and after each merge. */
  readonly fits: readonly number[];
}

/** Q for blocks named by their places in `bounds`, which may go round a cycle beyond the last. */
function blockStatistic(sums: BlockSums, bounds: Int32Array): (placed: Placed) => number {
  const blocks = bounds.length - 1;
  const rowAt = (place: number): number =>
    bounds[place % blocks] + Math.floor(place / blocks) * bounds[blocks];
  function within(from: number, to: number): number {
    if (from >= blocks) return within(from - blocks, to - blocks);
    if (to <= blocks) return sums(from, to);
    const wrapped = to - blocks;
    const across = sums(0, blocks) - sums(0, from) - sums(wrapped, blocks) + sums(wrapped, from);
    return sums(from, blocks) + sums(0, wrapped) + across;
  }
  return ([start, split, end]) => {
    if (end - start > blocks) return 0;
    const sizes = [rowAt(split) - rowAt(start), rowAt(end) - rowAt(split)] as const;
    return energyStatistic(within(start, split), within(split, end), within(start, end), ...sizes);
  };
}

/**
 * The goodness of fit is the sum of Q over all boundaries. Each merge removes the boundary whose
 * loss leaves it highest, the leftmost among equals, until one block is left.
 */
export function mergeAll(sums: BlockSums, bounds: Int32Array, isCyclic: boolean): Merges {
  const blocks = bounds.length - 1;
  const places = Array.from({ length: blocks }, (_, place) => place).slice(isCyclic ? 0 : 1);
  const chain = new Chain(places, blocks, isCyclic);
  const statistic = blockStatistic(sums, bounds);
  const fitOf = (some: readonly number[]): number =>
    sum(some.map((place) => statistic(chain.place(place))));
  function gainOf(place: number): number {
    const neighbours = chain.neighbours(place);
    return chain.without(place, () => fitOf(neighbours)) - fitOf([place, ...neighbours]);
  }

  const gains = new Float64Array(blocks).fill(-Infinity);
  for (const place of places) gains[place] = gainOf(place);
  const removed: number[] = [];
  const fits = [fitOf(places)];
  for (let left = blocks; left > 1; left--) {
    const place = indexOfLargest(gains);
    const neighbours = chain.neighbours(place);
    removed.push(bounds[place]);
    fits.push(left > 2 ? fits[fits.length - 1] + gains[place] : 0);
    gains[place] = -Infinity;
    chain.remove(place);
    const affected = neighbours.flatMap((near) => [near, ...chain.neighbours(near)]);
    for (const other of new Set(affected)) gains[other] = gainOf(other);
  }
  return { removed, fits };
}
