import type { SegmentParameters } from "@breakline/core";
import type { Transition } from "./lagged.js";

/** A segment of a vector autoregression, in the user's units. Lists have an entry for each column. */
export interface AutoregressionFit extends SegmentParameters {
  readonly transition?: Transition;
  readonly intercept?: readonly number[];
  readonly noise?: readonly number[];
  readonly spectralRadius?: number;
  /** The effects of one column on another, by name, the strongest first. */
  readonly edges?: readonly { from: string; to: string; lag: number; weight: number }[];
}
