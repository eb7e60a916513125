import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/bin-counts.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** Columns reduced to bins. */
export interface Binned {
  readonly rows: number;
  readonly width: number;
  /** The bins that each column has room for; a multiple of 4. */
  readonly binCount: number;
  /** Row-major. */
  readonly bins: Uint16Array;
  /** For distances: by column and then by bin, how far the next bin lies. */
  readonly gaps?: Float64Array;
}

/** Gathers the bins that `binsOf` gives for each column in turn. */
export function gatherBins(
  shape: Pick<Binned, "rows" | "width" | "binCount">,
  binsOf: (column: number) => Uint16Array,
): Binned {
  const { rows, width } = shape;
  const bins = new Uint16Array(rows * width);
  for (let j = 0; j < width; j++) {
    const column = binsOf(j);
    for (let row = 0; row < rows; row++) bins[row * width + j] = column[row];
  }
  return { ...shape, bins };
}

/** The distribution functions of blocks of rows. Blocks are named by their places in the bounds. */
export interface BinCounts {
  /** Counts up to each of the rising `bounds`, with the rows in their own order or in `order`. */
  readonly cumulate: (bounds: Int32Array, order?: Int32Array) => void;
  /** The sum of the distances over all pairs of rows between two bounds. */
  readonly within: (from: number, to: number) => number;
  /** The Kolmogorov-Smirnov distance between neighbouring blocks, in the column where it is largest. */
  readonly ksDistance: (from: number, split: number, to: number) => number;
  readonly release: () => void;
}

export function openBinCounts(binned: Binned, mostBounds: number): BinCounts {
  const { rows, width, binCount } = binned;
  const lanes = width * binCount;
  const { functions, buffers, release } = kernel.open({
    bins: [Uint16Array, rows * width],
    gaps: [Float64Array, lanes],
    order: [Int32Array, rows],
    bounds: [Int32Array, mostBounds],
    tally: [Int32Array, lanes],
    counts: [Float32Array, mostBounds * lanes],
  });
  const { bins, gaps, order, bounds, tally, counts } = buffers;
  const { straddlingPairs, widestGap } = functions;
  const gapsAt = gaps.byteOffset;
  bins.set(binned.bins);
  gaps.set(binned.gaps ?? []);
  return {
    cumulate(given, shuffled) {
      bounds.set(given);
      if (shuffled) order.set(shuffled);
      else for (let row = 0; row < rows; row++) order[row] = row;
      functions.cumulate(
        bins.byteOffset,
        width,
        binCount,
        order.byteOffset,
        bounds.byteOffset,
        given.length,
        tally.byteOffset,
        counts.byteOffset,
      );
    },
    within: (from, to) => straddlingPairs(from, to, bounds[to] - bounds[from], gapsAt),
    ksDistance(from, split, to) {
      const left = bounds[split] - bounds[from];
      const right = bounds[to] - bounds[split];
      return widestGap(from, split, to, left, right) / (left * right);
    },
    release,
  };
}

/** Runs `work` on the counts up to `bounds`. */
export function withBinCounts<Result>(
  binned: Binned,
  bounds: Int32Array,
  work: (counts: BinCounts) => Result,
): Result {
  const counts = openBinCounts(binned, bounds.length);
  counts.cumulate(bounds);
  const result = work(counts);
  counts.release();
  return result;
}
