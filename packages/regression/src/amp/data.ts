import { invalidInput, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { fromRows, multiply, transpose, type Matrix } from "@breakline/core-linalg";
import { cholesky, identity, multiplyVector, rowOf } from "@breakline/core-linalg/internal";
import { solveLower } from "@breakline/core-linalg/internal";
import { meanProducts } from "@breakline/core-stats/internal";
import { Design, scaleColumn, type Scaled, type UserCoefficients } from "../design/design.js";
import { singleResponse, UNSCALED } from "../design/response.js";
import { scaled, type Run } from "./iterate.js";
import type { AmpFamily } from "./options.js";

export interface AmpData {
  readonly family: AmpFamily;
  readonly design: Design;
  readonly response: Scaled;
  /** A row for each covariate, with entries of variance 1 / rows. The intercept is not among them. */
  readonly byColumns: Matrix;
  /** Where the covariates were whitened: turns their coefficients into those of the design. */
  readonly unwhiten?: Matrix;
}

const MOST_CELLS = 2e7;
/** With this many rows for each covariate, their correlation is known well enough to be removed. */
const ROWS_TO_WHITEN = 5;
const WHITENING_RIDGE = 1e-6;

/** L⁻ᵀ, where LLᵀ is the covariates' correlation matrix. */
function inverseRoot(covariates: readonly Float64Array[]): Matrix | undefined {
  const correlation = meanProducts(covariates);
  covariates.forEach((_, j) => (correlation.data[j * covariates.length + j] += WHITENING_RIDGE));
  const factor = cholesky(correlation);
  if (!factor) return undefined;
  const inverse = identity(covariates.length);
  covariates.forEach((_, j) => solveLower(factor, rowOf(inverse, j)));
  return inverse;
}

export function prepareData(
  series: Series,
  family: AmpFamily,
  settings: { readonly intercept: boolean; readonly whiten: boolean },
): AmpData {
  const { rows, columns } = series;
  const instead = "The methods hd-lasso and hd-glm take more, where few covariates matter.";
  requireWithin(rows * columns.length, {
    subject: "amp",
    unit: "values",
    limit: MOST_CELLS,
    instead,
  });
  const column = singleResponse("amp", series, family);
  const whitens = settings.whiten && rows >= ROWS_TO_WHITEN * columns.length;
  const design = new Design(series, { intercept: settings.intercept, dropCollinear: whitens });
  const covariates = design.covariates.slice(+design.hasIntercept);
  if (covariates.length === 0)
    throw invalidInput(
      "amp needs a covariate that varies. For a change in the response alone, use the method optimal.",
    );
  if (family === "relu" && design.hasIntercept) {
    throw invalidInput(
      "The relu family has no intercept. Turn `intercept` off, and leave out any constant column.",
      { option: "intercept" },
    );
  }
  const response =
    family === "logistic"
      ? { ...UNSCALED, values: column.values }
      : scaleColumn(column, design.hasIntercept);
  const unwhiten = whitens ? inverseRoot(covariates) : undefined;
  const standard = fromRows(covariates);
  const byColumns = scaled(
    unwhiten ? multiply(transpose(unwhiten), standard) : standard,
    1 / Math.sqrt(rows),
  );
  return { family, design, response, byColumns, unwhiten };
}

export interface SignalEstimate {
  /** On the scale of the design. */
  readonly point: Float64Array;
  readonly parameters: UserCoefficients & { posteriorSd: number[] };
}

/** One signal's posterior means and sds. Whitened coefficients are taken as independent, as the method holds them to be. */
export function estimateSignal(
  { design, response, unwhiten }: AmpData,
  { state, hypothesis }: Run,
  signal: number,
): SignalEstimate {
  const rows = response.values.length;
  const whitened = rowOf(state.coefficients.means, signal);
  const spreads = rowOf(state.coefficients.variances, signal);
  const means = unwhiten ? multiplyVector(unwhiten, whitened) : whitened;
  const variances = unwhiten
    ? multiplyVector({ ...unwhiten, data: unwhiten.data.map((value) => value * value) }, spreads)
    : spreads;
  const point = new Float64Array(design.covariates.length).fill(
    hypothesis.intercept,
    0,
    +design.hasIntercept,
  );
  point.set(
    means.map((value) => value / Math.sqrt(rows)),
    +design.hasIntercept,
  );
  const fitted = design.toUser(point, response);
  const posteriorSd = fitted.coefficients.map(() => 0);
  variances.forEach((variance, j) => {
    const { position, factor } = design.slopeUnits(j + +design.hasIntercept, response);
    posteriorSd[position] = factor * Math.sqrt(Math.max(0, variance) / rows);
  });
  return { point, parameters: { ...fitted, posteriorSd } };
}
