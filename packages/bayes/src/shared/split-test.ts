import { dropWeakest, prefixSums } from "@breakline/core-stats/internal";

/**
 * Compares the weighted least-squares levels on the two sides of a split. Each cell gives its
 * weight (an inverse variance) and its weighted sum.
 */
export class SplitTest {
  readonly length: number;
  private readonly weights: Float64Array;
  private readonly sums: Float64Array;

  constructor(weights: Float64Array, sums: Float64Array) {
    this.length = weights.length;
    this.weights = prefixSums(weights);
    this.sums = prefixSums(sums);
  }

  /** The squared difference of the levels, over its variance. */
  squaredScore(start: number, split: number, end: number): number {
    const { weights, sums } = this;
    const left = weights[split] - weights[start];
    const right = weights[end] - weights[split];
    if (left <= 0 || right <= 0) return 0;
    const difference = (sums[end] - sums[split]) / right - (sums[split] - sums[start]) / left;
    return (difference * difference * left * right) / (left + right);
  }

  /** The score of each change between its neighbours. */
  squaredScores(changes: readonly number[]): number[] {
    return changes.map((split, i) =>
      this.squaredScore(changes[i - 1] ?? 0, split, changes[i + 1] ?? this.length),
    );
  }

  /** The best split of `[start, end)` from `first` to `last`; undefined where there is none. */
  bestSplit(start: number, end: number, first: number, last: number): number | undefined {
    let best: number | undefined;
    let highest = 0;
    for (let split = first; split <= last; split++) {
      const score = this.squaredScore(start, split, end);
      if (score <= highest) continue;
      highest = score;
      best = split;
    }
    return best;
  }

  /** What is left once every change has a squared score above `least`. */
  dropWeakest(changes: readonly number[], least: number): number[] {
    return dropWeakest(changes, this.length, this.squaredScore.bind(this), least);
  }
}
