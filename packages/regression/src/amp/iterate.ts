// The iteration (6) of the paper. Matrices have a row for each signal. With X the design, the
// symbols are: B the coefficients, Θ the predictors, R the scores, and S the variance of Θ's errors.
import { fromRows, transpose, type Matrix } from "@breakline/core-linalg";
import { cholesky, multiplyTransposed, rowOf, rowRange } from "@breakline/core-linalg/internal";
import { zeros } from "@breakline/core-linalg/internal";
import { logSumExp } from "@breakline/core-stats/internal";
import type { Channel } from "./channels.js";
import { sequenceEvidence, type Layouts } from "./layouts.js";
import { denoise, smallProduct, tabulate, type Denoised, type Prior } from "./priors.js";

/** One setting of the priors. */
export interface Hypothesis {
  readonly layouts: Layouts;
  readonly prior: Prior;
  readonly channel: Channel;
  /** Its place on the grid of noise levels. */
  readonly dial: number;
  readonly signalVariance: number;
  readonly noiseVariance?: number;
  readonly sparsity?: number;
  /** For the logistic family. */
  readonly intercept: number;
}

export interface Observation {
  readonly logDensities: Matrix;
  readonly scores: Matrix;
  /** RRᵀ / rows. */
  readonly scoreMoment: Matrix;
  /** A, the precision that the input denoiser gives its fields. */
  readonly precision: Matrix;
  /** C, the mean Jacobian of R in Θ. */
  readonly jacobian: Matrix;
}

export interface State extends Observation {
  readonly coefficients: Pick<Denoised, "means" | "variances">;
  readonly predictors: Matrix;
  readonly spread: Matrix;
  readonly evidence: number;
  /** The S and A of the rounds that led here, which fix their denoisers. */
  readonly rounds: readonly Pick<State, "spread" | "precision">[];
}

export interface Run {
  readonly hypothesis: Hypothesis;
  readonly state: State;
  /** Whether the evidence fell, so that `state` is that of an earlier round. */
  readonly diverged: boolean;
}

const LEAST_SPREAD = 1e-8;
const LEAST_CURVATURE = 0.3;
/** A run this far behind the best, after this many rounds, is not continued. */
const HOPELESS = { lag: 20, rounds: 4 };
/** A fall in the evidence, for each row, that is more than noise. */
const DIVERGENCE = { base: 10, aRow: 0.02 };

export function subtract(left: Matrix, right: Matrix): Matrix {
  return { ...left, data: left.data.map((value, cell) => value - right.data[cell]) };
}

/** The mean, over columns, of left × rightᵀ. */
export function meanOuter(left: Matrix, right: Matrix): Matrix {
  const count = left.columns;
  return tabulate(left.rows, right.rows, (a, b) => {
    let total = 0;
    for (let i = 0; i < count; i++) total += left.data[a * count + i] * right.data[b * count + i];
    return total / count;
  });
}

/** The output denoiser. There may be more responses than rows: each row then stands for several in turn. */
export function observe(
  { layouts, channel, signalVariance }: Hypothesis,
  response: Float64Array,
  predictors: Matrix,
  spread: Matrix,
): Observation {
  const { rows: size, columns: count } = predictors;
  const { rows } = layouts.spacing;
  const [logDensities, scores] = [zeros(size, count), zeros(size, count)];
  const [weights, seconds, curvatures] = [
    new Float64Array(size),
    new Float64Array(size),
    new Float64Array(size),
  ];
  const variances = weights.map((_, a) =>
    Math.max(LEAST_SPREAD * signalVariance, spread.data[a * size + a]),
  );
  const evidence = { logDensity: 0.5, first: 0.5, second: 0.5 };
  for (let i = 0; i < count; i++) {
    const row = Math.floor((i * rows) / count);
    let [top, total] = [-Infinity, 0];
    for (let a = 0; a < size; a++) {
      channel.observe(response[i], predictors.data[a * count + i], variances[a], evidence);
      logDensities.data[a * count + i] = evidence.logDensity;
      scores.data[a * count + i] = evidence.first;
      seconds[a] = evidence.second;
      weights[a] = evidence.logDensity + layouts.logShares.data[a * rows + row];
      top = Math.max(top, weights[a]);
    }
    for (let a = 0; a < size; a++) total += weights[a] = Math.exp(weights[a] - top);
    for (let a = 0; a < size; a++) {
      scores.data[a * count + i] *= weights[a] / total;
      curvatures[a] += (seconds[a] * weights[a]) / total;
    }
  }
  const scoreMoment = meanOuter(scores, scores);
  const jacobian = subtract(
    tabulate(size, size, (a, b) => (a === b ? curvatures[a] / count : 0)),
    scoreMoment,
  );
  // Under right priors −C and RRᵀ / rows agree in the limit. Any gap between A and −C acts as a
  // ridge on the coefficients, so −C is used unless it is close to indefinite.
  const curvature = scaled(jacobian, -1);
  const isSound = cholesky(subtract(curvature, scaled(scoreMoment, LEAST_CURVATURE))) !== undefined;
  return {
    logDensities,
    scores,
    scoreMoment,
    precision: isSound ? curvature : scoreMoment,
    jacobian,
  };
}

