import { meanAndSd } from "@breakline/core/internal";

/** The mean and sd of the rows `[start, end)`, or of all rows where those have no value. */
export function presentMoments(values: Float64Array, start: number, end: number): [number, number] {
  const own = meanAndSd(values, start, end);
  return Number.isNaN(own[0]) ? meanAndSd(values) : own;
}
