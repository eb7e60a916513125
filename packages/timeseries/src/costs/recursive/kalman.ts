// The exact Gaussian likelihood of a stationary ARMA model. The state's first entry is the series less
// its mean; a step multiplies that entry by the AR coefficients, shifts the others up, and adds the
// shock times (1, MA coefficients). Variances are in units of the shock's.
import type { Recursion, RecursionShape } from "./model.js";

const MOST_DOUBLINGS = 40;
const NEGLIGIBLE = 1e-14;
const DIFFERENCE = 1e-7;

/** Over the first `count` entries. The shared `dot` takes any kind of array, which makes it slower here. */
function dotOf(left: Float64Array, right: Float64Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += left[i] * right[i];
  return total;
}

/** Sets `out` to left × right, or to left × rightᵀ. These matrices are too small for the kernels. */
function product(
  size: number,
  left: Float64Array,
  right: Float64Array,
  isTransposed: boolean,
  out: Float64Array,
): void {
  const along = isTransposed ? 1 : size;
  const across = isTransposed ? size : 1;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let total = 0;
      for (let k = 0; k < size; k++) total += left[i * size + k] * right[k * along + j * across];
      out[i * size + j] = total;
    }
  }
}

class KalmanFilter {
  private readonly values: Float64Array;
  private readonly shape: RecursionShape;
  /** The state has one more entry than the model needs, which stays 0. */
  private readonly size: number;
  private readonly ar: Float64Array;
  private readonly loadings: Float64Array;
  private readonly state: Float64Array;
  private readonly gains: Float64Array;
  private readonly covariance: Float64Array;
  private readonly work: readonly Float64Array[];

  constructor(values: Float64Array, shape: RecursionShape) {
    const size = Math.max(shape.inputLags, shape.stateLags + 1) + 1;
    const vector = (): Float64Array => new Float64Array(size);
    [this.values, this.shape, this.size] = [values, shape, size];
    [this.ar, this.loadings, this.state, this.gains] = Array.from({ length: 4 }, vector);
    this.covariance = new Float64Array(size * size);
    this.work = Array.from({ length: 3 }, () => new Float64Array(size * size));
  }

  /** Sets `out` to the standardised prediction errors of `[start, end)`, and returns Σ ln of their variances. */
  run(parameters: Float64Array, start: number, end: number, out: Float64Array): number {
    const { values, shape, size, ar, loadings, state, gains, covariance } = this;
    const firstAr = Number(shape.constant);
    const level = shape.constant ? parameters[0] : 0;
    for (let k = 0; k < shape.inputLags; k++) ar[k] = parameters[firstAr + k];
    loadings[0] = 1;
    for (let k = 0; k < shape.stateLags; k++)
      loadings[k + 1] = parameters[firstAr + shape.inputLags + k];
    this.startStationary();

    let logVolume = 0;
    let weight = 1;
    let isSteady = false;
    for (let row = start; row < end; row++) {
      if (!isSteady) {
        const variance = Math.max(1, covariance[0]);
        logVolume += Math.log(variance);
        weight = 1 / Math.sqrt(variance);
        isSteady = this.advanceCovariance(variance);
      }
      const value = values[row] - level;
      const error = value - state[0];
      out[row - start] = weight * error;
      for (let i = 1; i < size; i++) state[i - 1] = ar[i - 1] * value + state[i] + gains[i] * error;
    }
    return logVolume;
  }

  /** The covariance is Σ Tᵏ·rrᵀ·Tᵏᵀ for the step T and the loadings r. Each round doubles the terms. */
  private startStationary(): void {
    const { size, ar, loadings, covariance } = this;
    const [power, half, term] = this.work;
    this.state.fill(0);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        covariance[i * size + j] = loadings[i] * loadings[j];
        power[i * size + j] = j === 0 ? ar[i] : Number(j === i + 1);
      }
    }
    for (
      let round = 0;
      round < MOST_DOUBLINGS && dotOf(power, power, size * size) > NEGLIGIBLE;
      round++
    ) {
      product(size, power, covariance, false, half);
      product(size, half, power, true, term);
      for (let at = 0; at < term.length; at++) covariance[at] += term[at];
      product(size, power, power, false, half);
      power.set(half);
    }
  }

  /** Sets this row's gains and the next row's covariance. Says whether only the new shock was unknown. */
  private advanceCovariance(variance: number): boolean {
    const { size, loadings, gains, covariance } = this;
    let unknown = 0;
    for (let i = 0; i < size; i++) {
      gains[i] = covariance[i] / variance;
      unknown += covariance[i * size + i] - loadings[i] ** 2;
    }
    for (let i = 1; i < size; i++) {
      for (let j = 1; j < size; j++) {
        const left = covariance[i * size + j] - gains[i] * gains[j] * variance;
        covariance[(i - 1) * size + j - 1] = left + loadings[i - 1] * loadings[j - 1];
      }
    }
    return unknown < NEGLIGIBLE;
  }
}

export interface ExactRecursion extends Omit<Recursion, "record"> {
  /** The shocks' sum of squares, from the loss of so many rows. */
  squares(parameters: Float64Array, loss: number, rows: number): number;
}

/**
 * The parameters are any mean, then the AR and the MA coefficients. The loss takes the place of the
 * sum of squares S in the conditional likelihood: with D for Σ ln of the prediction variances, it is
 * S + D × the noise variance where that is given, and S·exp(D / rows) where it is fitted.
 */
export function openKalman(
  values: Float64Array,
  shape: RecursionShape,
  noiseVariance?: number,
): ExactRecursion {
  const filter = new KalmanFilter(values, shape);
  const count = Number(shape.constant) + shape.inputLags + shape.stateLags;
  const errors = new Float64Array(values.length);
  const slopes = Array.from({ length: count }, () => new Float64Array(values.length));
  const totals = new Float64Array(1 + count + (count * (count + 1)) / 2);
  const moved = new Float64Array(count);
  const lossOf = (squares: number, logVolume: number, rows: number): number =>
    noiseVariance === undefined
      ? squares * Math.exp(logVolume / rows)
      : squares + noiseVariance * logVolume;

  return {
    parameterCount: count,
    totals(parameters, start, end) {
      const rows = end - start;
      const logVolume = filter.run(parameters, start, end, errors);
      totals[0] = lossOf(dotOf(errors, errors, rows), logVolume, rows);
      const weight = noiseVariance === undefined ? 2 * Math.exp(logVolume / rows) : 2;
      for (let k = 0, at = 1 + count; k < count; k++) {
        moved.set(parameters);
        moved[k] += DIFFERENCE;
        const slope = slopes[k];
        const movedVolume = filter.run(moved, start, end, slope);
        totals[1 + k] =
          (lossOf(dotOf(slope, slope, rows), movedVolume, rows) - totals[0]) / DIFFERENCE;
        for (let row = 0; row < rows; row++) slope[row] = (slope[row] - errors[row]) / DIFFERENCE;
        for (let j = 0; j <= k; j++) totals[at++] = weight * dotOf(slope, slopes[j], rows);
      }
      return totals;
    },
    squares(parameters, loss, rows) {
      // The prediction variances do not depend on the values, so any rows will do.
      const logVolume = filter.run(parameters, 0, rows, errors);
      return noiseVariance === undefined
        ? loss * Math.exp(-logVolume / rows)
        : Math.max(0, loss - noiseVariance * logVolume);
    },
  };
}
