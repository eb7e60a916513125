import { mostMemory } from "../signal/rules.js";
import type { Residuals } from "./autoregression.js";

/** Noise that is predicted from the last residual and from a fading average of all earlier ones. */
export interface SlowWander {
  readonly variance: number;
  /** The variance of a long mean, times its length. */
  readonly longRunVariance: number;
}

/** Sums of products of each residual (y), the one before it (a) and the fading average (b). */
interface Products {
  readonly yy: number;
  readonly ya: number;
  readonly yb: number;
  readonly aa: number;
  readonly ab: number;
  readonly bb: number;
}

function sumProducts({ values, weights, segments, floor }: Residuals, fade: number): Products {
  const hidden = values.length * floor;
  let yy = hidden;
  let ya = 0;
  let yb = 0;
  let aa = hidden;
  let ab = hidden * (1 - fade);
  let bb = (hidden * (1 - fade)) / (1 + fade);
  for (const [start, end] of segments) {
    for (let row = start, a = 0, b = 0; row < end; row++) {
      const y = values[row];
      const weight = weights[row];
      yy += weight * y * y;
      ya += weight * y * a;
      yb += weight * y * b;
      aa += weight * a * a;
      ab += weight * a * b;
      bb += weight * b * b;
      a = y;
      b = fade * b + (1 - fade) * y;
    }
  }
  return { yy, ya, yb, aa, ab, bb };
}

/**
 * A wandering level under white noise has a low correlation at lag 1 and a long memory, which
 * AR(1) cannot have together. This ARMA(2, 1) model can; `fade` is its moving-average root.
 * Undefined where the average adds no memory.
 */
export function fitSlowWander(residuals: Residuals, fade: number): SlowWander | undefined {
  const rows = residuals.values.length;
  const limit = mostMemory(rows);
  if (fade >= limit) return undefined;
  const { yy, ya, yb, aa, ab, bb } = sumProducts(residuals, fade);
  const determinant = aa * bb - ab * ab;
  if (!(determinant > 1e-9 * aa * bb)) return undefined;
  let onLast = (ya * bb - yb * ab) / determinant;
  let onAverage = (yb * aa - ya * ab) / determinant;

  // The larger autoregressive root is at the limit where onLast + leverage · onAverage = limit.
  const leverage = (limit * (1 - fade)) / (limit - fade);
  if (onLast + leverage * onAverage > limit) {
    const along = bb - 2 * leverage * ab + leverage * leverage * aa;
    onAverage = (yb - leverage * ya - limit * (ab - leverage * aa)) / along;
    onLast = limit - leverage * onAverage;
  }
  if (!(onAverage > 0)) return undefined;
  const fitted = onLast * (onLast * aa + 2 * onAverage * ab) + onAverage * onAverage * bb;
  const error = yy - 2 * (onLast * ya + onAverage * yb) + fitted;
  const variance = Math.max(residuals.floor, error / rows);
  return { variance, longRunVariance: variance / (1 - onLast - onAverage) ** 2 };
}
