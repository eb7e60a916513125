import { dot, multiplyVector, type Matrix } from "./matrix.js";

/** Of a positive semi-definite matrix, by power iteration: from below, to about six digits. */
export function largestEigenvalue(matrix: Matrix, mostRounds = 500): number {
  // An irregular start is not orthogonal to the leading vector of a structured matrix.
  let vector: Float64Array = new Float64Array(matrix.rows).map((_, j) => 1.5 + Math.sin(1 + j * j));
  let estimate = 0;
  for (let round = 0; round < mostRounds; round++) {
    const image = multiplyVector(matrix, vector);
    const length = Math.sqrt(dot(image, image));
    if (length === 0 || (round > 1 && length - estimate <= 1e-8 * length)) return length;
    estimate = length;
    vector = image.map((value) => value / length);
  }
  return estimate;
}
