import { CONTRACT_VERSION, defineDetector } from "@breakline/core";
import type { Context, SegmentParameters } from "@breakline/core";
import { bandOverRows, changesByMass, countPanel } from "@breakline/core-stats/internal";
import { countPosterior, warnIfSerial, describeBand } from "@breakline/core-stats/internal";
import { describePosterior, findCells, massAtFirstRows } from "@breakline/core-stats/internal";
import { ONE_BATCH, planChains, rowSpans, runChains, sum } from "@breakline/core-stats/internal";
import { warnUnlessConverged } from "@breakline/core-stats/internal";
import type { ChainRun, PosteriorDetails, SamplerDetails } from "@breakline/core-stats/internal";
import type { SignalBand } from "@breakline/core-stats/internal";
import { locateChanges } from "../shared/jump-draws.js";
import { TOO_FEW_PAIRS } from "../steps/design.js";
import { segmentMeans, THESIS } from "../steps/flags.js";
import { levelsToJumps } from "../steps/jumps.js";
import { modalCurve } from "../steps/modal-curve.js";
import { noseChain, type NoseStretch } from "./chain.js";
import { logCountPrior } from "./count-prior.js";
import { chooseFamily, prepareFamily, withLightTails, type PreparedFamily } from "./families.js";
import { noseOptions, type Family, type NoseOptions } from "./options.js";
import { changeShares, outstandingSteps } from "./read-out.js";

export interface NoseDetails extends PosteriorDetails, SamplerDetails {
  /** Entry k is the posterior probability of k changes, faint ones included. */
  readonly countProbabilities: readonly number[];
  /** The posterior mode of the parameter, with its band. */
  readonly signal: SignalBand;
}

const PARAMETERS: Record<Family, readonly [key: string, label: string]> = {
  mean: ["mean", "mean"],
  poisson: ["rate", "rate"],
  scale: ["sd", "standard deviation"],
  ar: ["coefficients", "AR(1) coefficient"],
  slope: ["coefficients", "slope"],
};

const USUAL_ATOMS = 25;
/** Bounds the time and memory on data that is no step function, such as a smooth trend. */
const MOST_CHANGES = 500;
/** The truncation is tight where over 1% of the draws use this share of the atoms. */
const CROWDED_SHARE = 0.8;

function sample(
  { sums, firstCentre, slabScale }: PreparedFamily,
  cells: number,
  options: NoseOptions,
  context: Context,
): { run: ChainRun<NoseStretch>; countProbabilities: number[]; atoms: number } {
  const isPaper = options.preset === "paper";
  const usual = isPaper ? { chains: 4, sweeps: 15_000 } : { chains: 2, sweeps: 6000 };
  const plan = planChains(options, usual, cells);
  const thinning = isPaper ? 10 : Math.max(Math.ceil(cells / 4000), Math.floor(plan.sweeps / 6000));
  function attempt(atoms: number, step: Context): ReturnType<typeof sample> {
    const logCounts = logCountPrior(atoms, cells - 1);
    const prior = { logCounts, slab: options.slab, slabScale, firstCentre };
    const run = runChains(noseChain, { sums, prior, cells, thinning }, plan, step);
    return { run, countProbabilities: countPosterior(run.traces.map(([counts]) => counts)), atoms };
  }

  const isCrowded = ({ countProbabilities, atoms }: ReturnType<typeof sample>): boolean =>
    atoms < cells - 1 && sum(countProbabilities.slice(Math.ceil(CROWDED_SHARE * atoms))) > 0.01;
  let result = attempt(options.maxChanges ?? USUAL_ATOMS, context.within(0, 0.6));
  if (isCrowded(result) && options.maxChanges === undefined && !isPaper) {
    result = attempt(MOST_CHANGES, context.within(0.6, 1));
  }
  if (isCrowded(result)) {
    const message = `The posterior comes near the ${result.atoms} changes that \`maxChanges\` allows. Raise it to see more.`;
    context.warn("max-changes", message);
  }
  return result;
}

/**
 * Non-segmental detection with a Gamma-IBP prior on the jumps of one parameter.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * nose(series).changePoints; // => [ 60 ]
 */
export const nose = defineDetector<typeof noseOptions, NoseDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "nose",
  summary: "Several small changes in a mean, rate, scale, autocorrelation or slope, by sampling",
  citation: THESIS,
  input: {
    minRows: 4,
    maxRows: 50_000,
    maxColumns: 1,
    response: "optional",
    instead: "The methods solo-cp and optimal take longer series, and tv-hmm many columns.",
  },
  options: noseOptions,
  tasks: [noseChain],
  run(given, options, context) {
    const family = chooseFamily(given, options.family);
    const series = options.preset === "paper" ? given : withLightTails(family, given, context);
    const cells = findCells(series);
    const prepared = prepareFamily(family, series, cells, options);
    if (!prepared || cells.count < 2) {
      context.warn("too-short", prepared ? ONE_BATCH : TOO_FEW_PAIRS);
      return { changes: [] };
    }
    const { run, countProbabilities, atoms } = sample(prepared, cells.count, options, context);
    warnUnlessConverged(run, context);

    const { level, select } = options;
    const isPaper = options.preset === "paper";
    const usualSize = isPaper ? 15 : Math.min(15, Math.max(2, Math.floor(cells.count / 20)));
    const minSize = options.minSize ?? usualSize;
    const draws = run.stretches.map(({ levels }) => levels);
    const band = modalCurve(draws, cells.count, 1, level);
    const probabilities = changeShares(draws, cells.count);
    const byMass = changesByMass(probabilities, minSize);
    const guard = isPaper ? undefined : probabilities;
    const found = select === "mass" ? byMass : outstandingSteps(band.centre, minSize, guard);
    if (byMass.length > found.length) {
      const message = `The probabilities suggest ${byMass.length} changes, but only ${found.length} jumps stand out from the others. Set \`select\` to mass to report them all.`;
      context.warn("hidden-changes", message);
    }

    const fitted = segmentMeans(band.centre, found);
    const signs = found.map((_, i) => Math.sign(fitted[i + 1] - fitted[i]));
    const jumps = draws.map((levels) => levelsToJumps(levels, cells.count));
    const { sets, presence } = locateChanges(jumps, found, signs, cells.count, level);
    const located = found.map((cell, i) => ({
      index: cells.edges[cell],
      probability: presence[i],
      spans: rowSpans(sets[i], cells),
    }));
    const byRow = massAtFirstRows(probabilities, cells);
    const { changes, details, panels } = describePosterior(located, byRow, level, series);
    const [key, label] = PARAMETERS[family];
    const inUserUnits = bandOverRows(band, cells, prepared.toUserUnits);
    const { signal, panel } = describeBand(inUserUnits, label, "posterior mode", series);
    if (family !== "ar" && family !== "slope") warnIfSerial(series, changes, context);
    return {
      changes,
      residuals: family === "poisson" || (family === "scale" && series !== given) ? [] : undefined,
      parameters: fitted.map((value): SegmentParameters => ({
        [key]: [prepared.toUserUnits(value)],
      })),
      chosen: { ...run.chosen, family, minSize, maxChanges: atoms },
      details: {
        explanation: `The ${label} is a step function with a sparse prior on its jumps, and its posterior was sampled.`,
        ...details,
        ...run.diagnostics,
        countProbabilities,
        signal,
        panels: [...panels, countPanel(countProbabilities, changes.length), panel],
      },
    };
  },
});
