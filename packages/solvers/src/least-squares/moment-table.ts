import { countBelow } from "@breakline/core-stats/internal";
import type { RegressionData } from "../data.js";
import { addMoments, momentsOf, type Moments } from "./moments.js";

/** Moments summed up to chosen rows, such as block edges or candidate changes, in one pass. */
export class MomentTable {
  private readonly data: RegressionData;
  private readonly edges: readonly number[];
  private readonly totals: Moments[] = [];

  /** `edges` rise. Memory is that of one Gram matrix for each. */
  constructor(data: RegressionData, edges: ArrayLike<number>) {
    this.data = data;
    this.edges = [...new Set([0, ...Array.from(edges), data.responses[0].length])];
    this.edges.forEach((edge, k) => {
      const part = momentsOf(data, this.edges[k - 1] ?? 0, edge);
      this.totals.push(k === 0 ? part : addMoments(this.totals[k - 1], part));
    });
  }

  /** The moments of any `[start, end)`. Only rows outside the outermost edges within it are read. */
  between(start: number, end: number): Moments {
    const { data, edges, totals } = this;
    const first = countBelow(edges, start);
    const last = countBelow(edges, end + 1) - 1;
    if (first >= last) return momentsOf(data, start, end);
    let moments = addMoments(totals[last], totals[first], -1);
    if (start < edges[first]) moments = addMoments(moments, momentsOf(data, start, edges[first]));
    if (edges[last] < end) moments = addMoments(moments, momentsOf(data, edges[last], end));
    return moments;
  }
}
