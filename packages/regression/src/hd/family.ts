import type { JsonObject } from "@breakline/core";
import type { GlmFamily, SparseModel } from "@breakline/solvers/internal";
import type { Design, Scaled } from "../design/design.js";

/** Models of one set of rows. */
export interface ModelSource {
  /** With the rule's lasso penalty times `shrinkage`. */
  readonly withShrinkage: (shrinkage: number) => SparseModel;
  readonly release: () => void;
}

/** What sets hd-lasso and hd-glm apart. */
export interface SparseFamily {
  readonly design: Design;
  readonly response: Scaled;
  readonly loss: GlmFamily;
  readonly minSize: number;
  /** The rule's price of a segment of this length. */
  readonly price: (length: number) => number;
  /** Whether that price is raised to what shuffled rows gain. */
  readonly calibrates?: boolean;
  /** What cross-validation multiplies the shrinkage by, in falling order. */
  readonly shrinkages: readonly number[];
  readonly estimates: JsonObject;
  readonly open: (covariates: readonly Float64Array[], response: Float64Array) => ModelSource;
}
