import type { Context } from "@breakline/core";
import { deriveSeed } from "@breakline/core/internal";
import { rowOf } from "@breakline/core-linalg/internal";
import { createRandom, mean, median, standardDeviation } from "@breakline/core-stats";
import type { Random } from "@breakline/core-stats";
import { credibleInterval, diagnoseChains, sampleNuts } from "@breakline/core-stats/internal";
import type { ChainDiagnostics, LogDensity } from "@breakline/core-stats/internal";
import type { SharedSettings } from "./options.js";

const MOST_R_HAT = 1.05;
/** Mixtures have narrow corners, so a few divergences are usual. */
const MOST_DIVERGENT_SHARE = 0.02;

export interface Estimate extends ChainDiagnostics {
  readonly name: string;
  readonly mean: number;
  readonly median: number;
  readonly sd: number;
  /** Equal-tailed. */
  readonly interval: readonly [low: number, high: number];
}

/** The worst over the quantities that the data identifies; the mixture's own are not among them. */
export interface Diagnostics extends ChainDiagnostics {
  readonly converged: boolean;
  readonly draws: number;
  readonly divergences: number;
  /** Draws whose trajectory was cut off at 1,023 steps. */
  readonly saturations: number;
  readonly gradients: number;
}

export interface Posterior<Draw> {
  /** Of all chains. */
  readonly draws: readonly Draw[];
  readonly estimate: (name: string, read: (draw: Draw) => number) => Estimate;
  /** Warns where the chains cannot be trusted. */
  readonly diagnose: (estimates: readonly Estimate[]) => Diagnostics;
}

export interface Model<Draw> {
  readonly density: LogDensity;
  readonly start: (random: Random) => Float64Array;
  readonly read: (position: Float64Array) => Draw;
  readonly release: () => void;
}

function warnOf({ converged, rHat, divergences, draws }: Diagnostics, context: Context): void {
  if (!converged) {
    const message = `The chains disagree (R-hat is ${rHat.toFixed(2)}, above ${MOST_R_HAT}). Raise \`warmUp\` and \`draws\`.`;
    context.warn("not-converged", message);
  }
  if (divergences > MOST_DIVERGENT_SHARE * draws) {
    const message = `${divergences} of ${draws} trajectories diverged, which can bias the intervals. Raise \`targetAcceptance\`.`;
    context.warn("divergences", message);
  }
}

export function samplePosterior<Draw>(
  model: Model<Draw>,
  settings: SharedSettings,
  context: Context,
): Posterior<Draw> {
  const runs = Array.from({ length: settings.chains }, (_, chain) => {
    const random = createRandom(deriveSeed(context.seed, chain));
    const { progress } = context.within(chain / settings.chains, (chain + 1) / settings.chains);
    return sampleNuts(model.density, model.start(random), { ...settings, progress }, random);
  });
  model.release();
  const chains = runs.map(({ draws }) =>
    Array.from({ length: draws.rows }, (_, i) => model.read(rowOf(draws, i))),
  );
  const total = (count: "divergences" | "saturations" | "gradients"): number =>
    runs.reduce((sum, run) => sum + run[count], 0);
  return {
    draws: chains.flat(),
    estimate(name, read) {
      const traces = chains.map((chain) => chain.map(read));
      const all = traces.flat();
      const [centre, sd] = [mean(all), standardDeviation(all)];
      const interval = credibleInterval(all, settings.level);
      // The diagnostics square the draws, which in the user's units may overflow.
      const diagnostics = diagnoseChains(
        traces.map((trace) => trace.map((value) => value / (sd || 1))),
      );
      return { name, mean: centre, median: median(all), sd, interval, ...diagnostics };
    },
    diagnose(estimates) {
      const rHat = Math.max(...estimates.map((each) => each.rHat));
      const diagnostics = {
        rHat,
        effectiveSampleSize: Math.min(...estimates.map((each) => each.effectiveSampleSize)),
        converged: rHat <= MOST_R_HAT,
        draws: settings.chains * settings.draws,
        divergences: total("divergences"),
        saturations: total("saturations"),
        gradients: total("gradients"),
      };
      warnOf(diagnostics, context);
      return diagnostics;
    },
  };
}
