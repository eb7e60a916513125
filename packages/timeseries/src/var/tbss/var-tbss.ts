import { invalidOption, originalRow, segmentBounds, type Series } from "@breakline/core";
import { countBelow } from "@breakline/core-stats/internal";
import { clusterPositions } from "@breakline/solvers/internal";
import { fuseSparseBlocks } from "../fused/grouped.js";
import { jumpPanel, tuningOf } from "../fused/propose.js";
import { locateByFusing, sparseModelFor } from "../fused/var-fused.js";
import { gridOf } from "../../shared/grid.js";
import { defineVarDetector } from "../shared/define.js";
import { untilCountRepeats } from "../shared/repeat.js";
import type { Located } from "../shared/run.js";
import { settle } from "../shared/screen.js";
import type { Segments } from "../shared/segments.js";
import { clusterByGap, searchClusters } from "./clusters.js";
import { generalise } from "./generalised.js";
import { screenLocally } from "./local-screen.js";
import { tbssOptions, type TbssOptions } from "./options.js";
import { withSignificantFits } from "./significant.js";
import { frozenBic, hbicPrice, peel } from "./threshold.js";

const FEWEST_BLOCKS = 5;
const BLOCK_SIZES_TRIED = 8;

function locateInBlocks(
  segments: Segments,
  edges: readonly number[],
  options: TbssOptions,
): Located {
  const { problem } = segments;
  if (edges.length - 1 < FEWEST_BLOCKS)
    return locateByFusing(segments, Math.ceil(problem.data.rows / 2000), options);
  const blockSize = Math.floor(problem.data.rows / (edges.length - 1));
  const fused = fuseSparseBlocks(problem, edges, options);
  const { solver } = fused;
  const jumps = solver.jumpSizes();

  function candidatesOf(blocks: readonly number[]): number[] {
    const starts = blocks.map((block) => edges[block]);
    const clusters =
      options.cluster === "gap"
        ? clusterByGap(starts, blockSize, problem.context.seed)
        : clusterPositions(starts, 2 * blockSize, 4 * blockSize);
    return searchClusters(problem, solver, [edges, blockSize], clusters);
  }
  const isPaper = options.preset === "paper";
  const finish = (candidates: number[]): number[] =>
    isPaper ? candidates : settle(segments, candidates);
  // The fused fit smears and shrinks a weak change, so by default a round is judged by refitting.
  const { criterion = isPaper ? "bic" : "refit" } = options;
  const price = criterion === "hbic" ? hbicPrice(problem, options.hbicWeight) : undefined;
  const judge = (blocks: readonly number[]): number =>
    criterion === "refit"
      ? segments.objective(finish(candidatesOf(blocks)))
      : frozenBic(problem, solver, edges, blocks, price);

  const kept = options.screen === "local" ? [] : peel(jumps, judge, criterion === "refit" ? 2 : 1);
  const candidates =
    options.screen === "local"
      ? screenLocally(segments, edges, jumps, blockSize)
      : candidatesOf(kept);
  solver.release();
  const threshold =
    kept.length > 0
      ? kept.reduce((least, block) => Math.min(least, jumps[block]), Infinity)
      : undefined;
  return {
    changePoints: finish(candidates),
    candidates,
    margin: isPaper ? blockSize : undefined,
    chosen: options.blockEdges ? {} : { blockSize: edges[1] },
    tuning: { ...tuningOf(problem, fused), threshold },
    panels: [jumpPanel(problem, edges, jumps, threshold)],
  };
}

/** The user's block edges, as rows of the lagged data. */
function edgesFrom(given: readonly number[], series: Series, order: number): number[] {
  const kept = new Int32Array(series.rows).map((_, row) => originalRow(series, row));
  const last = kept[series.rows - 1];
  if (given.some((row, k) => !Number.isInteger(row) || row <= given[k - 1] || row > last)) {
    throw invalidOption("blockEdges", given, `rising whole numbers up to ${last}`);
  }
  return [
    ...new Set([
      0,
      ...given.map((row) => Math.max(0, countBelow(kept, row) - order)),
      series.rows - order,
    ]),
  ];
}

function chooseBlocksAndLocate(segments: Segments, options: TbssOptions, series: Series): Located {
  const { data, context } = segments.problem;
  const { blockEdges, blockSize = Math.floor(Math.sqrt(series.rows)) } = options;
  if (blockEdges) {
    if (options.blockSize)
      throw invalidOption("blockSize", blockSize, "left out when `blockEdges` is given");
    return locateInBlocks(segments, edgesFrom(blockEdges, series, data.order), options);
  }
  const atSize = (size: number): Located =>
    locateInBlocks(segments, gridOf(data.rows, size), options);
  if (blockSize === "auto") {
    const powers = Array.from(
      { length: BLOCK_SIZES_TRIED },
      (_, j) => 0.5 - j / (2 * BLOCK_SIZES_TRIED),
    );
    return untilCountRepeats(
      powers.map((power) => Math.floor(series.rows ** power)),
      atSize,
    );
  }
  const located = atSize(blockSize);
  const bounds = segmentBounds(located.changePoints, data.rows);
  if (
    located.chosen?.blockSize === blockSize &&
    bounds.some(([start, end]) => end - start < 3 * blockSize)
  ) {
    context.warn(
      "close-changes",
      `A segment is under three blocks of ${blockSize} rows, so changes may have merged. Try \`blockSize\` auto.`,
    );
  }
  return located;
}

/**
 * Changes in a sparse vector autoregression, by the thresholded block segmentation scheme.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varTbss(series).changePoints; // => [ 119 ]
 */
export const varTbss = /* @__PURE__ */ defineVarDetector({
  id: "var-tbss",
  summary: "Changes in a sparse lead-lag network, in long series with many columns",
  citation: 'Bai, "Multiple Change Points Detection in Vector Autoregressive Models", chapter 4',
  options: tbssOptions,
  mostWork: 1e9,
  growsOrder: true,
  model(problem, options) {
    const model = sparseModelFor(problem, options);
    const isRefitted = problem.options.debias && options.preset !== "paper";
    return isRefitted && !options.groups && !options.groupCells && !options.correlatedNoise
      ? withSignificantFits(model)
      : model;
  },
  locate(segments, options, series) {
    if (options.criterion && options.screen === "local")
      throw invalidOption("criterion", options.criterion, "left out when `screen` is local");
    const located = chooseBlocksAndLocate(segments, options, series);
    if (!options.correlatedNoise) return located;
    return {
      ...located,
      ...generalise(segments, located.changePoints, Math.ceil(Math.sqrt(series.rows))),
    };
  },
});
