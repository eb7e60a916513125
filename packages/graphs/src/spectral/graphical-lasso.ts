import { cholesky, dot, logDeterminant, multiplyVector } from "@breakline/core-linalg/internal";
import { zeros } from "@breakline/core-linalg/internal";
import { solveLasso } from "@breakline/solvers";
import type { Spectrum } from "./periodogram.js";
import { imaginaryPart, realPart, scaleChannels, setHermitian } from "./real-form.js";
import type { RealForm } from "./real-form.js";

const PATH_LENGTH = 20;
const MOST_SWEEPS = 100;
/** The path ends after this many penalties in a row that score worse than the best. */
const PATIENCE = 3;

/**
 * The graphical lasso of a Hermitian matrix, with the penalty on real and imaginary parts off the
 * diagonal. Half the columns of the real form determine the rest, so only those are solved.
 */
export class GraphicalLasso {
  private readonly density: RealForm;
  private readonly width: number;
  private readonly fitted: RealForm;
  /** For each column, its regression on the others. */
  private readonly slopes: Float64Array[];

  constructor(density: RealForm) {
    this.density = density;
    this.width = density.rows / 2;
    this.fitted = zeros(density.rows, density.rows);
    this.slopes = Array.from({ length: this.width }, () => new Float64Array(density.rows));
    for (let a = 0; a < this.width; a++)
      setHermitian(this.fitted, a, a, realPart(density, a, a), 0);
  }

  /** The precision matrix. Each call starts from the last, whose penalty must be near. */
  solve(penalty: number, tolerance = 1e-4): RealForm {
    this.makeFeasible(penalty);
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let moved = 0;
      for (let j = 0; j < this.width; j++) moved = Math.max(moved, this.updateColumn(j, penalty));
      if (moved < tolerance) break;
    }
    return this.precision();
  }

  /** A mix with the data that is within `penalty` of it stays positive definite under updates. */
  private makeFeasible(penalty: number): void {
    const [fitted, target] = [this.fitted.data, this.density.data];
    const gap = fitted.reduce((most, value, i) => Math.max(most, Math.abs(value - target[i])), 0);
    if (gap <= penalty) return;
    fitted.forEach((value, i) => (fitted[i] = target[i] + ((value - target[i]) * penalty) / gap));
  }

  private updateColumn(j: number, penalty: number): number {
    const { width, fitted, density } = this;
    const penalties = new Float64Array(2 * width).fill(penalty);
    penalties[j] = penalties[width + j] = Infinity;
    const cross = density.data.subarray(2 * width * j, 2 * width * (j + 1));
    solveLasso(fitted, cross, penalties, this.slopes[j], 1e-6);
    const column = multiplyVector(fitted, this.slopes[j]);
    let moved = 0;
    for (let a = 0; a < width; a++) {
      if (a === j) continue;
      const realStep = Math.abs(column[a] - realPart(fitted, a, j));
      moved = Math.max(moved, realStep, Math.abs(column[width + a] - imaginaryPart(fitted, a, j)));
      setHermitian(fitted, a, j, column[a], column[width + a]);
    }
    return moved;
  }

  private precision(): RealForm {
    const { width, fitted, slopes } = this;
    const diagonal = slopes.map((slope, j) => {
      const column = fitted.data.subarray(2 * width * j, 2 * width * (j + 1));
      return 1 / (column[j] - dot(column, slope));
    });
    const precision = zeros(2 * width, 2 * width);
    for (let b = 0; b < width; b++) {
      setHermitian(precision, b, b, diagonal[b], 0);
      for (let a = 0; a < b; a++) {
        const real = slopes[b][a] * diagonal[b] + slopes[a][b] * diagonal[a];
        const imaginary = slopes[b][width + a] * diagonal[b] - slopes[a][width + b] * diagonal[a];
        setHermitian(precision, a, b, -real / 2, -imaginary / 2);
      }
    }
    return precision;
  }
}

function extendedBic(precision: RealForm, density: RealForm, ordinates: number): number {
  const factor = cholesky(precision);
  if (!factor) return Infinity;
  const filled = precision.data.reduce((count, value) => count + Number(value !== 0), 0);
  // The real form holds each parameter off the diagonal four times.
  const parameters = (filled - precision.rows) / 4;
  const deviance = ordinates * (dot(precision.data, density.data) - logDeterminant(factor));
  return deviance + parameters * (Math.log(ordinates) + 2 * Math.log(precision.rows));
}

/** A sparse inverse of the spectrum, at the penalty that the extended BIC prefers. */
export function sparseInverse(spectrum: Spectrum, progress: (fraction: number) => void): RealForm {
  const factors = Array.from(
    { length: spectrum.density.rows / 2 },
    (_, a) => 1 / Math.sqrt(Math.max(1e-30, realPart(spectrum.density, a, a))),
  );
  const coherence = scaleChannels(spectrum.density, factors);
  factors.forEach((_, a) => setHermitian(coherence, a, a, 0, 0));
  const largest = coherence.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  factors.forEach((_, a) => setHermitian(coherence, a, a, 1, 0));

  const lasso = new GraphicalLasso(coherence);
  let best = { precision: lasso.solve(largest), score: Infinity, step: 0 };
  for (let step = 0; step < PATH_LENGTH && step <= best.step + PATIENCE; step++) {
    progress(step / PATH_LENGTH);
    const precision = lasso.solve(largest * 0.01 ** (step / (PATH_LENGTH - 1)));
    const score = extendedBic(precision, coherence, spectrum.effectiveOrdinates);
    if (score < best.score) best = { precision, score, step };
  }
  return scaleChannels(best.precision, factors);
}
