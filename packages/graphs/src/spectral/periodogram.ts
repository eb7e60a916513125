import { fromColumns, gram } from "@breakline/core-linalg";
import { fourierTransform, zeros, type FourierCoefficients } from "@breakline/core-linalg/internal";
import { meanProducts } from "@breakline/core-stats/internal";
import { setHermitian, type RealForm } from "./real-form.js";

/** An estimate of a spectral density matrix at one frequency. */
export interface Spectrum {
  readonly density: RealForm;
  /** How many periodogram ordinates were averaged. */
  readonly ordinates: number;
  /** The count of independent ones with the same variance: fewer near 0 and the highest frequency. */
  readonly effectiveOrdinates: number;
  readonly isReal: boolean;
}

/** Each centred column's Fourier coefficients. */
export function transformColumns(
  columns: readonly Float64Array[],
  progress: (fraction: number) => void,
): FourierCoefficients[] {
  const transform = fourierTransform(columns[0].length);
  return columns.map((values, column) => {
    progress(column / columns.length);
    return transform(values);
  });
}

/** The weight of each Fourier index. Centring empties index 0, so its neighbours stand in for it. */
function windowWeights(centre: number, halfWidth: number, rows: number): Map<number, number> {
  const weights = new Map<number, number>();
  for (let k = centre - halfWidth; k <= centre + halfWidth; k++) {
    const indices = (k + rows) % rows === 0 ? [1, rows - 1] : [(k + rows) % rows];
    for (const index of indices) weights.set(index, (weights.get(index) ?? 0) + 1 / indices.length);
  }
  return weights;
}

/** The mean of the periodogram around `frequency`, which is in cycles a row. */
export function smoothPeriodogram(
  coefficients: readonly FourierCoefficients[],
  frequency: number,
  halfWidth: number,
): Spectrum {
  const [width, rows] = [coefficients.length, coefficients[0].real.length];
  const centre = Math.round(frequency * rows);
  const weights = windowWeights(centre, halfWidth, rows);
  const ordinates = 2 * halfWidth + 1;
  const indices = Int32Array.from(weights.keys());
  const roots = Float64Array.from(weights.values(), (weight) =>
    Math.sqrt(weight / (2 * Math.PI * rows * ordinates)),
  );
  const parts = (["real", "imaginary"] as const).flatMap((part) =>
    coefficients.map((column) => roots.map((root, k) => root * column[part][indices[k]])),
  );
  const { data } = gram(fromColumns(parts));
  const moment = (i: number, j: number): number => data[2 * width * i + j];

  const isReal = (2 * centre) % rows === 0;
  const density = zeros(2 * width, 2 * width);
  for (let a = 0; a < width; a++) {
    for (let b = a; b < width; b++) {
      const imaginary = isReal ? 0 : moment(width + a, b) - moment(a, width + b);
      setHermitian(density, a, b, moment(a, b) + moment(width + a, width + b), imaginary);
    }
  }
  // Indices k and −k hold conjugates of one draw.
  let squares = 0;
  for (const [index, weight] of weights)
    squares += weight * (weight + (weights.get(rows - index) ?? 0));
  return { density, ordinates, effectiveOrdinates: ordinates ** 2 / squares, isReal };
}

/** The covariance of centred columns in the same form. Two real rows weigh as one ordinate. */
export function covarianceSpectrum(columns: readonly Float64Array[]): Spectrum {
  const width = columns.length;
  const { data } = meanProducts(columns);
  const density = zeros(2 * width, 2 * width);
  for (let a = 0; a < width; a++) {
    for (let b = a; b < width; b++) setHermitian(density, a, b, data[a * width + b], 0);
  }
  const ordinates = columns[0].length - 1;
  return { density, ordinates, effectiveOrdinates: ordinates / 2, isReal: true };
}
