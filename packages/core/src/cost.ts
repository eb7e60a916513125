import type { SegmentParameters, Warning } from "./detection/detection.js";
import type { SizeLimit } from "./errors.js";
import type { JsonObject } from "./json.js";
import type { Series, WeightingRole } from "./series/series.js";

/** A cost bound to one series. Likelihood costs are -2 log-likelihood. */
export interface PreparedCost<Fit extends SegmentParameters = SegmentParameters> {
  /** The fewest rows that `evaluate` can take. */
  readonly minSize: number;
  /** The minimum size that searches use unless told otherwise; `minSize` where absent. */
  readonly defaultMinSize?: number;
  /** The free parameters of a segment, which named penalties count. */
  readonly parameterCount: number;
  /**
   * Whether cost(a, c) ≥ cost(a, b) + cost(b, c) always holds, as it does for any loss minimised
   * over a segment's parameters. Exact search takes near-linear time only where it does.
   */
  readonly splittingNeverRaises: boolean;
  /** Where that only nearly holds: by how much it may fail. Results are then marked inexact. */
  readonly slack?: number;
  /** Whether no segment costs less than 0, which spares exact search some evaluations. */
  readonly neverNegative?: boolean;
  /** What one unit of -2 log-likelihood is worth in this cost; 1 where absent. */
  readonly penaltyScale?: number;
  /** For a slow `evaluate`: the most rows that searches should attempt with it. */
  readonly rowLimit?: SizeLimit;
  /**
   * Present where the cost is the least, over μ, of Σ min((value − μ)², cap) for these values,
   * which lets exact search prune by μ instead of calling `evaluate`.
   */
  readonly cappedSquares?: { readonly values: Float64Array; readonly cap: number };
  /**
   * Present where the cost is the squared error E of one column with these running sums, which exact
   * search then computes in its own kernel. With `gaussianPerRow`, the cost of L rows is instead
   * L (g(E / L) + gaussianPerRow), where g(v) is ln v from 1 on, and v − 1 below.
   */
  readonly runningSums?: {
    readonly sums: Float64Array;
    readonly squares: Float64Array;
    readonly gaussianPerRow?: number;
  };
  /** What the cost estimated from the whole series, such as the noise; shown in the result. */
  readonly estimates?: JsonObject;
  readonly warnings?: readonly Warning[];

  /** The cost of the rows `[start, end)`. */
  evaluate(start: number, end: number): number;
  /** A faster way to set `out[i] = evaluate(firstStart + i, end)` for each i below `count`. */
  evaluateStarts?(firstStart: number, count: number, end: number, out: Float64Array): void;
  /** A faster way to set `out[i] = evaluate(start, firstEnd + i)` for each i below `count`. */
  evaluateEnds?(start: number, firstEnd: number, count: number, out: Float64Array): void;
  /** The segment's parameters in the user's units; each column's mean and sd where absent. */
  fit?(start: number, end: number): Fit;
}

/** A model of one segment, with its options set. Any search takes any cost. */
export interface Cost<Fit extends SegmentParameters = SegmentParameters> {
  readonly id: string;
  readonly options?: JsonObject;
  /** Whether it explains `series.response` by the columns. */
  readonly usesResponse?: boolean;
  /** Which of `trials`, `exposure` and `weights` it uses. Giving another is an error. */
  readonly weighting?: readonly WeightingRole[];
  /** The series has at least one row, and all its values are finite. */
  prepare(series: Series): PreparedCost<Fit>;
}
