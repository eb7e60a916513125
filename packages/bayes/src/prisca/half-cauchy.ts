/** The scale of the half-Cauchy prior on the factor of the sd, squared. */
const SQUARED_SCALE = 25 ** 2;
const LOG_CONSTANT = Math.log((2 * Math.sqrt(SQUARED_SCALE)) / Math.PI);

/** The square of the posterior mode of the sd's factor, from `count` values with these squares. */
export function modalVariance(count: number, squares: number): number {
  const linear = squares - count * SQUARED_SCALE;
  const constant = squares * SQUARED_SCALE;
  const root = Math.sqrt(linear * linear + 4 * (count + 2) * constant);
  // Each form of the quadratic's root is free of cancellation on its own side.
  return linear > 0 ? (linear + root) / (2 * (count + 2)) : (2 * constant) / (root - linear);
}

/** Laplace's approximation to the log evidence, about that mode. */
export function halfCauchyEvidence(count: number, squares: number, variance: number): number {
  const spread = SQUARED_SCALE + variance;
  const curvature =
    (3 * squares) / variance ** 2 -
    count / variance +
    (2 * (SQUARED_SCALE - variance)) / spread ** 2;
  const fit = -squares / (2 * variance) - (count / 2) * Math.log(variance);
  return LOG_CONSTANT + fit + 0.5 * Math.log((2 * Math.PI) / (curvature * spread * spread));
}
