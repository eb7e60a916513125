import { normalQuantile } from "@breakline/core-stats";
import { changesByMass, sum, type Band } from "@breakline/core-stats/internal";
import { SplitTest } from "../shared/split-test.js";
import { findClusters } from "../spike-slab/clusters.js";
import type { BasadModel, BasadStretch } from "./chain.js";

export function changeProbabilities(stretches: readonly BasadStretch[]): Float64Array {
  const sweeps = sum(stretches.map(({ traces }) => traces[0].length));
  const totals = new Float64Array(stretches[0].probabilityTotals.length);
  for (const { probabilityTotals } of stretches) {
    probabilityTotals.forEach((total, cell) => (totals[cell] += total));
  }
  return totals.map((total) => Math.min(1, total / sweeps));
}

export function selectChanges(
  select: "mass" | "threshold" | "map",
  stretches: readonly BasadStretch[],
  probabilities: Float64Array,
  radius: number,
): readonly number[] {
  if (select === "mass") return changesByMass(probabilities, radius);
  if (select === "threshold") {
    return findClusters(probabilities, 0.5, radius).map(({ peak }) => peak);
  }
  const draws = stretches.map(({ best }) => best);
  return draws.reduce((a, b) => (b.logPosterior > a.logPosterior ? b : a)).changes;
}

/**
 * The model explains an outlier by two changes side by side, which would be reported as one. So the
 * segments on the two sides of a change must differ, with outliers weighed as the noise weighs them.
 */
export function supportedChanges(
  changes: readonly number[],
  stretches: readonly BasadStretch[],
  { levels, student }: BasadModel,
): number[] {
  const { weights, sums } = student ? stretches[stretches.length - 1].state.levels : levels;
  return new SplitTest(weights, sums).dropWeakest(changes, 2 * Math.log(weights.length));
}

/** The posterior mean of the level and a normal band about it, in units of the noise. */
export function signalBand(stretches: readonly BasadStretch[], level: number): Band {
  const draws = sum(stretches.map(({ signal }) => signal.draws));
  const [centre, squares] = (["sums", "squares"] as const).map((moment) => {
    const means = new Float64Array(stretches[0].signal.sums.length);
    for (const { signal } of stretches) {
      signal[moment].forEach((total, cell) => (means[cell] += total / draws));
    }
    return means;
  });
  const width = normalQuantile((1 + level) / 2);
  const reach = squares.map(
    (square, cell) => width * Math.sqrt(Math.max(0, square - centre[cell] ** 2)),
  );
  return {
    centre,
    low: centre.map((mean, cell) => mean - reach[cell]),
    high: centre.map((mean, cell) => mean + reach[cell]),
  };
}
