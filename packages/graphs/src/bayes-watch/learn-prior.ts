import { segmentBounds } from "@breakline/core";
import { dot, identity, multiplyVector, solveCholesky } from "@breakline/core-linalg/internal";
import { solveLowerTransposed } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { acceptMove, sum } from "@breakline/core-stats/internal";
import { definiteFactor } from "../shared/factors.js";
import type { Gaussian } from "./gaussian.js";
import { logLengthPrior, type LengthPrior, type WatchModel, type WatchState } from "./model.js";

/** The prior mean is standard normal about the pooled one, and its weight is exponential. */
function drawMeanPrior(
  { start }: WatchModel,
  state: WatchState,
  gaussians: readonly Gaussian[],
  random: Random,
): void {
  const { meanWeight } = state.prior;
  const width = start.prior.mean.length;
  const [certainty, pull] = [identity(width), start.prior.mean.slice()];
  for (const { mean, precision } of gaussians) {
    precision.data.forEach((entry, cell) => (certainty.data[cell] += meanWeight * entry));
    multiplyVector(precision, mean).forEach((entry, j) => (pull[j] += meanWeight * entry));
  }
  const factor = definiteFactor(certainty);
  const noise = solveLowerTransposed(factor, random.normals(width));
  const centre = solveCholesky(factor, pull).map((value, j) => value + noise[j]);
  const distances = gaussians.map(({ mean, precision }) => {
    const gap = mean.map((value, j) => value - centre[j]);
    return dot(gap, multiplyVector(precision, gap));
  });
  const rate = 1 / start.prior.meanWeight + sum(distances) / 2;
  state.prior = {
    ...state.prior,
    mean: centre,
    meanWeight: random.gamma(1 + (width * gaussians.length) / 2) / rate,
  };
}

/** Both parameters are exponential, and take a random walk on their logarithms. */
function drawLengthPrior({ start, batches }: WatchModel, state: WatchState, random: Random): void {
  const bounds = segmentBounds(state.changes, batches.count);
  const logTarget = (lengths: LengthPrior): number =>
    sum(bounds.map(([first, end]) => logLengthPrior(lengths, end - first, end === batches.count))) +
    sum(
      (["stay", "leave"] as const).map(
        (key) => Math.log(lengths[key]) - lengths[key] / start.lengths[key],
      ),
    );
  const walk = (value: number): number => value * Math.exp(random.normal());
  const proposed = { stay: walk(state.lengths.stay), leave: walk(state.lengths.leave) };
  if (acceptMove(logTarget(proposed) - logTarget(state.lengths), random)) state.lengths = proposed;
}

export function learnPrior(
  model: WatchModel,
  state: WatchState,
  gaussians: readonly Gaussian[],
  random: Random,
): void {
  drawMeanPrior(model, state, gaussians, random);
  drawLengthPrior(model, state, random);
}
