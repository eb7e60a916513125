import { CONTRACT_VERSION, defineDetector, invalidOption } from "@breakline/core";
import type { Context, Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { madNoise } from "@breakline/core-stats";
import { bandOverRows, countPanel, countPosterior } from "@breakline/core-stats/internal";
import { describeBand, replaceWildValues, warnIfSerial } from "@breakline/core-stats/internal";
import { describePosterior, evenCells, findCells } from "@breakline/core-stats/internal";
import { massAtFirstRows, onDistinctRows, ONE_BATCH } from "@breakline/core-stats/internal";
import { planChains, rowSpans, runChains, sum } from "@breakline/core-stats/internal";
import { warnUnlessConverged } from "@breakline/core-stats/internal";
import type { Cells, PosteriorDetails, SamplerDetails } from "@breakline/core-stats/internal";
import type { SignalBand } from "@breakline/core-stats/internal";
import { locateChanges } from "../shared/jump-draws.js";
import { defaultPrior, pooledSearch } from "../solo-cp/search.js";
import { fusedLassoNoise } from "../spike-slab/fused-lasso-noise.js";
import { cellNoise, CITATION, SHORT_SERIES, toLevels, toNoiseUnits } from "../spike-slab/levels.js";
import type { SpikeSlab } from "../spike-slab/levels.js";
import { bestRows, blockLevels, blockSpans, mergeBlocks } from "./blocks.js";
import { basadChain, type BasadModel } from "./chain.js";
import { basadCpOptions, type BasadCpOptions } from "./options.js";
import { changeProbabilities, selectChanges, signalBand, supportedChanges } from "./read-out.js";

export interface BasadCpDetails extends PosteriorDetails, SamplerDetails {
  /** Entry k is the posterior probability of k changes, faint ones included. */
  readonly countProbabilities: readonly number[];
  /** The posterior mean of the level, with its band. */
  readonly signal: SignalBand;
}

const SIZE_LIMIT = {
  subject: "basad-cp",
  unit: "rows",
  limit: 50_000,
  instead: "Set `blocks` or `bins` to pool them, or use the method solo-cp.",
};

function chooseCells(series: Series, options: BasadCpOptions): Cells {
  const { blocks, bins, family, select } = options;
  if (family === "student" && (blocks !== undefined || select === "map")) {
    throw invalidOption("family", family, "gaussian when `blocks` is set or `select` is map");
  }
  if (blocks === undefined) return findCells(series, bins);
  if (bins !== undefined || series.batch) {
    throw invalidOption("blocks", blocks, "left out when `bins` or `batch` is set");
  }
  if (blocks > series.rows) {
    throw invalidOption("blocks", blocks, `at most ${series.rows}, the number of rows`);
  }
  return evenCells(series.rows, blocks);
}

function estimateNoise(
  values: Float64Array,
  cells: Cells,
  options: BasadCpOptions,
  context: Context,
): number {
  if (options.noise !== undefined) return options.noise;
  if (options.family === "student") return madNoise(values);
  if (options.preset === "paper") return fusedLassoNoise(values, context);
  // Blocks may hold changes, which would count as noise.
  return cellNoise(values, options.blocks ? evenCells(values.length, values.length) : cells);
}

function choosePrior(cells: number, rows: number, options: BasadCpOptions): SpikeSlab {
  const usual = options.preset === "paper" ? 0.1 : Math.min(0.1, 2 / cells);
  // Block sums magnify a jump by the root of their size, and a slab that ignores that shrinks it.
  const magnified = options.blocks && options.preset !== "paper" ? rows / cells : 1;
  return {
    priorProbability: options.priorProbability ?? usual,
    spikeVariance: options.spikeVariance ?? 1 / (10 * cells),
    slabVariance: options.slabVariance ?? magnified * Math.log(cells),
  };
}

function buildModel(scaled: Float64Array, cells: Cells, options: BasadCpOptions): BasadModel {
  const levels = options.blocks ? blockLevels(scaled, cells) : toLevels(scaled, cells);
  const { found } = pooledSearch(levels, defaultPrior(cells.count), 5, () => {});
  const prior = choosePrior(cells.count, scaled.length, options);
  return {
    levels,
    prior,
    guess: found.map(({ peak }) => peak),
    keepsBest: (options.select ?? (options.blocks ? "map" : "mass")) === "map",
    student: options.family === "student" ? { values: scaled, cells } : undefined,
  };
}

/**
 * The joint spike and slab posterior for changes in mean.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * basadCp(series).changePoints; // => [ 60 ]
 */
export const basadCp = defineDetector<typeof basadCpOptions, BasadCpDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "basad-cp",
  summary: "Changes in mean with a full posterior: credible sets, the count, and a band",
  citation: CITATION,
  input: { minRows: 4, maxColumns: 1, instead: "The methods tv-hmm and mid take many columns." },
  options: basadCpOptions,
  tasks: [basadChain],
  run(given, options, context) {
    const series =
      options.preset === "paper" || options.family === "student"
        ? given
        : replaceWildValues(given, context);
    const { values } = series.columns[0];
    const { level, blocks } = options;
    const cells = chooseCells(series, options);
    requireWithin(options.family === "student" ? series.rows : cells.count, SIZE_LIMIT);
    if (cells.count < 2) {
      context.warn("too-short", ONE_BATCH);
      return { changes: [] };
    }
    const isPaper = options.preset === "paper";
    const plan = planChains(options, { chains: 2, sweeps: isPaper ? 5000 : 1000 }, cells.count);
    const estimate = estimateNoise(values, cells, options, context.within(0, 0.1));
    const { scaled, centre, noise } = toNoiseUnits(values, estimate);
    const model = buildModel(scaled, cells, options);
    const run = runChains(basadChain, model, plan, context.within(0.1, 1));
    warnUnlessConverged(run, context);

    const select = options.select ?? (blocks ? "map" : isPaper ? "threshold" : "mass");
    const radius = options.radius ?? (isPaper && cells.count < SHORT_SERIES ? 2 : 5);
    const probabilities = changeProbabilities(run.stretches);
    const prune = options.prune ?? !isPaper;
    const proposed = selectChanges(select, run.stretches, probabilities, radius);
    const selected = prune ? supportedChanges(proposed, run.stretches, model) : proposed;
    const runs = blocks ? mergeBlocks(selected, probabilities) : undefined;
    const peaks = runs?.map(({ peak }) => peak) ?? onDistinctRows(selected, cells);
    const rows = runs ? bestRows(runs, scaled, cells) : peaks.map((cell) => cells.edges[cell]);

    const band = signalBand(run.stretches, level);
    const signs = peaks.map((cell) => Math.sign(band.centre[cell] - band.centre[cell - 1]));
    const draws = run.stretches.map(({ jumps }) => jumps);
    const { sets, presence } = locateChanges(draws, peaks, signs, cells.count, level);
    const located = rows.map((index, i) => ({
      index,
      probability: presence[i],
      spans: blocks ? blockSpans(sets[i], cells) : rowSpans(sets[i], cells),
    }));
    const byRow = massAtFirstRows(probabilities, cells);
    const { changes, details, panels } = describePosterior(located, byRow, level, series);
    const unit = blocks ? noise / Math.sqrt(series.rows / blocks) : noise;
    const inUserUnits = bandOverRows(band, cells, (value) => centre + unit * value);
    const { signal, panel } = describeBand(inUserUnits, "mean", "posterior mean", series);
    const countProbabilities = countPosterior(run.traces.map(([counts]) => counts));
    if (select === "mass" && sum(countProbabilities.slice(0, changes.length + 1)) < 0.05) {
      const message = `The posterior has more changes than the ${changes.length} whose place is clear. They may be outliers or a drift; raise \`radius\` to report vaguer ones.`;
      context.warn("unlocated-changes", message);
    }
    warnIfSerial(series, changes, context);
    return {
      changes,
      residuals: options.family === "student" ? [] : undefined,
      chosen: { ...model.prior, ...run.chosen, noise, radius, select, prune },
      details: {
        explanation:
          "Every step of the mean is either negligible or a change, and the posterior of which is which was sampled.",
        ...details,
        ...run.diagnostics,
        countProbabilities,
        signal,
        panels: [...panels, countPanel(countProbabilities, changes.length), panel],
      },
    };
  },
});
