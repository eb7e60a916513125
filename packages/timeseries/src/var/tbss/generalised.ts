// Generalised least squares, for noise that is correlated across columns.
import { segmentBounds } from "@breakline/core";
import { fromRows, multiply, transpose, type Matrix } from "@breakline/core-linalg";
import { cholesky, identity, invertCholesky, rowOf } from "@breakline/core-linalg/internal";
import { solveLower, zeros } from "@breakline/core-linalg/internal";
import type { Moments } from "@breakline/solvers";
import { bestHandover, residualScatter, supportOf } from "@breakline/solvers/internal";
import { crossLess } from "../shared/lowrank/shared.js";
import { copyOf } from "../shared/sparse/model.js";
import type { SegmentModel } from "../shared/problem.js";
import { Segments } from "../shared/segments.js";

const ROUNDS = 2;
const MOST_SWEEPS = 500;
const TOLERANCE = 1e-7;

/** The Cholesky factor of the residual scatter of all segments, unless the rows are too few or columns collinear. */
function noiseFactor(
  segments: readonly Moments[],
  transitions: readonly Matrix[],
): Matrix | undefined {
  const width = transitions[0].rows;
  if (segments.reduce((total, { rows }) => total + rows, 0) < 2 * width) return undefined;
  const scatter = zeros(width, width);
  segments.forEach((moments, k) => {
    residualScatter(moments, transitions[k]).data.forEach((cell, at) => (scatter.data[at] += cell));
  });
  return cholesky(scatter, undefined, 1e-10);
}

/** Minimises Σ eᵀ·precision·e over the nonzero coefficients, by coordinate descent. */
export function refitGeneralised(moments: Moments, start: Matrix, precision: Matrix): Matrix {
  const transition = copyOf(start);
  const { rows: width, columns } = transition;
  const pull = crossLess(moments, transition).data;
  const support = supportOf(transition.data);
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > TOLERANCE; sweep++) {
    largest = 0;
    for (const cell of support) {
      const [i, j] = [Math.floor(cell / columns), cell % columns];
      const [weights, products] = [rowOf(precision, i), rowOf(moments.gram, j)];
      let slope = 0;
      for (let other = 0; other < width; other++)
        slope += weights[other] * pull[other * columns + j];
      const change = slope / (weights[i] * products[j]);
      transition.data[cell] += change;
      for (let k = 0; k < columns; k++) pull[i * columns + k] -= change * products[k];
      largest = Math.max(largest, Math.abs(change));
    }
  }
  return transition;
}

/** The same model, whose reported fits alternate with the noise covariance. */
function generalisedModel(model: SegmentModel): SegmentModel {
  return {
    fit: (moments, warm) => model.fit(moments, warm),
    estimate(segments) {
      let fits = model.estimate(segments);
      for (let round = 0; round < ROUNDS; round++) {
        const factor = noiseFactor(
          segments,
          fits.map(({ transition }) => transition),
        );
        if (!factor) break;
        const precision = invertCholesky(factor);
        fits = fits.map((fit, k) => ({
          ...fit,
          transition: refitGeneralised(segments[k], fit.transition, precision),
        }));
      }
      return fits;
    },
  };
}

/** Moves each change by at most `reach` rows, to where the whitened residuals are least. */
export function generalise(
  segments: Segments,
  changePoints: readonly number[],
  reach: number,
): { segments: Segments; changePoints: readonly number[] } {
  const { problem } = segments;
  const { data, table, minSize, context } = problem;
  const bounds = segmentBounds(changePoints, data.rows);
  const moments = bounds.map(([start, end]) => table.between(start, end));
  const model = generalisedModel(segments.model);
  const transitions = model.estimate(moments).map(({ transition }) => transition);
  const factor = noiseFactor(moments, transitions);
  if (!factor) {
    context.warn(
      "singular-noise",
      "The noise covariance cannot be inverted, so `correlatedNoise` has no effect: the rows are too few, or columns repeat one another.",
    );
    return { segments, changePoints };
  }
  const units = identity(factor.rows);
  for (let i = 0; i < units.rows; i++) solveLower(factor, rowOf(units, i));
  const whitener = transpose(units);
  const whitened = multiply(whitener, fromRows(data.responses));
  const regression = {
    covariates: data.covariates,
    responses: data.responses.map((_, i) => rowOf(whitened, i)),
  };
  const edges = [0, ...changePoints, data.rows];
  for (let k = 1; k < edges.length - 1; k++) {
    const first = Math.max(edges[k - 1] + minSize, edges[k] - reach);
    const last = Math.min(edges[k + 1] - minSize, edges[k] + reach);
    const [before, after] = [k - 1, k].map((side) => multiply(whitener, transitions[side]));
    edges[k] = bestHandover(regression, [before, after], [first, last]).index;
  }
  return { segments: new Segments(problem, model), changePoints: edges.slice(1, -1) };
}
