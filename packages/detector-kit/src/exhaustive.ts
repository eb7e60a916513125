export interface ExhaustiveProblem {
  readonly rows: number;
  readonly cost: (start: number, end: number) => number;
  readonly minSize: number;
  readonly penalty: number;
}

/**
 * The optimal segmentation by dynamic programming with no pruning: an oracle, in quadratic time.
 *
 * @example
 * const cost = (start = 0, end = 0) => (end - start) ** 2;
 * exhaustiveSearch({ rows: 6, minSize: 1, penalty: 10, cost }).changePoints; // => [ 3 ]
 */
export function exhaustiveSearch({ rows, cost, minSize, penalty }: ExhaustiveProblem): {
  changePoints: number[];
  objective: number;
} {
  const best = new Float64Array(rows + 1).fill(Infinity);
  const lastStart = new Int32Array(rows + 1);
  best[0] = -penalty;
  for (let end = minSize; end <= rows; end++) {
    for (let start = 0; start + minSize <= end; start++) {
      if (best[start] === Infinity) continue;
      const value = best[start] + cost(start, end) + penalty;
      if (value < best[end]) [best[end], lastStart[end]] = [value, start];
    }
  }
  const changePoints: number[] = [];
  for (let at = lastStart[rows]; at > 0; at = lastStart[at]) changePoints.unshift(at);
  return { changePoints, objective: best[rows] };
}
