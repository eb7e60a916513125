import { segmentBounds, type Context } from "@breakline/core";
import { resolveOptions } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { zeros } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { momentsOf, type Moments } from "@breakline/solvers";
import { addMoments, residualScatter, selectRows, supportOf } from "@breakline/solvers/internal";
import { type Lagged } from "../../shared/lagged.js";
import {
  copyOf,
  logResidualVolume,
  sparseModel,
  squaresOf,
} from "../../var/shared/sparse/model.js";
import { fitSegments, type FittedSegment } from "../../var/shared/describe.js";
import { varOptions } from "../../var/shared/options.js";
import { createVarProblem, type SegmentFit } from "../../var/shared/problem.js";
import { Segments } from "../../var/shared/segments.js";
import { shrinkAll } from "./lasso.js";

type Bounds = readonly (readonly [number, number])[];

const PATH_STEPS = 30;
const FOLDS = 10;
const PATIENCE = 3;

/** A warm-started lasso of one set of rows, at a penalty beside the mean squares. */
function lassoPath(moments: Moments): (penalty: number) => Matrix {
  const coefficients = zeros(moments.cross.rows, moments.cross.columns);
  const penalties = new Float64Array(coefficients.columns);
  return (penalty) => {
    shrinkAll(moments, penalties.fill(penalty * moments.rows), coefficients, 1e-7);
    return coefficients;
  };
}

/** The squared error of ten-fold cross-validation within every regime, as a function of the penalty. */
function foldErrors(
  data: Lagged,
  bounds: Bounds,
  regimes: readonly Moments[],
): (penalty: number) => number {
  const folds = bounds.flatMap(([start, end], k) =>
    Array.from({ length: Math.min(FOLDS, end - start) }, (_, fold) => {
      const count = Math.ceil((end - start - fold) / FOLDS);
      const rows = Array.from({ length: count }, (__, i) => start + fold + i * FOLDS);
      const held = momentsOf(selectRows(data, rows));
      return { held, fit: lassoPath(addMoments(regimes[k], held, -1)) };
    }),
  );
  return (penalty) => sum(folds.flatMap(({ held, fit }) => squaresOf(held, fit(penalty))));
}

/** Step 3 of the paper: one penalty for all, by a high-dimensional BIC or by cross-validation. */
function lassoFits(
  data: Lagged,
  crossValidates: boolean,
  bounds: Bounds,
  regimes: readonly Moments[],
  context: Context,
): SegmentFit[] {
  const width = data.responses.length;
  const price = 2.8 * Math.log(Math.max(3, width * data.covariates.length));
  const errorAt = crossValidates ? foldErrors(data, bounds, regimes) : undefined;
  const paths = regimes.map(lassoPath);
  const largest = Math.max(
    ...regimes.map(
      ({ cross, rows }) =>
        cross.data.reduce((most, cell) => Math.max(most, Math.abs(cell)), 0) / rows,
    ),
  );
  let best = { fits: [] as SegmentFit[], criterion: Infinity, step: 0 };
  // The BIC can rise before the bulk of the true coefficients has entered, so only the errors stop the path.
  for (
    let step = 0;
    step < PATH_STEPS && (!crossValidates || step <= best.step + PATIENCE);
    step++
  ) {
    context.progress(step / PATH_STEPS);
    const penalty = largest * 0.01 ** (step / (PATH_STEPS - 1));
    const fits = regimes.map((moments, k) => {
      const transition = copyOf(paths[k](penalty));
      const volume = logResidualVolume(residualScatter(moments, transition), moments.rows);
      const cost = volume + (price * supportOf(transition.data).length) / moments.rows;
      return { transition, cost, converged: true };
    });
    const criterion = errorAt?.(penalty) ?? sum(fits.map(({ cost }) => cost));
    if (criterion < best.criterion) best = { fits, criterion, step };
  }
  return best.fits;
}

function centreWithin(values: Float64Array, bounds: Bounds): Float64Array {
  const centred = values.slice();
  for (const [start, end] of bounds) {
    const level = mean(values.subarray(start, end));
    for (let row = start; row < end; row++) centred[row] -= level;
  }
  return centred;
}

/** The reported fits of the regimes of the sorted data. */
export function refitRegimes(
  sorted: Lagged,
  boundaries: readonly number[],
  settings: {
    readonly intercept: boolean;
    readonly refit: "bic" | "cv" | "hbic";
    readonly edgeThreshold: number;
  },
  context: Context,
): { segments: Segments; fitted: FittedSegment[] } {
  const bounds = segmentBounds(boundaries, sorted.rows);
  const centre = (columns: readonly Float64Array[]): readonly Float64Array[] =>
    settings.intercept ? columns.map((values) => centreWithin(values, bounds)) : columns;
  const data = {
    ...sorted,
    covariates: centre(sorted.covariates),
    responses: centre(sorted.responses),
  };
  const options = resolveOptions("refit", varOptions, { edgeThreshold: settings.edgeThreshold });
  const problem = createVarProblem(data, 2, options, context);
  const usual = sparseModel(problem);
  const estimate = (regimes: readonly Moments[]): SegmentFit[] =>
    lassoFits(data, settings.refit === "cv", bounds, regimes, context);
  const segments = new Segments(problem, settings.refit === "bic" ? usual : { ...usual, estimate });
  return { segments, fitted: fitSegments(segments, boundaries, 0) };
}
