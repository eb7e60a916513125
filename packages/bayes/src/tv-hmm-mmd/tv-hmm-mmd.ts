import { CONTRACT_VERSION, defineDetector, invalidOption } from "@breakline/core";
import type { Details, Panel } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { fromColumns } from "@breakline/core-linalg";
import { changeSet, credibleSet, evenCells, rowDistribution } from "@breakline/core-stats/internal";
import { warnIfSerial, clipOutliers, spansPanel } from "@breakline/core-stats/internal";
import { standardise, tracePanel } from "@breakline/core-stats/internal";
import type { ChangeSet, RowDistribution } from "@breakline/core-stats/internal";
import { capMessage, CITATION, distinctModes } from "../boundaries/count.js";
import { usualBoundaries, withEnoughBoundaries } from "../boundaries/count.js";
import { pruneAndSplit } from "../boundaries/prune.js";
import { openEndedProgress } from "../shared/progress.js";
import { fitBoundaries, fitSegments, type Problem } from "./inference.js";
import { chooseKernel } from "./kernel.js";
import { tvHmmMmdOptions, type TvHmmMmdOptions } from "./options.js";
import { blockScores, locationWeights, refine } from "./read-out.js";

export interface TvHmmMmdDetails extends Details {
  /** For each change, a weight on each row. They sum to 1, but are not calibrated probabilities. */
  readonly locations: readonly RowDistribution[];
  /** For each change, the fewest rows that hold `level` of those weights. */
  readonly locationSets: readonly ChangeSet[];
  /** For each segment, the normal components that summarise it, in the user's units. */
  readonly distributions: readonly (readonly {
    readonly weight: number;
    readonly mean: readonly number[];
    readonly sd: readonly number[];
  }[])[];
  /** The kernel form of the evidence bound, at each iteration. */
  readonly elbo: readonly number[];
}

const PAPER_BOUNDARIES = 8;
const PAPER_ROWS = 500;
const MOST_AUTO_BOUNDARIES = 40;
const LEAST_BLOCK = 4;
/** The kernel is bounded, but one wild value would set its column's sd, and so hide the column. */
const OUTLYING_RANGES = 2;
/** In one column, one direction of the kernel holds most of the noise, so ln n alone is too little. */
const PENALTY_FACTOR = 1.5;
/** Gradient steps of fixed size never come to rest, so the bound only settles to a share of itself. */
const SETTLED = { share: 0.02, iterations: 5 };
/** A temperature low enough to separate the regimes is too sure of where they meet. */
const LOCATION_WARMING = 2.5;
const SIZE_LIMIT = {
  subject: "tv-hmm-mmd",
  unit: "values",
  limit: 400_000,
  instead: "Choose fewer `columns`, or use the method mid.",
};

function search(
  problem: Problem,
  penalty: number | undefined,
  options: TvHmmMmdOptions,
): { points: number[]; trace: number[]; capped: boolean; boundaries: number } {
  const { space } = problem;
  const { rows } = space;
  const { maxChanges } = options;
  if (maxChanges !== undefined && maxChanges >= rows) {
    throw invalidOption("maxChanges", maxChanges, `at most ${rows - 1} for ${rows} rows`);
  }
  const room = Math.min(MOST_AUTO_BOUNDARIES, Math.floor(rows / LEAST_BLOCK) - 1);
  const isShort = rows <= PAPER_ROWS || options.preset === "paper";
  const usual = Math.min(room, isShort ? PAPER_BOUNDARIES : usualBoundaries(rows));
  const most = maxChanges ?? (penalty === undefined ? usual : room);
  return withEnoughBoundaries(maxChanges ?? usual, most, (boundaries) => {
    const size = Math.min(rows, Math.max(100, 10 * boundaries));
    const blocks = space.blocks(Array.from(evenCells(rows, size).edges));
    const { modes, trace } = fitBoundaries(problem, blocks, boundaries, options);
    const candidates = distinctModes(modes, size);
    const { points, capped } =
      penalty === undefined
        ? { points: candidates, capped: false }
        : pruneAndSplit(blockScores(blocks), candidates, penalty, maxChanges ?? size);
    const onGrid = points.map((edge) => blocks.edges[edge]);
    return {
      points: penalty === undefined ? onGrid : refine(space, onGrid, penalty),
      trace,
      capped,
    };
  });
}

