import { preciseSums, rangeSum } from "@breakline/costs/internal";
import { prefixSums } from "@breakline/core-stats/internal";

type OfSegment = (start: number, end: number) => number;

/** The variance of any run of cells, and its -2 log-likelihood up to a constant for each value. */
export function segmentVariances(
  squares: Float64Array,
  counts: Float64Array,
): { variance: OfSegment; cost: OfSegment } {
  const [sizes, sums] = [prefixSums(counts), preciseSums(squares)];
  const variance: OfSegment = (start, end) =>
    sizes[end] > sizes[start] ? rangeSum(sums, start, end) / (sizes[end] - sizes[start]) : 1;
  const cost: OfSegment = (start, end) =>
    (sizes[end] - sizes[start]) * Math.log(variance(start, end));
  return { variance, cost };
}
