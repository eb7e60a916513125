import { CONTRACT_VERSION, defineDetector, originalRow, segmentBounds } from "@breakline/core";
import type { Context, Panel, SegmentParameters, Series } from "@breakline/core";
import { findByName } from "@breakline/core/internal";
import { toRows } from "@breakline/core-linalg";
import { countPanel, countPosterior, describePosterior } from "@breakline/core-stats/internal";
import { massAtFirstRows, ONE_BATCH, rowSpans, runChains } from "@breakline/core-stats/internal";
import { sum, splitRHat, warnUnlessConverged } from "@breakline/core-stats/internal";
import type { ChainRun, PosteriorDetails, SamplerDetails } from "@breakline/core-stats/internal";
import { locateChanges } from "../shared/draws.js";
import type { Edge } from "../shared/edges.js";
import { allPairs } from "../shared/graph.js";
import { presentMoments } from "../shared/present-moments.js";
import { batchLabels, findBatches } from "./batches.js";
import { faultChain, shuffleChain, watchChain, type WatchStretch } from "./chain.js";
import { typeColumns, type ColumnType } from "./column-types.js";
import { blame, faultTable, rankFaults, sizeFault, type Fault } from "./faults.js";
import { encodeColumns } from "./latents.js";
import type { WatchModel } from "./model.js";
import { bayesWatchOptions } from "./options.js";
import { buildModel, INSTEAD, planSweeps, requireRoom } from "./prepare.js";
import { calibrateCutoff, reachOf, selectChanges } from "./select.js";

export interface BayesWatchDetails extends PosteriorDetails, SamplerDetails {
  /** How each of the result's `columns` was taken. */
  readonly columnTypes: readonly ColumnType[];
  /** Each with its first row, and the probability that a regime starts with it. */
  readonly batches: readonly {
    readonly label: string;
    readonly start: number;
    readonly probability: number;
  }[];
  /** For each change, the index of its first batch. */
  readonly changeBatches: readonly number[];
  /** As given, or as chosen for `alpha`. */
  readonly cutoff: number;
  /** Entry k is the posterior probability of k changes. */
  readonly countProbabilities: readonly number[];
  /** For each change, the most at fault first. */
  readonly faults: readonly (readonly Fault[])[];
  /** The nodes of the one graph that all regimes share. */
  readonly latents: readonly string[];
  readonly edges: readonly Edge[];
  readonly edgeProbabilities: readonly (readonly number[])[];
}

type Run = ChainRun<WatchStretch>;

const MOST_CHAIN_GAP = 0.5;
const MOST_GRAPH_R_HAT = 1.2;
const FEWEST_ROWS_A_LATENT = 10;

function average(stretches: readonly WatchStretch[], key: "chances" | "edges"): Float64Array {
  const kept = sum(stretches.map(({ draws }) => draws.length));
  return stretches[0][key].map((_, i) =>
    Math.min(1, sum(stretches.map((stretch) => stretch[key][i])) / kept),
  );
}

/** Chains can agree on the count of changes and not on their places. */
function agreeOnPlaces({ stretches, chosen }: Run, context: Context): boolean {
  const byChain = Array.from({ length: chosen.chains }, (_, chain) =>
    average(
      stretches.filter((__, i) => i % chosen.chains === chain),
      "chances",
    ),
  );
  const agree = byChain[0].every((_, batch) => {
    const masses = byChain.map((chances) => chances[batch]);
    return Math.max(...masses) - Math.min(...masses) <= MOST_CHAIN_GAP;
  });
  if (!agree)
    context.warn(
      "not-converged",
      "The chains have not converged: they disagree on where the changes are. Raise `sweeps`.",
    );
  return agree;
}

function warnOfWeaknesses(
  { latents, start }: WatchModel,
  { stretches, chosen }: Run,
  context: Context,
): void {
  if (
    splitRHat(stretches.slice(-chosen.chains).map(({ edgeCounts }) => edgeCounts)) >
    MOST_GRAPH_R_HAT
  ) {
    context.warn(
      "graph-not-converged",
      "The graph of direct links has not converged, so its edge probabilities are rough. If they matter, raise `sweeps`.",
    );
  }
  if (start.table.rows >= FEWEST_ROWS_A_LATENT * latents.length) return;
  const message = `There are only ${start.table.rows} rows for ${latents.length} latent columns, so changes may be false. Choose fewer \`columns\`.`;
  context.warn("few-rows", message);
}

function findFaults(
  model: WatchModel,
  changes: number[],
  { stretches, chosen }: Run,
  level: number,
  context: Context,
): Fault[][] {
  if (changes.length === 0) return [];
  const states = stretches.slice(-chosen.chains).map(({ state }) => ({ ...state, changes }));
  const sweeps = Math.max(25, Math.min(100, Math.round(chosen.sweeps / 4)));
  const draws = context
    .map(faultChain, { model, states, sweeps, burnIn: Math.floor(sweeps / 5) }, chosen.chains)
    .flat();
  return changes.map((_, i) =>
    rankFaults(
      draws.map((draw) => draw[i]),
      model.sources,
      level,
    ),
  );
}