export function scaled(matrix: Matrix, factor: number): Matrix {
  return { ...matrix, data: matrix.data.map((value) => value * factor) };
}

function stateAt(
  hypothesis: Hypothesis,
  response: Float64Array,
  parts: Pick<State, "coefficients" | "predictors" | "spread" | "rounds">,
): State {
  const observation = observe(hypothesis, response, parts.predictors, parts.spread);
  return {
    ...parts,
    ...observation,
    evidence: logSumExp(sequenceEvidence(hypothesis.layouts, observation.logDensities)),
  };
}

function initialState(hypothesis: Hypothesis, response: Float64Array, covariates: number): State {
  const { covariance } = hypothesis.prior;
  const size = covariance.rows;
  const coefficients = {
    means: zeros(size, covariates),
    variances: tabulate(size, covariates, (a) => covariance.data[a * size + a]),
  };
  const spread = scaled(covariance, covariates / response.length);
  return stateAt(hypothesis, response, {
    coefficients,
    predictors: zeros(size, response.length),
    spread,
    rounds: [],
  });
}

/** Each of `parts` times `right`ᵀ, as one product. */
function stackedProducts(parts: readonly Matrix[], right: Matrix): Matrix[] {
  const product = multiplyTransposed(
    fromRows(parts.flatMap((part) => Array.from({ length: part.rows }, (_, a) => rowOf(part, a)))),
    right,
  );
  let top = 0;
  return parts.map(({ rows }) => rowRange(product, top, (top += rows)));
}

interface Progress {
  readonly hypothesis: Hypothesis;
  state: State;
  best: State;
  isLive: boolean;
}

/** One round for all runs, which share the two products with the design. */
function advance(
  runs: readonly Progress[],
  byColumns: Matrix,
  byRows: Matrix,
  response: Float64Array,
): void {
  const pulls = stackedProducts(
    runs.map(({ state }) => state.scores),
    byColumns,
  );
  const stepped = runs.flatMap((run, r) => {
    const { coefficients, jacobian, precision } = run.state;
    const denoised = denoise(
      run.hypothesis.prior,
      precision,
      subtract(pulls[r], smallProduct(jacobian, coefficients.means)),
    );
    run.isLive = denoised !== undefined;
    return denoised ? { run, denoised } : [];
  });
  if (stepped.length === 0) return;
  const fitted = stackedProducts(
    stepped.map(({ denoised }) => denoised.means),
    byRows,
  );
  stepped.forEach(({ run, denoised }, r) => {
    const { scores, precision, rounds } = run.state;
    const spread = scaled(denoised.covariance, 1 / response.length);
    const predictors = subtract(fitted[r], smallProduct(spread, scores));
    const history = [...rounds, { spread: run.state.spread, precision }];
    run.state = stateAt(run.hypothesis, response, {
      coefficients: denoised,
      predictors,
      spread,
      rounds: history,
    });
    run.isLive = Number.isFinite(run.state.evidence);
    if (run.state.evidence > run.best.evidence) run.best = run.state;
  });
}

/** Runs every hypothesis on a design that has a row for each covariate, with entries of variance 1 / rows. */
export function passMessages(
  byColumns: Matrix,
  response: Float64Array,
  hypotheses: readonly Hypothesis[],
  {
    iterations,
    progress,
  }: { readonly iterations: number; readonly progress: (fraction: number) => void },
): Run[] {
  const byRows = transpose(byColumns);
  const runs = hypotheses.map((hypothesis) => {
    const state = initialState(hypothesis, response, byColumns.rows);
    return { hypothesis, state, best: state, isLive: true };
  });
  for (let round = 1; round <= iterations && runs.some(({ isLive }) => isLive); round++) {
    progress((round - 1) / iterations);
    advance(
      runs.filter(({ isLive }) => isLive),
      byColumns,
      byRows,
      response,
    );
    const lead = Math.max(...runs.map(({ best }) => best.evidence));
    for (const run of round >= HOPELESS.rounds ? runs : [])
      run.isLive &&= run.best.evidence >= lead - HOPELESS.lag;
  }
  const allowance = DIVERGENCE.base + DIVERGENCE.aRow * response.length;
  return runs.map(({ hypothesis, state, best }) => {
    const diverged = !(state.evidence >= best.evidence - allowance);
    return { hypothesis, state: diverged ? best : state, diverged };
  });
}
