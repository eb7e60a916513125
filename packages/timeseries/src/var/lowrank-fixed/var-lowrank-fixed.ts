import { invalidOption, segmentBounds, type JsonObject } from "@breakline/core";
import { fuseBlocks, jumpPanel, largestJumps, LOOSE_SWEEPS, tuningOf } from "../fused/propose.js";
import { SEARCH_TOLERANCE } from "../shared/lowrank/model.js";
import { solveShared } from "../shared/lowrank/shared.js";
import type { LowRank } from "../shared/lowrank/solve.js";
import { gridOf } from "../../shared/grid.js";
import { defineVarDetector } from "../shared/define.js";
import type { VarProblem } from "../shared/problem.js";
import { settle } from "../shared/screen.js";
import { Segments } from "../shared/segments.js";
import { alternateFusing, dataLess } from "./fuse.js";
import { fixedModel, penaltiesAt, tuneRankPenalty } from "./model.js";
import { fixedOptions, type FixedOptions } from "./options.js";

const FEWEST_CANDIDATES = 30;

/** The low-rank part of the block fused fit, and the jumps of its sparse part. */
function fuse(
  problem: VarProblem,
  edges: readonly number[],
  options: FixedOptions,
): { shared: LowRank; jumps: Float64Array; tuning: JsonObject } {
  let fused = fuseBlocks({ ...problem, context: problem.context.within(0, 0.5) }, edges, options);
  const start = { paths: fused.solver.paths.slice(), penalty: fused.penalty };
  const shared = alternateFusing(
    problem,
    edges,
    start,
    penaltiesAt(problem, options),
    LOOSE_SWEEPS,
  );
  if (shared.rank > 0) {
    // The first tuning had to explain the common factors too, and so chose too light a penalty.
    fused.solver.release();
    fused = fuseBlocks(
      { ...problem, data: dataLess(problem.data, shared.lowRank) },
      edges,
      options,
    );
  }
  const jumps = fused.solver.jumpSizes();
  fused.solver.release();
  return { shared, jumps, tuning: tuningOf(problem, fused) };
}

function lowRankUnder(
  problem: VarProblem,
  changePoints: readonly number[],
  options: FixedOptions,
): LowRank {
  const segments = segmentBounds(changePoints, problem.data.rows).map(([start, end]) =>
    problem.table.between(start, end),
  );
  return solveShared(problem, segments, penaltiesAt(problem, options), SEARCH_TOLERANCE);
}

/**
 * Changes in the sparse part of a vector autoregression whose low-rank part stays the same.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varLowrankFixed(series).changePoints; // => [ 120 ]
 */
export const varLowrankFixed = /* @__PURE__ */ defineVarDetector({
  id: "var-lowrank-fixed",
  summary: "Changes in a sparse lead-lag network, under common factors that last",
  citation: 'Bai, "Multiple Change Points Detection in Vector Autoregressive Models", chapter 2',
  options: fixedOptions,
  mostWork: 2e8,
  mostPredictors: 300,
  // The authors' script divides by 3.5 here, and by half that for the purely sparse model.
  paperPenalty: ({ penalty }) => penalty / 2,
  model: (problem, options) =>
    fixedModel(problem, options, () => lowRankUnder(problem, [], options)),
  locate({ problem }, options, series) {
    const { rows, responses } = problem.data;
    if ((options.rank ?? 0) > responses.length)
      throw invalidOption("rank", options.rank, `at most the ${responses.length} columns`);
    const isPaper = options.preset === "paper";
    const { blockSize = Math.max(2, Math.floor(Math.sqrt(series.rows) / (isPaper ? 1 : 2))) } =
      options;
    const edges = gridOf(rows, blockSize);
    const { shared, jumps, tuning } = fuse(problem, edges, options);
    const candidates = largestJumps(
      problem,
      edges,
      jumps,
      Math.max(FEWEST_CANDIDATES, edges.length / 3),
    );

    const under = (frozen: LowRank, given = options): Segments =>
      new Segments(
        problem,
        fixedModel(problem, given, () => frozen),
      );
    const rough = settle(under(shared), candidates);
    const updated = isPaper ? shared : lowRankUnder(problem, rough, options);
    const changePoints = settle(under(updated), rough);
    const { rankPenalty: given = isPaper || options.rank !== undefined ? 1 : "auto" } = options;
    const rankPenalty = given === "auto" ? tuneRankPenalty(problem, changePoints, options) : given;
    return {
      segments: under(updated, { ...options, rankPenalty }),
      changePoints,
      candidates,
      chosen: { blockSize, rankPenalty },
      tuning,
      panels: [jumpPanel(problem, edges, jumps)],
    };
  },
});
