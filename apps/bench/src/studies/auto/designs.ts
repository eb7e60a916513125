import type { Series, SeriesInput } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { prefixSums, sum } from "@breakline/core-stats/internal";
import { arNoise, simulate } from "@breakline/evaluate";

export type Generator = (random: Random, rows: number) => SeriesInput;

/** `share` is how far through the series the row lies, from 0 to 1. */
export function rowByRow(
  value: (random: Random, row: number, share: number) => number,
): (random: Random, rows: number) => Float64Array {
  return (random, rows) => new Float64Array(rows).map((_, row) => value(random, row, row / rows));
}

export function scenario(id: string, settings: Parameters<typeof simulate>[1] = {}): Generator {
  return (random, rows) =>
    simulate(id, { rows, ...settings, seed: random.integer(2 ** 31) }).series;
}

export function wave(row: number, period: number): number {
  return Math.sin((2 * Math.PI * row) / period);
}

export function randomWalk(random: Random, rows: number): Float64Array {
  return prefixSums(random.normals(rows - 1));
}

/** A curve that spans between 5 and 500 times the noise, evenly on the log scale. */
function curve(shape: (share: number) => number): Generator {
  return (random, rows) => {
    const height = 5 * 100 ** random.uniform();
    return rowByRow((_, __, share) => height * shape(share) + random.normal())(random, rows);
  };
}

/** Successes at a steady 5% of traffic that grows twentyfold, and unevenly. */
function growingTrials(random: Random, rows: number): Series {
  const visits = rowByRow((_, __, share) =>
    Math.ceil(50 * 20 ** share * Math.exp(0.5 * random.normal())),
  )(random, rows);
  const sales = visits.map((count) =>
    sum(new Float64Array(count).map(() => Number(random.uniform() < 0.05))),
  );
  return {
    rows,
    columns: [{ name: "sales", values: sales }],
    trials: { name: "visits", values: visits },
  };
}

const steady = (id: string): Generator => scenario(id, { changes: 0 });

/** Kinds of series with no change. */
export const CHANGE_FREE: Record<string, Generator> = {
  "white noise": steady("steps"),
  "t(3) noise": steady("heavy-tails"),
  "Cauchy noise": rowByRow((random) => random.studentT(1)),
  "lognormal noise": rowByRow((random) => Math.exp(random.normal())),
  "ten 10-sigma spikes": steady("spikes"),
  "rounded values": steady("rounded"),
  "Poisson counts": steady("counts"),
  "overdispersed counts": rowByRow((random) => random.poisson(3 * random.gamma(0.5))),
  "rare events": rowByRow((random) => random.poisson(0.05)),
  "zeros and ones": steady("binary"),
  "20 correlated columns": steady("correlated-columns"),
  "steady trend": steady("trend"),
  "quadratic curve": curve((share) => share ** 2),
  "exponential curve": curve((share) => Math.exp(4 * (share - 1))),
  "logistic curve": curve((share) => 1 / (1 + Math.exp(12 * (0.5 - share)))),
  "root curve": curve(Math.sqrt),
  "tenfold growth with 5% noise": rowByRow(
    (random, _, share) => 10 ** share * (1 + 0.05 * random.normal()),
  ),
  "seasonal cycle": steady("seasonal"),
  "weekend dips of 8 sigma": rowByRow((random, row) => (row % 7 > 4 ? -8 : 0) + random.normal()),
  "season that grows with the level": rowByRow(
    (random, row, share) => 5 ** share * (1 + 0.2 * wave(row, 12) + 0.03 * random.normal()),
  ),
  "season of growing amplitude": rowByRow(
    (random, row, share) => (2 + 4 * share) * wave(row, 12) + random.normal(),
  ),
  "5% of growing trials": growingTrials,
  "AR(0.5)": steady("autocorrelated"),
  "AR(2): 1.2, -0.5": (random, rows) => arNoise(random, rows, [1.2, -0.5]),
  "AR(0.9)": steady("wandering"),
  "AR(0.9), t(3) innovations": (random, rows) =>
    arNoise(random, rows, [0.9], () => random.studentT(3)),
  "AR(0.95) under white noise": (random, rows) =>
    arNoise(random, rows, [0.95]).map((level) => 0.4 * level + random.normal()),
  "random walk": randomWalk,
  "random walk under white noise": (random, rows) =>
    randomWalk(random, rows).map((level) => 0.3 * level + random.normal()),
};
