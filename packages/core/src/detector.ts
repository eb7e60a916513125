import type { Change, Details, SegmentParameters } from "./detection/detection.js";
import type { JsonObject } from "./json.js";
import type { OptionSchema, ResolvedOptions } from "./options/option.js";
import type { Context } from "./run/context.js";
import type { Task } from "./run/task.js";
import type { SeriesAbilities } from "./series/prepare.js";
import type { Column, Series } from "./series/series.js";

/** The data that a detector takes. All of this is enforced before `run` is called. */
export interface DetectorInput extends SeriesAbilities {
  /** With fewer rows the answer is "too short to split"; 2 where absent. */
  readonly minRows?: number;
  readonly maxRows?: number;
  readonly minColumns?: number;
  readonly maxColumns?: number;
  /** A sentence that names a method for data beyond these limits. */
  readonly instead?: string;
  /** Where absent, giving a response is an error. */
  readonly response?: "required" | "optional";
  /**
   * Whether it takes constant columns, or takes them only as covariates, where one may be the
   * intercept. Otherwise they are set aside, with a warning.
   */
  readonly constantColumns?: boolean | "with-response";
  /**
   * Whether it withstands heavy tails and wild values. Otherwise its residuals are checked for
   * them after the run, and the result gets the warning `heavy-tails`.
   */
  readonly heavyTails?: boolean;
}

/**
 * What `run` returns, in the rows that it was given. Changes, outliers and panels are moved to the
 * user's rows for it; any other row index in `details` must go through `originalRow`.
 */
export interface Findings<MethodDetails extends Details = Details> {
  /** In rising order. Time labels are added, and so are `sizes` where absent. */
  readonly changes: readonly Change[];
  /** One entry for each segment; each column's mean and sd where absent. */
  readonly parameters?: readonly SegmentParameters[];
  readonly objective?: number;
  /**
   * What the model takes to be normal noise, with a value or NaN for every row, for the check of
   * tails. Where absent: the columns, or the response less the segments' `coefficients`. Give an
   * empty list where this run assumed nothing of the tails.
   */
  readonly residuals?: readonly Column[];
  /** The values that the method chose for options left open. */
  readonly chosen?: JsonObject;
  readonly details?: MethodDetails;
}

export interface DetectorDefinition<
  Schema extends OptionSchema = OptionSchema,
  MethodDetails extends Details = Details,
> {
  /** The version of these contracts that it was written for. */
  readonly contractVersion: number;
  readonly id: string;
  readonly aliases?: readonly string[];
  /** One line on what it finds. */
  readonly summary: string;
  /** Authors and title. */
  readonly citation: string;
  readonly input: DetectorInput;
  readonly options: Schema;
  /** Every task that `run` gives to `context.map`. */
  readonly tasks?: readonly Task[];
  run(series: Series, options: ResolvedOptions<Schema>, context: Context): Findings<MethodDetails>;
}
