import { CONTRACT_VERSION, defineDetector } from "@breakline/core";
import type { Context, Details } from "@breakline/core";
import { madNoise } from "@breakline/core-stats";
import { atFirstRows, findCells, logistic, onDistinctRows } from "@breakline/core-stats/internal";
import { ONE_BATCH, replaceWildValues, warnIfSerial } from "@breakline/core-stats/internal";
import { overUserRows, probabilityPanel, spansPanel } from "@breakline/core-stats/internal";
import { userSpan } from "@breakline/core-stats/internal";
import { requireModerateScale } from "../shared/options.js";
import { SplitTest } from "../shared/split-test.js";
import { fusedLassoNoise } from "../spike-slab/fused-lasso-noise.js";
import { cellNoise, CITATION, SHORT_SERIES, toLevels, toNoiseUnits } from "../spike-slab/levels.js";
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";
import { soloCpOptions, type SoloCpOptions } from "./options.js";
import { likeliestVariance, scanCells, type Scan } from "./scan.js";
import { candidatesOf, defaultPrior } from "./search.js";
import { pooledSearch, singleChange, type SoloSearch } from "./search.js";

export interface SoloCpDetails extends Details {
  /** Each comes from a model of its own: they are near 1 over a whole band around a change. */
  readonly changeProbabilities: ArrayLike<number>;
  /** Null where a row cannot start a segment. */
  readonly logOdds: ArrayLike<number | null>;
  /** The posterior mean and sd of the step into each row, in the user's units. */
  readonly jumpMeans: ArrayLike<number>;
  readonly jumpSds: ArrayLike<number>;
  /** For each change, the band of rows that favour one, both ends included. Not a credible set. */
  readonly plausibleRanges: readonly (readonly [number, number])[];
  /** With `bins`: for each change, its bin and where that starts on the time axis. */
  readonly bins?: readonly { readonly bin: number; readonly start: number }[];
}

const MOST_INFLATION = 5;

/** Each jump's posterior is a mixture of two normal densities, one for the spike and one for the slab. */
function jumpPosteriors(
  { logOdds, jumps, jumpVariances }: Scan,
  { spikeVariance, slabVariance }: SpikeSlab,
  noise: number,
): { probabilities: Float64Array; means: Float64Array; sds: Float64Array } {
  const [probabilities, means, sds] = [0, 0, 0].map(() => new Float64Array(logOdds.length));
  for (let cell = 1; cell < logOdds.length; cell++) {
    const probability = logistic(logOdds[cell]);
    const variance = jumpVariances[cell];
    const spikeShare = spikeVariance / (variance + spikeVariance);
    const gap = slabVariance / (variance + slabVariance) - spikeShare;
    const share = spikeShare + probability * gap;
    const between = probability * (1 - probability) * (gap * jumps[cell]) ** 2;
    probabilities[cell] = probability;
    means[cell] = noise * share * jumps[cell];
    sds[cell] = noise * Math.sqrt(share * variance + between);
  }
  return { probabilities, means, sds };
}

function search(
  levels: Levels,
  prior: SpikeSlab,
  radius: number,
  noise: number,
  options: SoloCpOptions,
  context: Context,
): SoloSearch {
  const count = levels.weights.length;
  const isPaper = options.preset === "paper";
  const paperVariance = 2 / (count < SHORT_SERIES ? count : Math.sqrt(count)) / noise ** 2;
  const variance = options.backgroundVariance ?? (isPaper ? paperVariance : undefined);
  if (options.single) {
    return singleChange(levels, prior, variance ?? 0.1 * likeliestVariance(levels), isPaper);
  }
  if (variance === undefined) return pooledSearch(levels, prior, radius, context.progress);
  const scan = scanCells(levels, prior, variance, isPaper);
  return { found: candidatesOf(scan, radius), scan, backgroundVariance: variance };
}

