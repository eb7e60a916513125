import { incompleteBeta, logUpperGamma } from "./special.js";

/** The x > 0 at which a falling function reaches `target`, by bisection. */
function invertFalling(falling: (x: number) => number, target: number): number {
  let low = 0;
  let high = 1;
  while (falling(high) > target && high < 1e300) [low, high] = [high, 2 * high];
  for (let step = 0; step < 200 && high - low > 1e-15 * high; step++) {
    const middle = (low + high) / 2;
    if (falling(middle) > target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** ln P(Z > z), accurate far into the tail. */
export function logNormalTail(z: number): number {
  const logHalf = logUpperGamma(0.5, 0.5 * z * z) - Math.LN2;
  return z >= 0 ? logHalf : Math.log1p(-Math.exp(logHalf));
}

/**
 * P(Z ≤ z).
 *
 * @example
 * normalCdf(1.96).toFixed(3); // => 0.975
 */
export function normalCdf(z: number): number {
  return Math.exp(logNormalTail(-z));
}

/**
 * The z with P(Z ≤ z) = `probability`, by Newton's method on the log of the tail.
 *
 * @example
 * normalQuantile(0.975).toFixed(2); // => 1.96
 */
export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability <= 0) return -Infinity;
  const target = Math.log(probability);
  let z = Math.sqrt(-2 * (target + Math.LN2));
  for (let step = 0; step < 50; step++) {
    const logTail = logNormalTail(z);
    const hazard = Math.exp(-0.5 * z * z - logTail) / Math.sqrt(2 * Math.PI);
    const move = (logTail - target) / hazard;
    z += move;
    if (!(Math.abs(move) > 1e-9)) break;
  }
  return -z;
}

/**
 * P(χ² > x).
 *
 * @example
 * chiSquaredTail(3.841, 1).toFixed(3); // => 0.050
 */
export function chiSquaredTail(x: number, degrees: number): number {
  return Math.exp(logUpperGamma(degrees / 2, x / 2));
}

/** The x with P(χ² > x) = `tail`. */
export function chiSquaredUpperQuantile(tail: number, degrees: number): number {
  return invertFalling((x) => logUpperGamma(degrees / 2, x / 2), Math.log(tail));
}

/**
 * P(T > t) for Student's t. It is one-sided.
 *
 * @example
 * studentTail(2.228, 10).toFixed(3); // => 0.025
 */
export function studentTail(t: number, degrees: number): number {
  const half = 0.5 * incompleteBeta(degrees / (degrees + t * t), degrees / 2, 0.5);
  return t >= 0 ? half : 1 - half;
}

/** The t with P(T > t) = `tail`. */
export function studentUpperQuantile(tail: number, degrees: number): number {
  if (tail > 0.5) return -studentUpperQuantile(1 - tail, degrees);
  return invertFalling((t) => studentTail(t, degrees), tail);
}

/** P(F > x) for the F distribution. */
export function fisherTail(x: number, numerator: number, denominator: number): number {
  const share = denominator / (denominator + numerator * Math.max(0, x));
  return incompleteBeta(share, denominator / 2, numerator / 2);
}
