import { CONTRACT_VERSION, defineDetector, type Context } from "@breakline/core";
import { mean, normalQuantile, standardDeviation } from "@breakline/core-stats";
import { bandOverRows, describeBand, describePosterior } from "@breakline/core-stats/internal";
import { differences, replaceWildValues, warnIfSerial } from "@breakline/core-stats/internal";
import { evenCells, planChains, prefixSums, runChains, sum } from "@breakline/core-stats/internal";
import { warnUnlessConverged } from "@breakline/core-stats/internal";
import type { ChainRun, PosteriorDetails, SamplerDetails } from "@breakline/core-stats/internal";
import type { SignalBand } from "@breakline/core-stats/internal";
import { locateChanges } from "../shared/jump-draws.js";
import { SplitTest } from "../shared/split-test.js";
import { autoregressiveDesign, meanDesign, TOO_FEW_PAIRS, type Design } from "../steps/design.js";
import { flagSteps, keepApart, largestFirst, segmentMeans, THESIS } from "../steps/flags.js";
import { levelsToJumps } from "../steps/jumps.js";
import { modalCurve } from "../steps/modal-curve.js";
import { sbpcpmChain, type SbpcpmStretch } from "./chain.js";
import { sbpcpmOptions, type SbpcpmOptions } from "./options.js";
import { project } from "./projections.js";

/** Every draw has all its atoms, so `changeProbabilities` are those of the reported changes' places. */
export interface SbpcpmDetails extends PosteriorDetails, SamplerDetails {
  /** The posterior mode of the parameter, with its band. */
  readonly signal: SignalBand;
}

const USUAL_ATOMS = 15;
const MOST_ATOMS = 60;
const SMOOTHING_ROWS = 10;

/**
 * No atom exceeds 1, so the size of 1 matters. This is that size in the design's levels: the whole
 * range of a mean, or 1 itself for an autoregressive coefficient.
 */
function atomUnit({ y, hasIntercept, unit }: Design): number {
  if (hasIntercept) return 1 / unit;
  const width = Math.min(SMOOTHING_ROWS, y.length);
  const sums = prefixSums(y);
  const averages = sums.slice(width).map((total, i) => (total - sums[i]) / width);
  const range =
    averages.reduce((a, b) => Math.max(a, b)) - averages.reduce((a, b) => Math.min(a, b));
  return Math.max(range, 3);
}

function sample(
  design: Design,
  unit: number,
  options: SbpcpmOptions,
  context: Context,
): { run: ChainRun<SbpcpmStretch>; atoms: number } {
  const data = project({ ...design, y: design.y.map((value) => value / unit) });
  const plan = planChains(options, { chains: 2, sweeps: 1500 }, data.rows);
  for (let atoms = options.atoms ?? USUAL_ATOMS, done = 0; ; atoms *= 2, done = (1 + done) / 2) {
    const model = { data, atomsPerSign: atoms, noiseVariance: unit ** -2 };
    const run = runChains(sbpcpmChain, model, plan, context.within(done, (1 + done) / 2));
    const truncated = sum(run.stretches.map((stretch) => stretch.truncated));
    if (truncated <= 0.1 * plan.chains * (run.chosen.sweeps - plan.burnIn)) return { run, atoms };
    if (options.atoms === undefined && atoms < MOST_ATOMS) continue;
    const message = `All ${atoms} \`atoms\` of each sign are in use, so the curve may miss changes. The method nose suits many changes.`;
    context.warn("too-few-atoms", message);
    return { run, atoms };
  }
}

/** Compares segments by least squares, in units of the posterior's noise. */
function segmentTest({ x, y }: Design, noiseVariance: number): SplitTest {
  return new SplitTest(
    x.map((value) => (value * value) / noiseVariance),
    x.map((value, row) => (value * y[row]) / noiseVariance),
  );
}

/** The thesis's test compares each step with their own sd, so it fires on noise without `guard`. */
function testSteps(
  curve: Float64Array,
  { alpha, minSize }: SbpcpmOptions,
  guard?: SplitTest,
): number[] {
  const steps = differences(curve);
  const limit = -normalQuantile(alpha / 2) * standardDeviation(steps);
  const flagged = flagSteps(steps, mean(steps), limit);
  if (!guard) return keepApart(flagged, curve.length, minSize);
  const apart = keepApart(largestFirst(flagged, steps), curve.length, minSize);
  return guard.dropWeakest(apart, 2 * Math.log(curve.length));
}

/**
 * The signed beta process change point model.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * sbpcpm(series).changePoints; // => [ 60 ]
 */
export const sbpcpm = defineDetector<typeof sbpcpmOptions, SbpcpmDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "sbpcpm",
  summary: "A few faint changes in the mean or autocorrelation of a short series, by sampling",
  citation: THESIS,
  input: {
    minRows: 4,
    maxRows: 20_000,
    maxColumns: 1,
    instead: "The methods nose and solo-cp take longer series, and tv-hmm many columns.",
  },
  options: sbpcpmOptions,
  tasks: [sbpcpmChain],
  run(given, options, context) {
    const series = options.preset === "paper" ? given : replaceWildValues(given, context);
    const { rows } = series;
    const { family, level } = options;
    const isMean = family === "mean";
    const design = isMean ? meanDesign(series.columns[0].values) : autoregressiveDesign(series);
    if (!design) {
      context.warn("too-short", TOO_FEW_PAIRS);
      return { changes: [] };
    }
    const unit = atomUnit(design);
    const { run, atoms } = sample(design, unit, options, context);
    warnUnlessConverged(run, context);

    const draws = run.stretches.map(({ levels }) => levels);
    const band = modalCurve(draws, rows, isMean ? 1 / unit : 1, level);
    const misfit = mean(run.traces.map(([misfits]) => mean(misfits))) * unit ** 2;
    const test = segmentTest(design, (2 + Math.max(0, misfit)) / (sum(design.present) - 1));
    const found = testSteps(band.centre, options, options.preset === "paper" ? undefined : test);

    const fitted = segmentMeans(band.centre, found);
    const signs = found.map((_, i) => Math.sign(fitted[i + 1] - fitted[i]));
    const jumps = draws.map((levels) => levelsToJumps(levels));
    const { sets, shares } = locateChanges(jumps, found, signs, rows, level);
    const scores = test.squaredScores(found).map(Math.sqrt);
    const located = found.map((index, i) => ({ index, score: scores[i], spans: sets[i].spans }));
    const { changes, details, panels } = describePosterior(located, shares, level, series);

    const toUserUnits = (value: number): number => design.origin + design.unit * unit * value;
    const label = isMean ? "mean" : "AR(1) coefficient";
    const inUserUnits = bandOverRows(band, evenCells(rows, rows), toUserUnits);
    const { signal, panel } = describeBand(inUserUnits, label, "posterior mode", series);
    if (isMean) warnIfSerial(series, changes, context);
    return {
      changes,
      parameters: fitted.map((value) => ({
        [isMean ? "mean" : "coefficients"]: [toUserUnits(value)],
      })),
      chosen: { ...run.chosen, atoms },
      details: {
        explanation: `The ${label} is a sum of steps from a signed beta process. Changes are the outstanding steps of its posterior mode.`,
        ...details,
        ...run.diagnostics,
        signal,
        panels: [...panels, panel],
      },
    };
  },
});
