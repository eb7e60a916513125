import { invalidOption, option, originalRow, segmentBounds, type Series } from "@breakline/core";
import { largestEigenvalue, multiplyTransposed } from "@breakline/core-linalg/internal";
import { lowRankModel, MOST_LOW_RANK_PREDICTORS } from "../shared/lowrank/model.js";
import { lowRankOptions, type LowRankOptions } from "../shared/lowrank/options.js";
import { noisePenalties, penaltiesFor } from "../shared/lowrank/penalties.js";
import { crossLess } from "../shared/lowrank/shared.js";
import { windowOptions, type WindowOptions } from "../lowrank-rolling/options.js";
import { plainSegments } from "../lowrank-rolling/var-lowrank-rolling.js";
import { locateInWindows, locateSingle, scanWindows } from "../lowrank-rolling/windows.js";
import { sparseModel } from "../shared/sparse/model.js";
import { defineVarDetector } from "../shared/define.js";
import type { Located } from "../shared/run.js";
import { eliminate, settle, thin } from "../shared/screen.js";
import { Segments } from "../shared/segments.js";

/** Whether some segment's residuals still depend on the lags by more than noise would. */
function leavesLowRank(
  segments: Segments,
  changePoints: readonly number[],
  options: LowRankOptions,
): boolean {
  const { problem } = segments;
  const penalties = noisePenalties(problem, options);
  return segmentBounds(changePoints, problem.data.rows).some(([start, end]) => {
    const moments = problem.table.between(start, end);
    const left = crossLess(moments, segments.fit(start, end).transition);
    return (
      Math.sqrt(largestEigenvalue(multiplyTransposed(left, left))) >
      penalties.nuclear(moments, largestEigenvalue(moments.gram))
    );
  });
}

/** Searches each of the surrogate's segments with the full model, and settles the union under that model. */
function searchBetween(
  { problem }: Segments,
  first: ReturnType<typeof locateInWindows>,
  options: LowRankOptions & WindowOptions,
  series: Series,
): Located {
  const { data, minSize, penalty } = problem;
  const full = new Segments(problem, lowRankModel(problem, penaltiesFor(problem, options)));
  const scanned = plainSegments(full, options);
  const added = segmentBounds(first.changePoints, data.rows)
    .filter(([start, end]) => end - start >= 2 * minSize)
    .flatMap((range) => {
      const candidates = thin(scanWindows(scanned, range, first.chosen.window, options), problem);
      return eliminate(full, candidates, (gain) => gain <= penalty, range);
    });
  const union = [...first.changePoints, ...added].sort((a, b) => a - b);
  const [bySurrogate, byFullModel] = [first.changePoints, added].map((rows) =>
    rows.map((row) => originalRow(series, row + data.order)),
  );
  return {
    ...first,
    segments: full,
    changePoints: settle(full, union),
    candidates: union,
    tuning: { bySurrogate, byFullModel },
  };
}

/**
 * Changes in a vector autoregression with common factors, found by a lasso in rolling windows.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varSurrogate(series).changePoints; // => [ 120 ]
 */
export const varSurrogate = /* @__PURE__ */ defineVarDetector({
  id: "var-surrogate",
  summary:
    "Changes in a lead-lag network with common factors, found quickly by a lasso in rolling windows",
  citation: 'Bai, "Multiple Change Points Detection in Vector Autoregressive Models", section 3.3',
  options: {
    mode: option.choice({
      description:
        "hybrid goes on to search each segment with the low-rank model. single is the same as `atMostOne`.",
      choices: ["multiple", "single", "hybrid"],
      default: "multiple",
      advanced: true,
    }),
    ...windowOptions,
    ...lowRankOptions,
  },
  mostWork: 2e8,
  mostPredictors: MOST_LOW_RANK_PREDICTORS,
  paperPenalty: () => "clustered",
  model(problem, options) {
    const lasso = sparseModel(problem);
    if (options.preset !== "paper") return lasso;
    return {
      ...lowRankModel(problem, penaltiesFor(problem, { ...options, rankPenalty: Infinity })),
      estimate: (all) => lasso.estimate(all),
    };
  },
  locate(segments, options, series) {
    if (options.atMostOne && options.mode === "hybrid")
      throw invalidOption("atMostOne", true, "off when `mode` is hybrid");
    const { problem } = segments;
    const scanned =
      options.preset === "paper"
        ? segments
        : new Segments(problem, sparseModel(problem, { plain: true }));
    if (options.mode === "hybrid")
      return searchBetween(segments, locateInWindows(scanned, segments, options), options, series);
    const isSingle = options.atMostOne || options.mode === "single";
    const located = (isSingle ? locateSingle : locateInWindows)(scanned, segments, options);
    if (leavesLowRank(segments, located.changePoints, options)) {
      problem.context.warn(
        "low-rank",
        "The sparse fits leave common factors unexplained, whose changes they can miss. Try `mode` hybrid.",
      );
    }
    return located;
  },
});
