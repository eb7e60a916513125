// Minimises ½ Σ w(y − f)² + λ‖Df‖₁, where D takes third differences, through its dual: the ν with
// |ν| ≤ λ that minimises ½‖W^(−1/2)Dᵀν − W^(1/2)y‖², for which f = y − W⁻¹Dᵀν. The interior point
// method is that of Kim, Koh, Boyd and Gorinevsky, "l1 trend filtering". Its normal equations have
// a condition number near n⁶, so each step is solved as a banded least-squares problem instead.

/** One row of D. */
const STENCIL = [-1, 3, -3, 1];
const WIDTH = STENCIL.length;
const MOST_STEPS = 80;
/** The mean product of a bound's slack and its multiplier at which to stop. */
const GAP = 1e-11;

/** A banded least-squares problem, kept triangular by Givens rotations as rows arrive in order. */
class BandedLeastSquares {
  readonly row = new Float64Array(WIDTH);
  private readonly triangle: Float64Array;
  private readonly targets: Float64Array;

  constructor(size: number) {
    this.triangle = new Float64Array(size * WIDTH);
    this.targets = new Float64Array(size);
  }

  /** Adds `row`, whose first entry is in column `first`. No earlier row may reach beyond `last`. */
  add(first: number, last: number, target: number): void {
    const { row, triangle, targets } = this;
    for (let column = first, rest = target; column <= last; column++) {
      const lead = row[column - first];
      if (lead === 0) continue;
      const at = column * WIDTH;
      const length = Math.sqrt(triangle[at] * triangle[at] + lead * lead);
      const cos = triangle[at] / length;
      const sin = lead / length;
      triangle[at] = length;
      for (let k = 1; column + k <= last; k++) {
        const held = triangle[at + k];
        triangle[at + k] = cos * held + sin * row[column - first + k];
        row[column - first + k] = cos * row[column - first + k] - sin * held;
      }
      const held = targets[column];
      targets[column] = cos * held + sin * rest;
      rest = cos * rest - sin * held;
    }
  }

  solve(): Float64Array {
    const { triangle, targets } = this;
    for (let i = targets.length - 1; i >= 0; i--) {
      for (let k = 1; k < WIDTH && i + k < targets.length; k++) {
        targets[i] -= triangle[i * WIDTH + k] * targets[i + k];
      }
      targets[i] /= triangle[i * WIDTH];
    }
    return targets;
  }
}

/** The step s that minimises ‖W^(−1/2)Dᵀs − W^(1/2)f‖² + Σ (curvature·s² − 2·pull·s). */
function dualStep(
  fit: Float64Array,
  roots: Float64Array,
  curvatures?: Float64Array,
  pulls?: Float64Array,
): Float64Array {
  const size = fit.length - WIDTH + 1;
  const system = new BandedLeastSquares(size);
  for (let t = 0; t < fit.length; t++) {
    const [first, last] = [Math.max(0, t - WIDTH + 1), Math.min(size - 1, t)];
    for (let i = first; i <= last; i++) system.row[i - first] = STENCIL[t - i] / roots[t];
    system.add(first, last, roots[t] * fit[t]);
    if (!curvatures || !pulls || t >= size) continue;
    const root = Math.sqrt(curvatures[t]);
    system.row[0] = root;
    system.add(t, t, pulls[t] / root);
  }
  return system.solve();
}

function moveFit(
  fit: Float64Array,
  weights: Float64Array,
  step: Float64Array,
  share: number,
): void {
  for (let t = 0; t < fit.length; t++) {
    let change = 0;
    for (let k = 0; k < WIDTH; k++) {
      if (t >= k && t - k < step.length) change += STENCIL[k] * step[t - k];
    }
    fit[t] -= (share * change) / weights[t];
  }
}

/** The least penalty at which the trend is one parabola. */
export function flatteningPenalty(values: Float64Array, weights: Float64Array): number {
  const dual = dualStep(values, weights.map(Math.sqrt));
  return dual.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
}

export interface Trend {
  readonly fit: Float64Array;
  readonly knots: number;
  /** ‖Df‖₁. */
  readonly roughness: number;
}

/** For at least four values, with positive weights. */
export function filterTrend(values: Float64Array, weights: Float64Array, penalty: number): Trend {
  const size = values.length - WIDTH + 1;
  const roots = weights.map(Math.sqrt);
  const fit = values.slice();
  // Entries 2i and 2i + 1 belong to the upper and the lower bound of ν[i].
  const slacks = new Float64Array(2 * size).fill(penalty);
  const multipliers = new Float64Array(2 * size).fill(1 / penalty);
  const moves = new Float64Array(2 * size);
  const [curvatures, pulls] = [new Float64Array(size), new Float64Array(size)];
  for (let round = 0, gap = 1, share = 1; round < MOST_STEPS && gap > GAP; round++) {
    // After a short step, aim nearer the central path.
    const aim = gap * Math.max(0.05, 0.5 * (1 - share) ** 2);
    for (let i = 0; i < size; i++) {
      const [upper, lower] = [slacks[2 * i], slacks[2 * i + 1]];
      curvatures[i] = multipliers[2 * i] / upper + multipliers[2 * i + 1] / lower;
      pulls[i] = aim / lower - aim / upper;
    }
    const step = dualStep(fit, roots, curvatures, pulls);
    share = 1;
    for (let j = 0; j < 2 * size; j++) {
      const slackMove = j & 1 ? step[j >> 1] : -step[j >> 1];
      moves[j] = (aim - multipliers[j] * slackMove) / slacks[j] - multipliers[j];
      if (slackMove < 0) share = Math.min(share, (-0.99 * slacks[j]) / slackMove);
      if (moves[j] < 0) share = Math.min(share, (-0.99 * multipliers[j]) / moves[j]);
    }
    moveFit(fit, weights, step, share);
    gap = 0;
    for (let j = 0; j < 2 * size; j++) {
      slacks[j] += j & 1 ? share * step[j >> 1] : -share * step[j >> 1];
      multipliers[j] += share * moves[j];
      gap += (slacks[j] * multipliers[j]) / (2 * size);
    }
  }
  // At the optimum the multipliers are the third differences, without the rounding of the fit.
  const knots = multipliers.filter((multiplier, j) => multiplier * penalty > slacks[j] / penalty);
  return { fit, knots: knots.length, roughness: knots.reduce((sum, knot) => sum + knot, 0) };
}
