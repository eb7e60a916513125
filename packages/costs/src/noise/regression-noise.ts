// The generalised Rice estimator of Li and Zhang, "fastcpd: Fast Change Point Detection in R".
import { fromColumns, gram, type Matrix } from "@breakline/core-linalg";
import { cholesky, dot, identity, multiplyTransposed } from "@breakline/core-linalg/internal";
import { independentColumns, invertCholesky } from "@breakline/core-linalg/internal";
import { multiplyVector, rowRange, solveCholesky, zeros } from "@breakline/core-linalg/internal";
import { median } from "@breakline/core-stats";
import { standardise, sum } from "@breakline/core-stats/internal";

/** Terms this many times their median come from windows that straddle a change. */
const STRADDLING_RATIO = 55;
const SINGULAR_TOLERANCE = 1e-10;

interface WindowFit {
  /** (XᵀX)⁻¹. */
  readonly inverse: Matrix;
  /** A vector for each response. */
  readonly coefficients: readonly Float64Array[];
}

function fitWindow(
  covariates: Matrix,
  responses: readonly Float64Array[],
  start: number,
  end: number,
): WindowFit | undefined {
  const factor = cholesky(gram(rowRange(covariates, start, end)), undefined, SINGULAR_TOLERANCE);
  if (!factor) return undefined;
  const { columns, data } = covariates;
  const coefficients = responses.map((response) => {
    const moments = new Float64Array(columns);
    for (let row = start; row < end; row++) {
      for (let j = 0; j < columns; j++) moments[j] += data[row * columns + j] * response[row];
    }
    return solveCholesky(factor, moments);
  });
  return { inverse: invertCholesky(factor), coefficients };
}

/** The expected squared distance between two neighbouring fits, for each unit of noise variance. */
function expectedJump(first: WindowFit, second: WindowFit, shared: Matrix): number {
  let trace = 0;
  for (let j = 0; j < shared.columns; j++) {
    trace +=
      first.inverse.data[j * shared.columns + j] + second.inverse.data[j * shared.columns + j];
  }
  const earlier = multiplyTransposed(shared, first.inverse);
  const later = multiplyTransposed(shared, second.inverse);
  return trace - 2 * dot(earlier.data, later.data);
}

/** Each pair of vectors' dot product over `divisor`, row-major. */
function pairProducts(vectors: readonly Float64Array[], divisor: number): Float64Array {
  const count = vectors.length;
  const products = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) products[i * count + j] = dot(vectors[i], vectors[j]) / divisor;
  }
  return products;
}

function windowTerms(
  covariates: Matrix,
  responses: readonly Float64Array[],
  starts: readonly number[],
  window: number,
): Float64Array[] {
  return starts.flatMap((start) => {
    const first = fitWindow(covariates, responses, start, start + window);
    const second = first && fitWindow(covariates, responses, start + 1, start + 1 + window);
    if (!first || !second) return [];
    const expected = expectedJump(first, second, rowRange(covariates, start + 1, start + window));
    const jumps = second.coefficients.map((after, k) =>
      after.map((value, j) => value - first.coefficients[k][j]),
    );
    return expected > 0 ? [pairProducts(jumps, expected)] : [];
  });
}

/** The residual covariance of each block, fitted on the covariates that are independent in it. */
function blockTerms(covariates: Matrix, responses: readonly Float64Array[]): Float64Array[] {
  const size = Math.min(covariates.rows, Math.max(30, 5 * covariates.columns));
  const terms: Float64Array[] = [];
  for (let start = 0; size > 0 && start + size <= covariates.rows; start += size) {
    const block = rowRange(covariates, start, start + size);
    const kept = independentColumns(gram(block), 100 * SINGULAR_TOLERANCE);
    const design = zeros(size, kept.length);
    design.data.forEach((_, cell) => {
      const row = Math.floor(cell / kept.length);
      design.data[cell] = block.data[row * block.columns + kept[cell % kept.length]];
    });
    const observed = responses.map((response) => response.subarray(start, start + size));
    const fit = size > kept.length ? fitWindow(design, observed, 0, size) : undefined;
    const residuals = fit?.coefficients.map((coefficients, k) =>
      multiplyVector(design, coefficients).map((fitted, row) => observed[k][row] - fitted),
    );
    if (residuals) terms.push(pairProducts(residuals, size - kept.length));
  }
  return terms;
}

export interface RegressionNoiseSettings {
  /** Rows in each window; one more than the covariates where absent. */
  readonly window?: number;
  /** Longer series are sampled evenly; 2,000 windows give the variance to about 5%. */
  readonly mostWindows?: number;
}

/**
 * The noise covariance of the responses in a regression whose coefficients may change, from the
 * jumps between fits to neighbouring windows. Where most windows are singular, as with dummy
 * covariates, it is the median over longer blocks. Undefined where there are too few rows.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(5000);
 * const y = x.map((value) => 3 * value + 2 * random.normal());
 * regressionNoise(fromColumns([x]), [y])?.data[0].toFixed(0); // => 4
 */
export function regressionNoise(
  covariates: Matrix,
  responses: readonly Float64Array[],
  { window = covariates.columns + 1, mostWindows = 2000 }: RegressionNoiseSettings = {},
): Matrix | undefined {
  const available = Math.max(0, covariates.rows - window);
  const count = Math.min(available, mostWindows);
  const starts = Array.from({ length: count }, (_, k) => Math.floor((k * available) / count));
  const width = responses.length;
  const diagonal = identity(width).data;
  const trace = (term: Float64Array): number => dot(term, diagonal);

  let terms = windowTerms(covariates, responses, starts, window);
  if (2 * terms.length > count) {
    const limit = STRADDLING_RATIO * median(terms.map(trace));
    terms = terms.filter((term) => trace(term) <= limit);
  } else {
    const blocks = blockTerms(covariates, responses).sort((a, b) => trace(a) - trace(b));
    if (blocks.length === 0) return undefined;
    terms = [blocks[(blocks.length - 1) >> 1]];
  }
  const data = terms[0].map((_, cell) => sum(terms.map((term) => term[cell])) / terms.length);
  return { rows: width, columns: width, data };
}

/**
 * The variance of the innovations of an ARMA series whose coefficients may change: that of the
 * autoregression, of order up to `maxOrder`, that the criterion prefers.
 *
 * @example
 * innovationNoise(arNoise(createRandom(1), 5000, [0.8]), 3)?.variance.toFixed(1); // => 1.1
 */
export function innovationNoise(
  series: Float64Array,
  maxOrder: number,
  criterion: "bic" | "aic" = "bic",
): { variance: number; order: number } | undefined {
  const { values, scale } = standardise(series);
  const rows = values.length;
  const price = (criterion === "bic" ? Math.log(rows) : 2) / rows;
  let best: { variance: number; order: number } | undefined;
  let lowest = Infinity;
  for (let order = 1; order <= Math.min(maxOrder, rows - 1); order++) {
    const lags = Array.from({ length: order }, (_, k) =>
      values.subarray(order - k - 1, rows - k - 1),
    );
    const variance = regressionNoise(fromColumns(lags), [values.subarray(order)])?.data[0];
    if (variance === undefined || Math.log(variance) + order * price >= lowest) continue;
    lowest = Math.log(variance) + order * price;
    best = { variance: variance * scale ** 2, order };
  }
  return best;
}
