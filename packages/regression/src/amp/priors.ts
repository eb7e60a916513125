import { fromRows, transpose, type Matrix } from "@breakline/core-linalg";
import { cholesky, dot, invertCholesky, logDeterminant } from "@breakline/core-linalg/internal";
import { multiplyVector, symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";

/** The prior of one covariate's coefficients across the segments: a mixture of centred normals. */
export interface Prior {
  /** Each has the covariance root × rootᵀ, which may be singular. */
  readonly components: readonly { readonly weight: number; readonly root: Matrix }[];
  readonly covariance: Matrix;
}

export function tabulate(
  rows: number,
  columns: number,
  entry: (a: number, b: number) => number,
): Matrix {
  const data = new Float64Array(rows * columns).map((_, cell) =>
    entry(Math.floor(cell / columns), cell % columns),
  );
  return { rows, columns, data };
}

/** For matrices of a few rows, where a kernel's call would cost more than it saves. */
export function smallProduct(left: Matrix, right: Matrix): Matrix {
  return tabulate(left.rows, right.columns, (a, b) => {
    let total = 0;
    for (let k = 0; k < left.columns; k++)
      total += left.data[a * left.columns + k] * right.data[k * right.columns + b];
    return total;
  });
}

/** An F with FFᵀ = `covariance`; negative eigenvalues, from rounding or sampling, count as 0. */
export function squareRoot(covariance: Matrix): Matrix {
  const size = covariance.rows;
  const { values, vectors } = symmetricEigen(covariance);
  return tabulate(
    size,
    size,
    (a, b) => vectors.data[a * size + b] * Math.sqrt(Math.max(0, values[b])),
  );
}

function mixture(
  size: number,
  parts: readonly { weight: number; entry: (a: number, b: number) => number }[],
): Prior {
  const components = parts
    .filter(({ weight }) => weight > 0)
    .map(({ weight, entry }) => ({ weight, root: squareRoot(tabulate(size, size, entry)) }));
  return {
    components,
    covariance: tabulate(size, size, (a, b) =>
      parts.reduce((total, { weight, entry }) => total + weight * entry(a, b), 0),
    ),
  };
}

/** Every pattern of `count` switches, with its chance where each is on with probability `share`. */
function patterns(count: number, share: number): { weight: number; isOn: boolean[] }[] {
  return Array.from({ length: 2 ** count }, (_, bits) => {
    const isOn = Array.from({ length: count }, (_, k) => ((bits >> k) & 1) === 1);
    return { weight: isOn.reduce((chance, on) => chance * (on ? share : 1 - share), 1), isOn };
  });
}

/** The covariance of a Markov chain, from the correlation of each step. */
function chained(
  variance: number,
  correlationAt: (step: number) => number,
): (a: number, b: number) => number {
  return (a, b) => {
    let entry = variance;
    for (let step = Math.min(a, b); step < Math.max(a, b); step++) entry *= correlationAt(step);
    return entry;
  };
}

/** The last of the `correlations` repeats. */
export function gaussianPrior(
  size: number,
  variance: number,
  correlations: readonly number[] = [],
): Prior {
  return mixture(size, [
    {
      weight: 1,
      entry: chained(variance, (step) => correlations[step] ?? correlations.at(-1) ?? 0),
    },
  ]);
}

export function sparsePrior(size: number, variance: number, share: number): Prior {
  const parts = patterns(size, share).map(({ weight, isOn }) => ({
    weight,
    entry: (a: number, b: number) => (a === b && isOn[a] ? variance / share : 0),
  }));
  return mixture(size, parts);
}

export function sparseDifferencePrior(
  size: number,
  variance: number,
  share: number,
  jumpVariance: number,
): Prior {
  const kept = 1 / Math.sqrt(1 + jumpVariance);
  return mixture(
    size,
    patterns(size - 1, share).map(({ weight, isOn }) => ({
      weight,
      entry: chained(variance, (step) => (isOn[step] ? kept : 1)),
    })),
  );
}

/** A row for each segment and a column for each draw. */
export function drawPrior(
  { components, covariance }: Prior,
  count: number,
  random: Random,
): Matrix {
  const weights = components.map(({ weight }) => weight);
  const draw = (): Float64Array =>
    multiplyVector(components[random.categorical(weights)].root, random.normals(covariance.rows));
  return transpose(fromRows(Array.from({ length: count }, draw)));
}

export interface Denoised {
  /** These two have the shape of the fields. */
  readonly means: Matrix;
  readonly variances: Matrix;
  /** The sum of the posterior covariances. */
  readonly covariance: Matrix;
}

/** The posterior ∝ prior(b) × exp(bᵀu − ½ bᵀAb) for each column u of `fields`. Undefined where A is not finite. */
export function denoise(
  { components }: Prior,
  precision: Matrix,
  fields: Matrix,
): Denoised | undefined {
  const { rows: size, columns: count } = fields;
  const parts: { covariance: Matrix; logWeight: number; mean: Float64Array }[] = [];
  for (const { weight, root } of components) {
    const inner = smallProduct(transpose(root), smallProduct(precision, root));
    for (let a = 0; a < size; a++) inner.data[a * size + a] += 1;
    const factor = cholesky(inner);
    if (!factor) return undefined;
    const covariance = smallProduct(root, smallProduct(invertCholesky(factor), transpose(root)));
    parts.push({
      covariance,
      logWeight: Math.log(weight) - logDeterminant(factor) / 2,
      mean: new Float64Array(size),
    });
  }

  const result = {
    means: zeros(size, count),
    variances: zeros(size, count),
    covariance: zeros(size, size),
  };
  const [field, mean] = [new Float64Array(size), new Float64Array(size)];
  const shares = new Float64Array(parts.length);
  for (let j = 0; j < count; j++) {
    for (let a = 0; a < size; a++) field[a] = fields.data[a * count + j];
    let [top, total] = [-Infinity, 0];
    for (let c = 0; c < parts.length; c++) {
      shares[c] =
        parts[c].logWeight +
        dot(field, multiplyVector(parts[c].covariance, field, parts[c].mean)) / 2;
      top = Math.max(top, shares[c]);
    }
    for (let c = 0; c < parts.length; c++) total += shares[c] = Math.exp(shares[c] - top);
    for (let a = 0; a < size; a++) {
      mean[a] = 0;
      for (let c = 0; c < parts.length; c++) mean[a] += (shares[c] / total) * parts[c].mean[a];
      result.means.data[a * count + j] = mean[a];
    }
    for (let c = 0; c < parts.length; c++) {
      const { covariance, mean: own } = parts[c];
      for (let a = 0; a < size; a++) {
        for (let b = 0; b < size; b++) {
          const term =
            (shares[c] / total) *
            (covariance.data[a * size + b] + (own[a] - mean[a]) * (own[b] - mean[b]));
          result.covariance.data[a * size + b] += term;
          if (a === b) result.variances.data[a * count + j] += term;
        }
      }
    }
  }
  return result;
}