function describeGraph(
  { latents }: WatchModel,
  { stretches }: Run,
): Pick<BayesWatchDetails, "latents" | "edges" | "edgeProbabilities"> & { panel: Panel } {
  const nodes = latents.map(({ name }) => name);
  const edgeProbabilities = toRows({
    rows: nodes.length,
    columns: nodes.length,
    data: average(stretches, "edges"),
  });
  const edges = allPairs(nodes.length)
    .map(([from, to]) => ({ from, to, probability: edgeProbabilities[from][to] }))
    .filter(({ probability }) => probability > 0.5);
  const frames = [{ name: "all regimes", edges }];
  const panel: Panel = { kind: "graph", title: "Direct links", nodes, directed: false, frames };
  return { latents: nodes, edges, edgeProbabilities, panel };
}

function describeRegime({ columns }: Series, [start, end]: readonly number[]): SegmentParameters {
  const moments = columns.map(({ values }) => presentMoments(values, start, end));
  return { mean: moments.map(([mean]) => mean), sd: moments.map(([, sd]) => sd) };
}

/**
 * Drift in batched tables of mixed and missing values, with the columns at fault.
 *
 * @example
 * const { series } = simulate("steps", { rows: 300, at: [180], size: 8 });
 * bayesWatch(series, { batchSize: 30, sweeps: 60 }).changePoints; // => [ 180 ]
 */
export const bayesWatch = defineDetector<typeof bayesWatchOptions, BayesWatchDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "bayes-watch",
  summary: "Drift in batched tables of numbers, text and gaps, with the columns at fault",
  citation:
    'Murph, Storlie, Wilson, Williams and Hannig, "Bayes Watch: Bayesian change-point detection for process monitoring with fault detection"',
  input: {
    minRows: 4,
    maxColumns: 200,
    missingValues: true,
    textColumns: true,
    sharedTimes: true,
    constantColumns: true,
    instead: INSTEAD,
  },
  options: bayesWatchOptions,
  tasks: [watchChain, faultChain, shuffleChain],
  run(series, options, context) {
    const { alpha, level } = options;
    const batches = findBatches(series, options.batchSize);
    const columns = typeColumns(series, options);
    requireRoom(columns, series.rows);
    const encoding = encodeColumns(columns, options, context);
    if (batches.count < 2) context.warn("too-short", ONE_BATCH);
    if (batches.count < 2 || encoding.latents.length === 0) return { changes: [], residuals: [] };
    const plan = planSweeps(encoding, batches, options);
    const model = buildModel(encoding, batches, options, context.within(0, 0.05));
    const sampled = alpha === undefined ? 0.9 : 0.4;
    const run = runChains(watchChain, model, plan, context.within(0.05, sampled));
    warnUnlessConverged(run, context);
    const converged = run.diagnostics.converged === true && agreeOnPlaces(run, context);

    warnOfWeaknesses(model, run, context);

    const chances = average(run.stretches, "chances");
    const cutoff =
      alpha === undefined
        ? options.threshold
        : calibrateCutoff(
            model,
            selectChanges(chances, options.threshold),
            alpha,
            plan,
            context.within(sampled, 0.9),
          );
    const changeBatches = selectChanges(chances, cutoff);
    const faults = findFaults(model, changeBatches, run, level, context.within(0.9, 1));
    const regimes = segmentBounds(
      changeBatches.map((batch) => batches.edges[batch]),
      series.rows,
    );
    const draws = run.stretches.flatMap((stretch) => stretch.draws);
    const where = { count: batches.count, level, reach: reachOf(batches.count) };
    const located = locateChanges(changeBatches, { draws }, where).map((change, i) => {
      const blamed = blame(faults[i], model.sources);
      return {
        ...change,
        index: batches.edges[change.index],
        spans: rowSpans(change, batches),
        columns: [...new Set(blamed.map(({ column }) => column))],
        sizes: blamed.flatMap((fault) =>
          sizeFault(fault, findByName("columns", fault.column, columns), regimes.slice(i, i + 2)),
        ),
      };
    });
    const { changes, details, panels } = describePosterior(
      located,
      massAtFirstRows(chances, batches),
      level,
      series,
    );
    const isPlainGaussian = !options.normalScores && options.components === 1;
    const labels = batchLabels(series, batches);
    const countProbabilities = countPosterior(run.traces.map(([counts]) => counts));
    const { panel, ...graph } = describeGraph(model, run);
    return {
      changes,
      residuals: columns.filter(({ type }) => type === "continuous" && isPlainGaussian),
      parameters: regimes.map((regime) => describeRegime(series, regime)),
      chosen: { priorRows: model.start.prior.degrees, ...run.chosen },
      details: {
        explanation: `The ${batches.count} batches were grouped into regimes, in each of which the values, and which of them are missing, come from one hidden ${options.components > 1 ? "mixture of Gaussians" : "Gaussian"}.`,
        ...details,
        ...run.diagnostics,
        converged,
        columnTypes: columns.map(({ type }) => type),
        batches: labels.map((label, i) => ({
          label,
          start: originalRow(series, batches.edges[i]),
          probability: chances[i],
        })),
        changeBatches,
        cutoff,
        countProbabilities,
        faults,
        ...graph,
        panels: [
          ...panels,
          faultTable(
            faults,
            changeBatches.map((batch) => labels[batch]),
          ),
          panel,
          countPanel(countProbabilities, changes.length),
        ],
      },
    };
  },
});
