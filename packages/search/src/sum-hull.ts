/** One side of the convex hull of the points (rows so far, their sum), as plain lists. */
export interface SumHull {
  readonly lengths: number[];
  readonly sums: number[];
}

/** Adds a point on the right, and drops the vertices that it hides. `side` 1 is the upper hull. */
export function extendHull(
  { lengths, sums }: SumHull,
  side: 1 | -1,
  length: number,
  sum: number,
): void {
  for (let top = lengths.length - 1; top > 0; top--) {
    const turn =
      (sums[top] - sums[top - 1]) * (length - lengths[top]) -
      (sum - sums[top]) * (lengths[top] - lengths[top - 1]);
    if (side * turn > 0) break;
    lengths.pop();
    sums.pop();
  }
  lengths.push(length);
  sums.push(sum);
}

/**
 * The fall in squared error from a step at a vertex, among `count` rows of that mean. It is convex
 * in the vertex, so the best step of all lies on the hull: about ln n points in noise.
 */
export function stepGain(
  { lengths, sums }: SumHull,
  vertex: number,
  count: number,
  mean: number,
): number {
  const excess = sums[vertex] - lengths[vertex] * mean;
  return (excess * excess * count) / (lengths[vertex] * (count - lengths[vertex]));
}
