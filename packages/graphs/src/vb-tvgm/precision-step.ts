import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/eigen.js";
import type { Fit, Precisions, Signal } from "./fit.js";

const kernel = defineKernel<Functions>(binary);

/** The cubed sizes of the rows between two reports of progress. */
const WORK_BETWEEN_REPORTS = 2e6;

/**
 * The Laplace approximation of each row's precision K, whose prior mean M comes from `fit` with
 * precision `coupling`. The mode solves K − wK⁻¹ = M − w xxᴴ, where w = parts / (2 coupling).
 * A complex matrix is held as [[Re, −Im], [Im, Re]].
 */
export function updatePrecisions(
  signal: Signal,
  { rows, parts, links, diagonal }: Fit,
  coupling: number,
  out: Precisions,
  progress: (fraction: number) => void,
): void {
  const width = signal.length;
  const size = parts * width;
  const stride = size + (size & 1);
  const weight = parts / (2 * coupling);
  const [real, imaginary, spreads] = [0, 1, 2].map(() => new Float64Array(width));
  const given = new Float64Array(stride * size);
  function setEntry(i: number, j: number, meanReal: number, meanImaginary: number): void {
    const even = meanReal - weight * (real[i] * real[j] + imaginary[i] * imaginary[j]);
    given[i * stride + j] = given[j * stride + i] = even;
    if (parts === 1) return;
    const odd = meanImaginary - weight * (imaginary[i] * real[j] - real[i] * imaginary[j]);
    given[(width + i) * stride + width + j] = given[(width + j) * stride + width + i] = even;
    given[(width + i) * stride + j] = given[j * stride + width + i] = odd;
    given[(width + j) * stride + i] = given[i * stride + width + j] = -odd;
  }
  const square = [Float64Array, stride * size] as const;
  const layout = { matrix: square, vectors: square, scratch: [Float64Array, 3 * stride] } as const;
  const rowsBetweenReports = Math.ceil(WORK_BETWEEN_REPORTS / (size ** 3 + 1000));

  kernel.run(layout, ({ positiveRoot }, { matrix, vectors, scratch }) => {
    const covariance = (cell: number): number => (matrix[cell] - given[cell]) / weight;
    for (let t = 0; t < rows; t++) {
      if (t % rowsBetweenReports === 0) progress(t / rows);
      for (let i = 0; i < width; i++) {
        real[i] = signal[i][0][t];
        if (parts > 1) imaginary[i] = signal[i][1][t];
        setEntry(i, i, diagonal[i].mean[0][t], 0);
      }
      for (const { i, j, on, mean } of links)
        setEntry(i, j, on[t] * mean[0][t], parts > 1 ? on[t] * mean[1][t] : 0);
      matrix.set(given);
      positiveRoot(
        size,
        8 * stride,
        matrix.byteOffset,
        weight,
        vectors.byteOffset,
        scratch.byteOffset,
      );
      for (let i = 0; i < width; i++) {
        spreads[i] = covariance(i * stride + i);
        out.diagonal[i].mean[0][t] = matrix[i * stride + i];
        out.diagonal[i].variance[t] = 1 / (coupling + (parts / 2) * spreads[i] ** 2);
      }
      for (let k = 0; k < links.length; k++) {
        const { i, j } = links[k];
        const { mean, variance } = out.links[k];
        const product = spreads[i] * spreads[j];
        mean[0][t] = matrix[i * stride + j];
        if (parts > 1) mean[1][t] = matrix[(width + i) * stride + j];
        variance[t] =
          1 / (2 * coupling + product + (parts > 1 ? product : covariance(i * stride + j) ** 2));
      }
    }
  });
}
