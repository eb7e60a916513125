// Every `pValue` here allows for all the tests in the explanation, so each is compared with `alpha`.
import type { JsonObject, Warning } from "@breakline/core";

/** The rows `[start, end)` of the user's data, of which `rows` were used. */
export interface ExplainedSegment {
  readonly start: number;
  readonly end: number;
  readonly rows: number;
}

export interface Move {
  readonly before: number;
  readonly after: number;
  /** The difference in standard errors, positive for a rise. */
  readonly statistic: number;
  readonly pValue: number;
}

export interface CorrelationMove extends Move {
  readonly columns: readonly [string, string];
}

export type Aspect = "level" | "spread" | "trend" | "correlation";

export interface ColumnExplanation {
  readonly name: string;
  /** The aspect that moved most clearly, even if not significantly, and its p-value. */
  readonly clearest: Aspect;
  readonly pValue: number;
  /** The aspects that differ, the clearest first. */
  readonly moved: readonly Aspect[];
  /** The mean. */
  readonly level: Move;
  /** The sd; the test is of the mean distance from the median. */
  readonly spread: Move;
  /** The slope for each row. */
  readonly trend: Move;
  /** Its rank correlation that moved most clearly. */
  readonly correlation?: CorrelationMove;
}

/** `before` and `after` are the shares of each segment's rows that lie in the region. */
export interface RegionMove extends Move {
  /** Around a mode, between modes, or outside all of those. */
  readonly type: "robust" | "boundary" | "outlier";
  /** A value for each of the regions' columns; null for the outside. */
  readonly centre: readonly number[] | null;
}

export interface RegionExplanation {
  readonly columns: readonly string[];
  /** Whether the p-values allow for a search of the location. */
  readonly scanned: boolean;
  /** Those that gained or lost the most, in standard errors, first. */
  readonly moves: readonly RegionMove[];
}

/** A direct link between two columns; or, where both are the same, what the others leave of one. */
export interface LinkMove {
  readonly columns: readonly [string, string];
  /** Where it differs most clearly. */
  readonly frequency: number;
  /** All at which it differs. */
  readonly frequencies: readonly number[];
  /** The size of the difference at each frequency compared, in standard errors. */
  readonly profile: readonly number[];
  readonly pValue: number;
}

export interface LinkExplanation {
  readonly frequencies: readonly number[];
  readonly unit: "Hz" | "cycles a row";
  /** Each list has the clearest first. */
  readonly pairs: readonly LinkMove[];
  readonly own: readonly LinkMove[];
}

export interface Explanation {
  readonly schemaVersion: 1;
  readonly options: JsonObject;
  /** The first row of the second segment. */
  readonly index: number;
  readonly time?: string;
  readonly before: ExplainedSegment;
  readonly after: ExplainedSegment;
  readonly alpha: number;
  /** For any difference at all. */
  readonly pValue: number;
  /** The clearest first. */
  readonly columns: readonly ColumnExplanation[];
  /** The clearest first, and at most 200. */
  readonly correlations: readonly CorrelationMove[];
  /** Null where not asked for, or where a warning says why not. */
  readonly regions: RegionExplanation | null;
  readonly links: LinkExplanation | null;
  /** What the p-values assume. */
  readonly caveat: string;
  readonly warnings: readonly Warning[];
}
