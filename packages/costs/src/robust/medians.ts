import type { SegmentParameters, Series } from "@breakline/core";
import { median } from "@breakline/core-stats";

export function segmentMedians({ columns }: Series, start: number, end: number): SegmentParameters {
  return { median: columns.map(({ values }) => median(values.subarray(start, end))) };
}
