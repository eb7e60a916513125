import { invalidOption } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { evenCells } from "@breakline/core-stats/internal";
import { distinctModes, usualBoundaries, withEnoughBoundaries } from "../boundaries/count.js";
import { pruneAndSplit } from "../boundaries/prune.js";
import { additiveChain, rangesAround, ScanChain } from "./chain.js";
import { evidenceScores } from "./evidence.js";
import { boundaryModes, fitFrom, fitOnSubsets, type Fit, type Problem } from "./inference.js";
import type { TvHmmOptions } from "./options.js";

export interface Search {
  readonly points: readonly number[];
  /** The fit that gave the points, and so the regimes between them. */
  readonly fit: Fit;
  /** A fit with the uniform prior kept, as a learned one collapses every boundary to a point. */
  readonly honest: Fit;
  /** For each point, its boundary in that fit. */
  readonly honestBoundaries: readonly number[];
  /** Set where the number of changes was held down to this. */
  readonly cappedAt?: number;
  readonly chosen: { maxChanges: number; prune: boolean; update: string };
}

const MOST_ADDITIVE_ROWS = 1000;
const MOST_FIRST_BOUNDARIES = 100;
const MOST_CHANGES = 1000;
const REFIT_ITERATIONS = 200;

function chooseUpdate(rows: number, { update, preset, batchSize }: TvHmmOptions): string {
  const fits = rows <= MOST_ADDITIVE_ROWS && batchSize === undefined;
  if (update === "additive" && !fits) {
    const expected = `geometric with \`batchSize\` or over ${MOST_ADDITIVE_ROWS} rows`;
    throw invalidOption("update", update, expected);
  }
  return update ?? (preset === "paper" && fits ? "additive" : "geometric");
}

export function search(problem: Problem, options: TvHmmOptions, seed: number): Search {
  const { rows, columns } = problem.data;
  const { maxChanges, learningRate, maxIterations, batchSize } = options;
  if (maxChanges !== undefined && maxChanges >= rows) {
    throw invalidOption("maxChanges", maxChanges, `at most ${rows - 1} for ${rows} rows`);
  }
  const isPaper = options.preset === "paper";
  const prune = options.prune ?? !isPaper;
  const update = chooseUpdate(rows, options);
  const scores = prune ? evidenceScores(problem.data, problem.prior, problem.tick) : undefined;
  const cap = maxChanges ?? MOST_CHANGES;

  function attempt(boundaries: number): { fit: Fit; points: number[]; capped: boolean } {
    const edges = Array.from(evenCells(rows, boundaries + 1).edges);
    const chain = update === "additive" ? additiveChain(edges) : new ScanChain(rangesAround(edges));
    const fit =
      batchSize !== undefined && batchSize < rows
        ? fitOnSubsets(problem, edges, batchSize, maxIterations, createRandom(seed))
        : fitFrom(problem, edges, chain, learningRate, maxIterations);
    const points = distinctModes(boundaryModes(fit), rows);
    if (!scores) return { fit, points, capped: false };
    return { fit, ...pruneAndSplit(scores, points, 0.5 * Math.log(rows), cap) };
  }

  // Each starting block needs enough rows to estimate a covariance.
  const room = Math.min(cap, Math.max(1, Math.floor(rows / (2 * (columns + 2))) - 1));
  const usual = Math.min(room, isPaper ? 10 : usualBoundaries(rows), MOST_FIRST_BOUNDARIES);
  const grows = prune && update === "geometric";
  const most = maxChanges ?? (grows ? room : usual);
  const first = withEnoughBoundaries(maxChanges ?? usual, most, attempt);

  const edges = [0, ...first.points, rows];
  const honest = fitFrom(problem, edges, new ScanChain(rangesAround(edges)), 0, REFIT_ITERATIONS);
  const modes = boundaryModes(honest);
  const points = prune ? distinctModes(modes, rows) : first.points;
  return {
    points,
    fit: prune ? honest : first.fit,
    honest,
    honestBoundaries: points.map((point, i) => (prune ? modes.indexOf(point) : i + 1)),
    cappedAt: first.capped ? cap : undefined,
    chosen: { maxChanges: first.boundaries, prune, update },
  };
}
