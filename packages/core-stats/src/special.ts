/** Below this, the recurrences shift the argument up to where the asymptotic series are exact. */
const ASYMPTOTIC_FROM = 15;
const TINY = 1e-300;
const MOST_TERMS = 100_000;

function polynomial(x: number, coefficients: readonly number[]): number {
  let sum = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) sum = sum * x + coefficients[i];
  return sum;
}

const STIRLING_TERMS = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];
const DIGAMMA_TERMS = [0, 1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132];

/** ln Γ(x), for x > 0. */
export function logGamma(x: number): number {
  let shifted = x;
  let product = 1;
  for (; shifted < ASYMPTOTIC_FROM && shifted > 0; shifted++) product *= shifted;
  const series = polynomial(1 / (shifted * shifted), STIRLING_TERMS) / shifted;
  const leading = (shifted - 0.5) * Math.log(shifted) - shifted + 0.5 * Math.log(2 * Math.PI);
  return leading + series - Math.log(product);
}

/** The derivative of ln Γ(x), for x > 0. */
export function digamma(x: number): number {
  let shifted = x;
  let sum = 0;
  for (; shifted < ASYMPTOTIC_FROM && shifted > 0; shifted++) sum += 1 / shifted;
  const series = polynomial(1 / (shifted * shifted), DIGAMMA_TERMS);
  return Math.log(shifted) - 0.5 / shifted - series - sum;
}

export function logBeta(a: number, b: number): number {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** The sigmoid 1 / (1 + e⁻ˣ): the probability that has these log odds. */
export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** ln(eᵃ + eᵇ), without overflow. */
export function logAddExp(a: number, b: number): number {
  const larger = Math.max(a, b);
  const gap = Math.abs(a - b);
  // Beyond 37 the smaller term is lost in rounding. The gap is NaN where both are −Infinity.
  return gap < 37 ? larger + Math.log1p(Math.exp(-gap)) : larger;
}

/** ln Σ exp(value), without overflow. */
export function logSumExp(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  if (!Number.isFinite(largest)) return largest;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.exp(values[i] - largest);
  return largest + Math.log(sum);
}

/** first + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method. */
function continuedFraction(
  first: number,
  numerator: (term: number) => number,
  denominator: (term: number) => number,
): number {
  let value = first || TINY;
  let upper = value;
  let lower = 0;
  for (let term = 1; term < MOST_TERMS; term++) {
    const above = numerator(term);
    const below = denominator(term);
    lower = 1 / (below + above * lower || TINY);
    upper = below + above / upper || TINY;
    value *= upper * lower;
    if (!(Math.abs(upper * lower - 1) > 1e-15)) break;
  }
  return value;
}

/** ln Q(shape, x): the log of the chance that a gamma variable of scale 1 exceeds x. */
export function logUpperGamma(shape: number, x: number): number {
  if (x <= 0) return 0;
  if (x === Infinity) return -Infinity;
  const logFront = shape * Math.log(x) - x - logGamma(shape);
  if (x >= shape + 1) {
    const fraction = continuedFraction(
      x + 1 - shape,
      (term) => term * (shape - term),
      (term) => x + 2 * term + 1 - shape,
    );
    return logFront - Math.log(fraction);
  }
  let term = 1 / shape;
  let sum = term;
  for (let k = 1; term > sum * 1e-17; k++) {
    term *= x / (shape + k);
    sum += term;
  }
  return Math.log1p(-Math.min(1, sum * Math.exp(logFront)));
}

/** I(x; a, b): the chance that a beta variable is at most x. */
export function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBetaBelowMean(1 - x, b, a);
  return incompleteBetaBelowMean(x, a, b);
}

function incompleteBetaBelowMean(x: number, a: number, b: number): number {
  function numerator(term: number): number {
    const m = term >> 1;
    const factor = term % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    return (factor * x) / ((a + term - 1) * (a + term));
  }
  const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta(a, b)) / a;
  return front / continuedFraction(1, numerator, () => 1);
}
