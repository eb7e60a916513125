import type { JsonObject } from "../json.js";
import type { Panel } from "./panels.js";

/** The version of the stored form of a Detection. */
export const SCHEMA_VERSION = 1;

export interface Warning {
  /** Stable, for programs. */
  readonly code: string;
  readonly message: string;
}

/** How one parameter of one column moved, in the user's units. */
export interface ChangeSize {
  readonly column: string;
  /** Such as "mean", "sd" or "slope". */
  readonly parameter: string;
  readonly before: number;
  readonly after: number;
  readonly difference: number;
  /** The difference over the size of `before`; absent where that is 0. */
  readonly relative?: number;
  /** The 95% interval of the difference. */
  readonly interval?: readonly [low: number, high: number];
}

export interface Change {
  /** The 0-based index of the first row of the new segment. */
  readonly index: number;
  /** The time label of that row. */
  readonly time?: string;
  /** Where the change may lie, both ends included; at the 95% level unless the method says. */
  readonly interval?: readonly [low: number, high: number];
  readonly pValue?: number;
  /** The posterior probability of a change at or near this row. */
  readonly probability?: number;
  /** The method's own statistic; larger is stronger. */
  readonly score?: number;
  /** From 0 to 1: the share of a column's variation that this change explains. */
  readonly prominence?: number;
  /** Set where chance could have made the change, or it rests on very few rows. */
  readonly tentative?: boolean;
  /** The columns that moved, the clearest first. */
  readonly columns?: readonly string[];
  /** What moved and by how much, the most telling first. */
  readonly sizes?: readonly ChangeSize[];
}

/**
 * A segment's fitted model, in the user's units. The names below hold one number for each of the
 * Detection's `columns`, and give changes their sizes and plots their lines. Others are free.
 */
export interface SegmentParameters extends JsonObject {
  readonly mean?: readonly number[];
  readonly median?: readonly number[];
  readonly rate?: readonly number[];
  readonly probability?: readonly number[];
  readonly sd?: readonly number[];
  readonly slope?: readonly number[];
  /** A fitted line's values at the segment's first and last rows. */
  readonly startLevel?: readonly number[];
  readonly endLevel?: readonly number[];
  readonly coefficients?: readonly number[];
}

/** The rows `[start, end)`. */
export interface Segment<Fit extends SegmentParameters = SegmentParameters> {
  readonly start: number;
  readonly end: number;
  readonly parameters: Fit;
}

export interface Outlier {
  readonly index: number;
  readonly column: string;
  readonly value: number;
}

/** What any method may add to its result. A method extends this with fields of its own. */
export interface Details {
  /** A sentence on what was fitted and why. */
  readonly explanation?: string;
  /** False where the answer is not the optimum of the stated objective for certain. */
  readonly exact?: boolean;
  /** For iterative methods and samplers. */
  readonly converged?: boolean;
  readonly outliers?: readonly Outlier[];
  readonly panels?: readonly Panel[];
}

/** The result of every method. It is plain JSON, and all its indices are the user's own rows. */
export interface Detection<
  MethodDetails extends Details = Details,
  Fit extends SegmentParameters = SegmentParameters,
> {
  readonly schemaVersion: typeof SCHEMA_VERSION;
  readonly method: string;
  /** With defaults and the values that the method chose. Given back, they repeat the run. */
  readonly options: JsonObject;
  readonly rows: number;
  /** The columns that were analysed; for a regression, the covariates. */
  readonly columns: readonly string[];
  readonly changePoints: readonly number[];
  readonly changes: readonly Change[];
  readonly segments: readonly Segment<Fit>[];
  /** What the method minimised, penalty included; null where it has no such quantity. */
  readonly objective: number | null;
  readonly warnings: readonly Warning[];
  /** The method's own fields are absent where the data was too short or constant to run on. */
  readonly details: Partial<MethodDetails>;
}
