import type { Context } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { logistic } from "@breakline/core-stats/internal";
import { findEdges } from "./find-edges.js";
import { startFit, switchedPrecisions } from "./fit.js";
import type { Fit, Precisions, Settling, Signal } from "./fit.js";
import type { VbTvgmOptions } from "./options.js";
import { Refinement } from "./refine.js";

export interface Estimate extends Settling {
  readonly fit: Fit;
  readonly precisions: Precisions;
  /** For each link, probabilities that are smooth enough along the rows to date its switches. */
  readonly timing: readonly Float32Array[];
}

export const INSTEAD = "The method changeforest finds changes in dependence among more columns.";
const MOST_CELLS = 1e7;
const MOST_LISTED_CELLS = 3e6;
/** Of rows × iterations × the cubed size of the matrices. */
const MOST_REFINING_WORK = 4e10;
const REFINEMENTS = 10;

/** `rows` counts those of the data, of which two make one frequency. */
export function requireFeasible(rows: number, width: number, options: VbTvgmOptions): void {
  const parts = options.domain === "time" ? 1 : 2;
  const limit = (most: number, instead: string): void =>
    requireWithin(rows, {
      subject: `With ${width} columns, vb-tvgm`,
      unit: "rows",
      limit: Math.floor(most),
      instead,
    });
  const entries = (width * (width + 1)) / 2;
  limit(MOST_CELLS / entries, `Choose fewer \`columns\`. ${INSTEAD}`);
  if (options.paths) limit(MOST_LISTED_CELLS / entries, "Leave out `paths`.");
  if (options.variant === "fast") return;
  const iterations = options.variant === "cold" ? options.maxIterations : REFINEMENTS;
  limit(
    (parts * MOST_REFINING_WORK) / (iterations * (parts * width) ** 3),
    "Set `variant` to fast.",
  );
}

export function estimate(
  signal: Signal,
  { variant, maxIterations }: VbTvgmOptions,
  context: Context,
): Estimate {
  if (variant === "cold") {
    const fit = startFit(signal, 0.5);
    const refinement = new Refinement(signal, fit, 5);
    const settling = refinement.run(maxIterations, context);
    const timing = refinement.logOdds.map(({ mean }) => mean[0].map(logistic));
    return { ...settling, fit, precisions: refinement.precisions, timing };
  }
  const fit = startFit(signal, 1);
  const settling = findEdges(
    signal,
    fit,
    maxIterations,
    context.within(0, variant === "fast" ? 1 : 0.4),
  );
  const timing = fit.links.map(({ on }) => on.slice());
  if (variant === "fast") return { ...settling, fit, precisions: switchedPrecisions(fit), timing };
  const refinement = new Refinement(signal, fit, 20);
  refinement.run(REFINEMENTS, context.within(0.4, 1));
  return { ...settling, fit, precisions: refinement.precisions, timing };
}
