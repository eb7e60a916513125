import type { Fit, Link, Signal } from "./fit.js";

/** For each column and row, the precision's entries off the diagonal times the other columns. */
export class Residuals {
  readonly sums: Signal;
  private readonly signal: Signal;
  private readonly fit: Fit;

  constructor(signal: Signal, fit: Fit) {
    this.signal = signal;
    this.fit = fit;
    this.sums = signal.map((parts) => parts.map(() => new Float64Array(fit.rows)));
    for (const link of fit.links) this.add(link, 1);
  }

  /** Puts a link in, or with sign −1 takes it out. Entry (j, i) is the conjugate of (i, j). */
  add({ i, j, on, mean }: Link, sign: number): void {
    const { signal, sums } = this;
    function addProduct(
      target: Float64Array,
      entry: Float32Array,
      values: Float64Array,
      factor: number,
    ): void {
      for (let t = 0; t < target.length; t++) target[t] += factor * on[t] * entry[t] * values[t];
    }
    for (const [own, other, turn] of [
      [i, j, sign],
      [j, i, -sign],
    ]) {
      addProduct(sums[own][0], mean[0], signal[other][0], sign);
      if (mean.length === 1) continue;
      addProduct(sums[own][1], mean[0], signal[other][1], sign);
      addProduct(sums[own][0], mean[1], signal[other][1], -turn);
      addProduct(sums[own][1], mean[1], signal[other][0], turn);
    }
  }

  /**
   * For a link that was taken out, the half-weighted pseudo-likelihood of its value J at each row:
   * slopes · J − curvature |J|² / 2.
   */
  expand({ i, j }: Link, curvature: Float64Array, slopes: readonly Float64Array[]): void {
    const { signal, sums } = this;
    const { rows, parts, diagonal } = this.fit;
    for (const values of [curvature, ...slopes]) values.fill(0);
    for (const [own, other, turn] of [
      [i, j, 1],
      [j, i, -1],
    ]) {
      const [precision] = diagonal[own].mean;
      for (let part = 0; part < parts; part++) {
        const [values, rest, partner] = [signal[own][part], sums[own][part], signal[other][part]];
        const [along, across] = slopes;
        const crossed = signal[other][1 - part];
        const crossSign = part === 0 ? -turn : turn;
        for (let t = 0; t < rows; t++) {
          const weight = parts / 2 / precision[t];
          const error = weight * (precision[t] * values[t] + rest[t]);
          curvature[t] += weight * partner[t] * partner[t];
          along[t] -= error * partner[t];
          if (parts > 1) across[t] -= crossSign * error * crossed[t];
        }
      }
    }
  }
}
