import { option, type ResolvedOptions } from "@breakline/core";
import { gridOf } from "../../shared/grid.js";
import { sparseModel } from "../shared/sparse/model.js";
import { fusedOptions, sparseOptions } from "../shared/sparse/options.js";
import { shrinkerFor } from "../shared/sparse/shrink.js";
import { defineVarDetector } from "../shared/define.js";
import type { SegmentModel, VarProblem } from "../shared/problem.js";
import type { Located } from "../shared/run.js";
import { settle } from "../shared/screen.js";
import type { Segments } from "../shared/segments.js";
import { fuseSparseBlocks } from "./grouped.js";
import { jumpPanel, largestJumps, MOST_PATH_CELLS, tuningOf } from "./propose.js";

const MOST_SINGLE_ROWS = 5000;
const USUAL_BLOCKS = 2000;

export function sparseModelFor(
  problem: VarProblem,
  options: ResolvedOptions<typeof sparseOptions>,
): SegmentModel {
  return sparseModel(problem, {
    shrink: shrinkerFor(problem, options),
    sharedSparsity: options.sharedSparsity,
  });
}

/** Takes the largest jumps of the fused lasso as candidates, and screens them. */
export function locateByFusing(
  segments: Segments,
  blockSize: number,
  options: ResolvedOptions<typeof fusedOptions & typeof sparseOptions>,
): Located {
  const { problem } = segments;
  const edges = gridOf(problem.data.rows, blockSize);
  const fused = fuseSparseBlocks(problem, edges, options);
  const jumps = fused.solver.jumpSizes();
  fused.solver.release();
  const candidates = largestJumps(problem, edges, jumps, Math.max(30, edges.length / 20));
  return {
    changePoints: settle(segments, candidates),
    candidates,
    margin: problem.options.preset === "paper" ? Math.floor(problem.penalty) + 1 : undefined,
    chosen: { blockSize },
    tuning: tuningOf(problem, fused),
    panels: [jumpPanel(problem, edges, jumps)],
  };
}

/**
 * Changes in a sparse vector autoregression, proposed by a fused lasso.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varFused(series).changePoints; // => [ 119 ]
 */
export const varFused = /* @__PURE__ */ defineVarDetector({
  id: "var-fused",
  summary: "Changes in a sparse lead-lag network, in short series with many columns",
  citation:
    'Safikhani and Shojaie, "Joint Structural Break Detection and Parameter Estimation in High-Dimensional Non-Stationary VAR Models"',
  options: {
    blockSize: option.integer({
      description:
        "Rows that share their coefficients in the fused lasso. By default 1, and more beyond 5,000 rows.",
      min: 1,
    }),
    ...fusedOptions,
    ...sparseOptions,
  },
  mostWork: 1e8,
  growsOrder: true,
  model: sparseModelFor,
  locate(segments, options) {
    const { rows, covariates, responses } = segments.problem.data;
    const affordable = Math.ceil((rows * covariates.length * responses.length) / MOST_PATH_CELLS);
    const usual = Math.max(
      affordable,
      rows > MOST_SINGLE_ROWS ? Math.ceil(rows / USUAL_BLOCKS) : 1,
    );
    return locateByFusing(segments, options.blockSize ?? usual, options);
  },
});
