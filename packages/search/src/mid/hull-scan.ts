import type { Peak } from "./contrast.js";

/** One side of the convex hull of a path that grows to the right. */
class Chain {
  readonly lengths: number[] = [];
  readonly sums: number[] = [];
  private readonly side: 1 | -1;

  constructor(side: 1 | -1) {
    this.side = side;
  }

  add(length: number, sum: number): void {
    const { lengths, sums } = this;
    for (let top = lengths.length - 1; top > 0; top--) {
      const turn =
        (sums[top] - sums[top - 1]) * (length - lengths[top]) -
        (sum - sums[top]) * (lengths[top] - lengths[top - 1]);
      if (this.side * turn > 0) break;
      lengths.pop();
      sums.pop();
    }
    lengths.push(length);
    sums.push(sum);
  }
}

/**
 * The largest step contrast of any column, in intervals that grow from `anchor`. A squared contrast
 * is convex in the point (rows, their sum), so only the hull of the cumulative sums need be tried:
 * about ln n points in noise. Widths must not fall from call to call.
 */
export function hullScan(
  columns: readonly Float64Array[],
  anchor: number,
  direction: 1 | -1,
): (width: number) => Peak {
  const firstRow = direction > 0 ? anchor : anchor - 1;
  const paths = columns.map((values) => ({
    values,
    sum: 0,
    chains: [new Chain(1), new Chain(-1)],
  }));
  let covered = 0;
  return (width) => {
    let largest = 0;
    let bestLength = 1;
    for (const path of paths) {
      const { values, chains } = path;
      for (let length = covered; length < width; length++) {
        if (length > 0) for (const chain of chains) chain.add(length, path.sum);
        path.sum += values[firstRow + direction * length] - values[firstRow];
      }
      const mean = path.sum / width;
      for (const { lengths, sums } of chains) {
        for (let i = 0; i < lengths.length; i++) {
          const square = (sums[i] - lengths[i] * mean) ** 2 / (lengths[i] * (width - lengths[i]));
          if (square <= largest) continue;
          largest = square;
          bestLength = lengths[i];
        }
      }
    }
    covered = width;
    return { index: anchor + direction * bestLength, contrast: Math.sqrt(largest * width) };
  };
}
