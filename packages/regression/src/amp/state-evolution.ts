// State evolution: the law of a run's iterates, given the true segmentation, by simulation. With z
// a row's true predictors and θ their estimates, ρ = E zzᵀ, ν = E zθᵀ and M = E θθᵀ.
import { createRandom, type Random } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { transpose, type Matrix } from "@breakline/core-linalg";
import { symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import { likeliest } from "./chain.js";
import { meanOuter, observe, scaled, subtract, type Run } from "./iterate.js";
import { densitiesFor, likeliestSequence } from "./layouts.js";
import { denoise, drawPrior, smallProduct, squareRoot, tabulate } from "./priors.js";

export interface Truth {
  readonly changePoints: readonly number[];
  readonly signals: readonly number[];
}

export interface Law {
  readonly rho: Matrix;
  readonly nu: Matrix;
  readonly moment: Matrix;
}

const DRAWS = 3000;
const PREDICTION_TRIALS = 50;

/** The inverse on the directions that have any variance. */
export function pseudoInverse(matrix: Matrix): Matrix {
  const size = matrix.rows;
  const { values, vectors } = symmetricEigen(matrix);
  const divided = tabulate(size, size, (a, b) =>
    values[b] > 1e-10 * values[size - 1] ? vectors.data[a * size + b] / values[b] : 0,
  );
  return smallProduct(divided, transpose(vectors));
}

/** Adds normal noise of the given covariance to each column. */
function withNoise(means: Matrix, covariance: Matrix, random: Random): Matrix {
  const symmetric = tabulate(
    means.rows,
    means.rows,
    (a, b) => covariance.data[Math.max(a, b) * means.rows + Math.min(a, b)],
  );
  return subtract(
    means,
    smallProduct(squareRoot(symmetric), { ...means, data: random.normals(means.data.length) }),
  );
}

export function signalAt({ changePoints, signals }: Truth, row: number): number {
  return signals[countBelow(changePoints, row + 1)];
}

/** `count` rows, spread evenly over the series. */
function drawRows(
  { hypothesis }: Run,
  truth: Truth,
  { rho, nu, moment }: Law,
  count: number,
  random: Random,
): { truths: Matrix; predictors: Matrix; response: Float64Array } {
  const { rows } = hypothesis.layouts.spacing;
  const truths = withNoise(zeros(rho.rows, count), rho, random);
  const regression = smallProduct(transpose(nu), pseudoInverse(rho));
  const predictors = withNoise(
    smallProduct(regression, truths),
    subtract(moment, smallProduct(regression, nu)),
    random,
  );
  const response = new Float64Array(count).map((_, i) =>
    hypothesis.channel.draw(
      truths.data[signalAt(truth, Math.floor((i * rows) / count)) * count + i],
      random,
    ),
  );
  return { truths, predictors, response };
}

/** Follows the run's own denoisers through its rounds. One seed gives common random numbers to all truths. */
export function evolve(run: Run, truth: Truth, seed: number): Law {
  const { hypothesis, state } = run;
  const random = createRandom(seed);
  const size = state.spread.rows;
  const share = state.coefficients.means.columns / state.predictors.columns;
  const signals = drawPrior(hypothesis.prior, DRAWS, random);
  // The sample's own ρ keeps ρ − ν, a small difference, free of its sampling error.
  const rho = scaled(meanOuter(signals, signals), share);
  let law: Law = { rho, nu: zeros(size, size), moment: zeros(size, size) };
  for (const { spread, precision } of state.rounds) {
    const { truths, predictors, response } = drawRows(run, truth, law, DRAWS, random);
    const { scores, scoreMoment } = observe(hypothesis, response, predictors, spread);
    // By Stein's lemma the mean slope of the scores in z is their regression on what θ leaves of z.
    const toTruth = smallProduct(law.nu, pseudoInverse(law.moment));
    const unexplained = subtract(truths, smallProduct(toTruth, predictors));
    const gain = smallProduct(
      pseudoInverse(meanOuter(unexplained, unexplained)),
      meanOuter(unexplained, scores),
    );
    const fields = withNoise(smallProduct(transpose(gain), signals), scoreMoment, random);
    const estimates = denoise(hypothesis.prior, precision, fields)?.means;
    if (!estimates) break;
    law = {
      rho,
      nu: scaled(meanOuter(signals, estimates), share),
      moment: scaled(meanOuter(estimates, estimates), share),
    };
  }
  return law;
}

export interface Prediction {
  /** For each segment: the squared error of its coefficients, as a share of their squared size. */
  readonly coefficientErrors: readonly number[];
  /** The mean Hausdorff distance between the changes and their estimates, in rows. */
  readonly hausdorff: number;
  /** The mean number of changes that would be found. */
  readonly changes: number;
}

/** The ends of the series count as changes, so that the distance is always finite. */
function hausdorff(first: readonly number[], second: readonly number[], rows: number): number {
  const furthest = (from: readonly number[], to: readonly number[]): number =>
    Math.max(
      0,
      ...from.map((row) => Math.min(row, rows - row, ...to.map((other) => Math.abs(row - other)))),
    );
  return Math.max(furthest(first, second), furthest(second, first));
}

/** The errors to expect of this run if `truth` and its priors were right. */
export function predictErrors(run: Run, truth: Truth, seed: number): Prediction {
  const { hypothesis, state } = run;
  const { spacing } = hypothesis.layouts;
  const law = evolve(run, truth, seed);
  const random = createRandom(seed + 1);
  let [distance, changes] = [0, 0];
  for (let trial = 0; trial < PREDICTION_TRIALS; trial++) {
    const { predictors, response } = drawRows(run, truth, law, spacing.rows, random);
    const { logDensities } = observe(hypothesis, response, predictors, state.spread);
    const found = likeliest(
      densitiesFor(likeliestSequence(hypothesis.layouts, logDensities), logDensities),
      spacing,
    );
    distance += hausdorff(truth.changePoints, found, spacing.rows);
    changes += found.length;
  }
  const coefficientErrors = truth.signals.map((signal) => {
    const cell = signal * law.rho.rows + signal;
    return 1 + (law.moment.data[cell] - 2 * law.nu.data[cell]) / law.rho.data[cell];
  });
  return {
    coefficientErrors,
    hausdorff: distance / PREDICTION_TRIALS,
    changes: changes / PREDICTION_TRIALS,
  };
}