/** The usual estimate counts outliers as noise on purpose, so a gross one hides every change. */
function warnIfInflated(estimate: number, values: Float64Array, context: Context): void {
  const typical = madNoise(values);
  if (!(estimate > MOST_INFLATION * typical)) return;
  const message = `Outliers or large steps raise the estimate of the noise from ${Number(typical.toPrecision(3))} to ${Number(estimate.toPrecision(3))}, so changes may be missed. Set \`noise\`, or use the method auto.`;
  context.warn("inflated-noise", message);
}

/**
 * Closed-form spike and slab probabilities for changes in mean.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * soloCp(series).changePoints; // => [ 60 ]
 */
export const soloCp = defineDetector<typeof soloCpOptions, SoloCpDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "solo-cp",
  summary: "Changes in mean from closed-form posterior odds, with few false alarms under outliers",
  citation: CITATION,
  input: { minRows: 4, maxColumns: 1, instead: "The methods tv-hmm and mid take many columns." },
  options: soloCpOptions,
  run(given, options, context) {
    const series = options.preset === "paper" ? given : replaceWildValues(given, context);
    const { values } = series.columns[0];
    const cells = findCells(series, options.bins);
    if (cells.count < 2) {
      context.warn("too-short", ONE_BATCH);
      return { changes: [] };
    }
    const isPaper = options.preset === "paper";
    const estimate =
      options.noise ?? (isPaper ? fusedLassoNoise(values, context) : cellNoise(values, cells));
    const { scaled, noise } = toNoiseUnits(values, estimate, isPaper ? 0 : undefined);
    if (isPaper) requireModerateScale(noise);
    if (options.noise === undefined) warnIfInflated(estimate, values, context);
    const levels = toLevels(scaled, cells);
    context.progress(0.2);

    const defaults = defaultPrior(cells.count);
    const prior = {
      priorProbability: options.priorProbability ?? defaults.priorProbability,
      spikeVariance: options.spikeVariance ?? defaults.spikeVariance,
      slabVariance: options.slabVariance ?? defaults.slabVariance,
    };
    const radius = options.radius ?? (isPaper && cells.count < SHORT_SERIES ? 2 : 5);
    const result = search(levels, prior, radius, noise, options, context);
    const peaks = onDistinctRows(
      result.found.map(({ peak }) => peak),
      cells,
    );
    const distinct = new Set(peaks);
    const found = result.found.filter(({ peak }) => distinct.has(peak));
    const scores = new SplitTest(levels.weights, levels.sums).squaredScores(peaks);

    const { edges, binStarts } = cells;
    const posterior = jumpPosteriors(result.scan, prior, noise);
    const probabilities = atFirstRows(posterior.probabilities, cells, 0);
    const overRows = (byCell: Float64Array, blank = 0): Float64Array =>
      overUserRows(atFirstRows(byCell, cells, blank), series, blank);
    const ranges = found.map(({ first, last }) => [edges[first], edges[last]] as const);
    const changes = found.map(({ peak, logOdds }, i) => ({
      index: edges[peak],
      probability: logistic(logOdds),
      score: Math.sqrt(scores[i]),
    }));
    warnIfSerial(series, changes, context);
    return {
      changes,
      chosen: { ...prior, noise, radius, backgroundVariance: result.backgroundVariance },
      details: {
        explanation:
          "Each row is tested for a step in the mean, while the level wanders at the others. The probabilities come from separate models, so they do not add up to the number of changes.",
        changeProbabilities: overUserRows(probabilities, series, 0),
        logOdds: overRows(result.scan.logOdds, NaN),
        jumpMeans: overRows(posterior.means),
        jumpSds: overRows(posterior.sds),
        plausibleRanges: ranges.map((range) => userSpan(range, series)),
        bins: binStarts && peaks.map((bin) => ({ bin, start: binStarts[bin] })),
        panels: [
          probabilityPanel(probabilities, 0.5),
          ...spansPanel(
            "Plausible ranges (not credible sets)",
            ranges.map((range) => [range]),
          ),
        ],
      },
    };
  },
});
