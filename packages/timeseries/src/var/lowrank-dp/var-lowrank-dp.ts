import { invalidOption, option, originalRow } from "@breakline/core";
import type { Panel, ResolvedOptions, Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import {
  FINAL_TOLERANCE,
  lowRankModel,
  MOST_LOW_RANK_PREDICTORS,
} from "../shared/lowrank/model.js";
import { lowRankOptions } from "../shared/lowrank/options.js";
import { penaltiesFor } from "../shared/lowrank/penalties.js";
import { gridOf } from "../../shared/grid.js";
import { sparseModel } from "../shared/sparse/model.js";
import { defineVarDetector } from "../shared/define.js";
import type { VarProblem } from "../shared/problem.js";
import { refine, settle } from "../shared/screen.js";
import { Segments } from "../shared/segments.js";
import { bestPartition, bestWithCount, mostChangesOn, scanSequentially } from "./programme.js";

const MOST_SINGLE_ROWS = 400;
const USUAL_POSITIONS = 200;
const FEWEST_POSITIONS = 16;
/** A `step` of the user's may ask for this many times the positions that take about half a minute. */
const POSITION_ALLOWANCE = 3;

const dpOptions = {
  model: option.choice({
    description: "What a segment's transition is.",
    choices: ["lowrank-sparse", "sparse"],
    default: "lowrank-sparse",
  }),
  variant: option.choice({
    description: "exact finds the optimum; sequential is the dissertation's greedy scan.",
    choices: ["exact", "sequential"],
    default: "exact",
  }),
  step: option.integer({
    description:
      "Try changes at every so many rows, then move them to the row. By default 1 for up to 400 rows of 20 columns, and more beyond.",
    min: 1,
  }),
  pruneSlack: option.number({
    description:
      "Prune as PELT does, dropping a start once it is this many noise variances behind. The result may then miss the optimum. By default nothing is pruned.",
    min: 0,
    advanced: true,
  }),
  changes: option.integer({ description: "Find exactly this many changes.", min: 0 }),
  alternatives: option.integer({
    description: "Also list the best segmentation with each number of changes up to this.",
    min: 1,
    advanced: true,
  }),
  ...lowRankOptions,
};

type DpOptions = ResolvedOptions<typeof dpOptions>;

function chooseStep({ data }: VarProblem, given: number | undefined): number {
  const workPerFit = 4000 + data.responses.length * data.covariates.length ** 2;
  const affordable = Math.max(FEWEST_POSITIONS, Math.floor(Math.sqrt(2e9 / workPerFit)));
  const isShort = data.rows <= Math.min(MOST_SINGLE_ROWS, affordable);
  const step =
    given ?? (isShort ? 1 : Math.ceil(data.rows / Math.min(USUAL_POSITIONS, affordable)));
  requireWithin(Math.floor(data.rows / step), {
    subject: "var-lowrank-dp",
    unit: "positions (rows over `step`) for so many columns",
    limit: POSITION_ALLOWANCE * affordable,
    instead: "Set a larger `step`, or use the method var-lowrank-rolling.",
  });
  return step;
}

function findChanges(
  segments: Segments,
  positions: readonly number[],
  { changes, variant, pruneSlack }: DpOptions,
): number[] {
  if (changes === undefined && variant === "exact")
    return bestPartition(segments, positions, pruneSlack);
  if (pruneSlack !== undefined)
    throw invalidOption(
      "pruneSlack",
      pruneSlack,
      "left out with `changes`, or when `variant` is sequential",
    );
  if (changes === undefined) return scanSequentially(segments, positions);
  if (variant !== "exact")
    throw invalidOption("changes", changes, "left out when `variant` is sequential");
  const most = mostChangesOn(segments.problem, positions);
  if (changes > most)
    throw invalidOption("changes", changes, `at most ${most} for this \`minSize\` and \`step\``);
  return bestWithCount(segments, positions, changes);
}

function alternativesPanel(
  segments: Segments,
  positions: readonly number[],
  most: number,
  series: Series,
): Panel {
  const { problem } = segments;
  const rows = Array.from(
    { length: 1 + Math.min(most, mostChangesOn(problem, positions)) },
    (_, count) => {
      const changePoints = bestWithCount(segments, positions, count);
      return [
        count,
        segments.objective(changePoints),
        changePoints.map((row) => originalRow(series, row + problem.data.order)).join(", "),
      ];
    },
  );
  return {
    kind: "table",
    title: "Best segmentation for each number of changes",
    header: ["changes", "objective", "change points"],
    rows,
  };
}

/**
 * Changes in the low-rank and sparse parts of a vector autoregression, by dynamic programming.
 *
 * @example
 * const { series } = drawVarDesign(chainDesign(200, 5, [120], [-0.8, 0.8]), createRandom(1));
 * varLowrankDp(series).changePoints; // => [ 119 ]
 */
export const varLowrankDp = /* @__PURE__ */ defineVarDetector({
  id: "var-lowrank-dp",
  summary: "The optimal changes in common factors or a sparse lead-lag network, in short series",
  citation:
    'Bai, "Multiple Change Points Detection in Vector Autoregressive Models", section 3.4.7',
  options: dpOptions,
  mostWork: 1e8,
  mostPredictors: MOST_LOW_RANK_PREDICTORS,
  leastSize: 10,
  paperPenalty: ({ data }) => 0.05 * data.responses.length * Math.log(data.rows + data.order),
  model: (problem, options) =>
    options.model === "sparse"
      ? sparseModel(problem)
      : lowRankModel(problem, penaltiesFor(problem, options)),
  locate(segments, options, series) {
    const { problem } = segments;
    const step = chooseStep(problem, options.step);
    const positions = gridOf(problem.data.rows, step);
    const candidates = findChanges(segments, positions, options);
    const isSettled =
      step === 1 && options.variant === "exact" && problem.options.penalty !== "clustered";
    let changePoints = candidates;
    if (!isSettled && options.changes === undefined) changePoints = settle(segments, candidates);
    else if (!isSettled && problem.options.refine)
      changePoints = refine(segments, refine(segments, candidates));
    return {
      // A loose fit's cost depends a little on its warm start, so the objective is computed afresh.
      segments:
        options.model === "sparse"
          ? segments
          : new Segments(
              problem,
              lowRankModel(problem, penaltiesFor(problem, options), { tolerance: FINAL_TOLERANCE }),
            ),
      changePoints,
      candidates,
      exact: isSettled && options.pruneSlack === undefined,
      chosen: { step },
      panels: options.alternatives
        ? [alternativesPanel(segments, positions, options.alternatives, series)]
        : [],
    };
  },
});