/**
 * The time-varying hidden Markov model with kernel messages in place of a likelihood.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * tvHmmMmd(series).changePoints; // => [ 60 ]
 */
export const tvHmmMmd = defineDetector<typeof tvHmmMmdOptions, TvHmmMmdDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "tv-hmm-mmd",
  summary: "Changes in the distribution of counts or skewed data, by kernel messages",
  citation: CITATION,
  input: {
    minRows: 2 * LEAST_BLOCK,
    maxRows: 100_000,
    maxColumns: 200,
    heavyTails: true,
    instead: "The methods optimal and mid take larger data.",
  },
  options: tvHmmMmdOptions,
  run(series, options, context) {
    const { rows } = series;
    requireWithin(rows * series.columns.length, SIZE_LIMIT);
    const columns = series.columns.map(({ values }) =>
      standardise(clipOutliers(values, OUTLYING_RANGES)),
    );
    const data = fromColumns(columns.map(({ values }) => values));
    const tick = openEndedProgress(context, 30);
    const { space, bandwidth, features, noise } = chooseKernel(data, options, context.seed, tick);
    const problem = { ...options, data, space, tick };
    const prune = options.prune ?? options.preset !== "paper";
    const penalty = prune ? PENALTY_FACTOR * Math.log(rows) * noise : undefined;
    const { points, trace, capped, boundaries } = search(problem, penalty, options);
    if (capped) context.warn("max-changes", capMessage(boundaries));
    const [before, last] = [
      trace.at(-1 - SETTLED.iterations) ?? -Infinity,
      trace[trace.length - 1],
    ];
    const converged = Math.abs(last - before) < SETTLED.share * Math.abs(last);
    if (!converged) {
      context.warn(
        "not-converged",
        "The bound had not settled when the fit stopped. Raise `maxIterations`.",
      );
    }

    const mixtures = fitSegments(problem, points);
    const edges = [0, ...points, rows];
    const warming = options.preset === "paper" ? 1 : LOCATION_WARMING;
    const { locationTemperature = warming * options.temperature } = options;
    const reading = { ...problem, temperature: locationTemperature };
    const weights = points.map((_, i) =>
      locationWeights(reading, mixtures[i], mixtures[i + 1], edges[i], edges[i + 2]),
    );
    const sets = weights.map((own, i) =>
      credibleSet(own, options.level, 1).spans.map(
        ([a, b]) => [edges[i] + a, edges[i] + b] as const,
      ),
    );
    const values = new Float64Array(rows);
    weights.forEach((own, i) => own.forEach((weight, j) => (values[edges[i] + j] += weight)));
    const curve: Panel = {
      kind: "curve",
      title: "Location weights (not calibrated probabilities)",
      label: "weight",
      lines: [{ name: "weight", values }],
    };
    const changes = points.map((index) => ({ index }));
    warnIfSerial(series, changes, context);
    return {
      changes,
      chosen: { maxChanges: boundaries, prune, bandwidth, features, locationTemperature },
      details: {
        explanation:
          "Each regime is matched to its rows by the maximum mean discrepancy. The location weights are not calibrated probabilities.",
        converged,
        locations: weights.map((own, i) => rowDistribution(own, (j) => edges[i] + j, series)),
        locationSets: sets.map((spans) => changeSet(spans, series)),
        distributions: mixtures.map((mixture) =>
          mixture.components().map(({ weight, means, variances }) => ({
            weight,
            mean: columns.map(({ centre, scale }, d) => centre + scale * means[d]),
            sd: columns.map(({ scale }, d) => scale * Math.sqrt(variances[d])),
          })),
        ),
        elbo: trace,
        panels: [
          curve,
          ...spansPanel("Rows with most of the weight", sets),
          tracePanel("kernel evidence bound", trace),
        ],
      },
    };
  },
});
