// Every `pValue` here but that of the effect allows for all the tests in the explanation, so each is compared with `alpha`.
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

/** `before` and `after` are the means. The test is of `after` against `expected`. */
export interface LevelMove extends Move {
  /** The later rows' mean, had the earlier pattern gone on. */
  readonly expected: number;
}

/** What the change did to the leading column, on average over the later rows. */
export interface Effect {
  readonly column: string;
  /** The mean that the earlier pattern would have given, and the one that was seen. */
  readonly expected: number;
  readonly observed: number;
  readonly difference: number;
  /** The difference over the size of `expected`; under the transform log, that of the values themselves. */
  readonly relative?: number;
  /** The difference's own 95% interval, which does not allow for the other tests. */
  readonly interval: readonly [low: number, high: number];
  /** It allows for the choice among the columns. The column's `level` has one that allows for all tests. */
  readonly pValue: number;
  /** What the pattern holds, beside a level and autocorrelated noise. */
  readonly allowsFor: readonly ("trend" | "season" | "wandering")[];
  /** The earlier pattern over both segments, at up to 5,000 of the user's rows. */
  readonly counterfactual: { readonly rows: readonly number[]; readonly values: readonly number[] };
}

export interface CoefficientMove extends Move {
  /** The covariate. */
  readonly name: string;
}

export interface RegressionExplanation {
  readonly response: string;
  /** Chow's F, for a change in any coefficient or the intercept. */
  readonly statistic: number;
  readonly pValue: number;
  /** The clearest first. */
  readonly coefficients: readonly CoefficientMove[];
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
  readonly level: LevelMove;
  /** The sd, about the pattern where there is one; the test is of the mean distance from the median. */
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
  readonly effect: Effect;
  /** Null without a `response`. */
  readonly regression: RegressionExplanation | null;
  /** Those with a finding, the clearest first; those of the warning `unclear-level`; the rest. With a `response`, that alone. */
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
