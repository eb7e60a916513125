import { option } from "@breakline/core";
import { lowRankModel, MOST_LOW_RANK_PREDICTORS } from "../shared/lowrank/model.js";
import { lowRankOptions, type LowRankOptions } from "../shared/lowrank/options.js";
import { noisePenalties, penaltiesFor } from "../shared/lowrank/penalties.js";
import { defineVarDetector } from "../shared/define.js";
import { Segments } from "../shared/segments.js";
import { windowOptions } from "./options.js";
import { locateInWindows, locateSingle } from "./windows.js";

/** Splits are compared by the penalised fits' own residuals, which do not jump when a rank does. */
export function plainSegments(segments: Segments, options: LowRankOptions): Segments {
  const { problem } = segments;
  if (options.preset === "paper") return segments;
  return new Segments(
    problem,
    lowRankModel(problem, noisePenalties(problem, options), { plain: true }),
  );
}

/**
 * Changes in the low-rank and sparse parts of a vector autoregression, found in rolling windows.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varLowrankRolling(series).changePoints; // => [ 120 ]
 */
export const varLowrankRolling = /* @__PURE__ */ defineVarDetector({
  id: "var-lowrank-rolling",
  summary: "Changes in common factors or in a sparse lead-lag network, found in rolling windows",
  citation: 'Bai, "Multiple Change Points Detection in Vector Autoregressive Models", chapter 3',
  options: {
    mode: option.choice({
      description: "single is the same as `atMostOne`.",
      choices: ["multiple", "single"],
      default: "multiple",
      advanced: true,
    }),
    ...windowOptions,
    ...lowRankOptions,
  },
  mostWork: 2e8,
  mostPredictors: MOST_LOW_RANK_PREDICTORS,
  paperPenalty: () => "clustered",
  model: (problem, options) => lowRankModel(problem, penaltiesFor(problem, options)),
  locate(segments, options) {
    const scanned = plainSegments(segments, options);
    const isSingle = options.atMostOne || options.mode === "single";
    return (isSingle ? locateSingle : locateInWindows)(scanned, segments, options);
  },
});
