// The posterior (33) of the paper, in which each segmentation is judged by its own state evolution.
import { transpose } from "@breakline/core-linalg";
import { dot, symmetricEigen } from "@breakline/core-linalg/internal";
import { logSumExp } from "@breakline/core-stats/internal";
import { breakGrid } from "@breakline/solvers/internal";
import type { Spacing } from "./chain.js";
import { meanOuter, subtract, type Run } from "./iterate.js";
import { smallProduct } from "./priors.js";
import { evolve, pseudoInverse, signalAt, type Truth } from "./state-evolution.js";

export interface WeighedSegmentation {
  readonly changePoints: readonly number[];
  readonly probability: number;
}

const MOST_SEGMENTATIONS = 120;
const MOST_CELLS = 40;

function onGrid(
  grid: readonly number[],
  count: number,
  { rows, minSize }: Omit<Spacing, "canBreak">,
  after = 0,
): number[][] {
  if (count === 0) return [[]];
  const firsts = grid.filter((row) => row >= after + minSize && row <= rows - count * minSize);
  return firsts.flatMap((row) =>
    onGrid(grid, count - 1, { rows, minSize }, row).map((rest) => [row, ...rest]),
  );
}

/** Each sequence's segmentations, on the finest grid that keeps them few, with their log priors. */
function listTruths({ hypothesis }: Run): (Truth & { logPrior: number })[] {
  const { sequences, spacing } = hypothesis.layouts;
  const lengths = sequences.map(({ signals }) => signals.length);
  let truths: (Truth & { logPrior: number })[] = [];
  for (let cells = 2; cells <= MOST_CELLS; cells++) {
    const grid = breakGrid(0, spacing.rows, Math.max(1, spacing.rows / cells), spacing.canBreak);
    const finer = sequences.flatMap(({ signals }) => {
      const all = onGrid(grid, signals.length - 1, spacing);
      const logPrior = -Math.log(
        all.length * lengths.filter((length) => length === signals.length).length,
      );
      return all.map((changePoints) => ({ changePoints, signals, logPrior }));
    });
    if (finer.length > MOST_SEGMENTATIONS && truths.length > 0) break;
    truths = finer;
  }
  return truths;
}

function logLikelihood(run: Run, response: Float64Array, truth: Truth, seed: number): number {
  const { hypothesis, state } = run;
  const { rho, nu, moment } = evolve(run, truth, seed);
  const inverse = pseudoInverse(moment);
  const regression = smallProduct(nu, inverse);
  const means = smallProduct(regression, state.predictors);
  const spread = subtract(rho, smallProduct(regression, transpose(nu)));
  const { values } = symmetricEigen(moment);
  const logVolume = values.reduce(
    (total, value) => total + (value > 1e-10 * values[values.length - 1] ? Math.log(value) : 0),
    0,
  );
  let total =
    (-response.length *
      (logVolume + dot(inverse.data, meanOuter(state.predictors, state.predictors).data))) /
    2;
  const evidence = { logDensity: 0, first: 0, second: 0 };
  response.forEach((value, row) => {
    const signal = signalAt(truth, row);
    const variance = Math.max(
      1e-8 * hypothesis.signalVariance,
      spread.data[signal * spread.rows + signal],
    );
    hypothesis.channel.observe(
      value,
      means.data[signal * response.length + row],
      variance,
      evidence,
    );
    total += evidence.logDensity;
  });
  return total;
}

/** The likeliest first. */
export function exactPosterior(
  run: Run,
  response: Float64Array,
  seed: number,
  progress: (fraction: number) => void,
): WeighedSegmentation[] {
  const truths = listTruths(run);
  const logs = truths.map((truth, i) => {
    progress(i / truths.length);
    return truth.logPrior + logLikelihood(run, response, truth, seed);
  });
  const logTotal = logSumExp(logs);
  const merged = new Map<string, WeighedSegmentation>();
  truths.forEach(({ changePoints }, i) => {
    const earlier = merged.get(changePoints.join())?.probability ?? 0;
    merged.set(changePoints.join(), {
      changePoints,
      probability: earlier + Math.exp(logs[i] - logTotal),
    });
  });
  return [...merged.values()].sort((a, b) => b.probability - a.probability);
}
