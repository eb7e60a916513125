import { sum } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { chooseOutline } from "./choose.js";
import { criterion, type Rival, type Rules } from "./criterion.js";
import { Outline } from "./outline.js";
import { evened, measureNoise, plus } from "./rows.js";
import { isSloped, type Signal } from "./signal.js";
import { abruptness, gapAt } from "./steps.js";

const HIGHEST_DEGREE = 4;
/** A curve is chosen on the means of this many blocks, and then fitted to every row. */
const BLOCKS = 48;
/** A logistic that rises within a shorter share of its stretch than about 1/6 is a step. */
const STEEPEST = 24;
/** Steps are ranked on this many rows a side, since long lines along a curve misstate them. */
const GAP_ROWS = 20;

/** Maps the share of the way through a stretch to the variable of a polynomial. */
interface Warp {
  readonly at: (share: number) => number;
  /** The parameters that were searched for. */
  readonly terms: number;
}

/** Polynomials in these are close to roots, logarithms, exponentials and S-shaped growth. */
const WARPS: Warp[] = [
  { at: (share) => share, terms: 0 },
  { at: Math.sqrt, terms: 1 },
  { at: (share) => Math.log(share + 0.01), terms: 1 },
  ...[-8, -4, 4, 8].map((rate) => ({ at: (share: number) => Math.exp(rate * share), terms: 1 })),
  ...[STEEPEST / 3, STEEPEST / 2, STEEPEST].flatMap((rate) =>
    [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8].map((middle) => ({
      at: (share: number) => 1 / (1 + Math.exp(rate * (middle - share))),
      terms: 2,
    })),
  ),
];

/** Room for two polynomials' values, which the trials of many warps share. */
type Scratch = readonly [Float64Array, Float64Array];

/**
 * Takes polynomials in `x` of rising degree out of `residuals`, by the three-term recurrence of
 * orthogonal polynomials. Returns the squared error that is left after each degree.
 */
function removePolynomials(
  residuals: Float64Array,
  x: Float64Array,
  weights: Float64Array | undefined,
  highest: number,
  [lower, current]: Scratch = [new Float64Array(x.length), new Float64Array(x.length)],
): number[] {
  const errors: number[] = [];
  // Each pass takes out one polynomial, and measures the next. The first makes the constant.
  let coefficient = 0;
  let shift = 0;
  let ratio = 0;
  for (let degree = -1, lowerNorm = 1; degree <= highest; degree++) {
    let norm = Number.MIN_VALUE;
    let moment = 0;
    let product = 0;
    let error = 0;
    for (let i = 0; i < x.length; i++) {
      const height = degree < 0 ? 0 : current[i];
      const next = degree < 0 ? 1 : (x[i] - shift) * height - ratio * lower[i];
      const residual = (residuals[i] -= coefficient * height);
      const weight = weights ? weights[i] : 1;
      lower[i] = height;
      current[i] = next;
      error += weight * residual * residual;
      norm += weight * next * next;
      moment += weight * next * next * x[i];
      product += weight * next * residual;
    }
    if (degree >= 0) errors.push(error);
    coefficient = product / norm;
    shift = moment / norm;
    ratio = norm / lowerNorm;
    lowerNorm = norm;
  }
  return errors;
}

interface Curve extends Rival {
  readonly residuals: Float64Array;
}

/** The smooth curve that `score` prefers, if it may score under `toBeat`. */
function bestCurve(
  signal: Signal,
  score: (rival: Rival) => number,
  toBeat: number,
  warps = WARPS,
): Curve | undefined {
  const { values, positions, weights, resolution, rows } = signal;
  const shareOf = (position: number): number =>
    Math.max(0, position - positions[0]) / (positions[rows - 1] - positions[0]);
  const count = Math.min(rows, BLOCKS);
  // Roots and logarithms turn fastest at the start, so the blocks are shortest there.
  const edge = (block: number): number =>
    block + Math.floor((rows - count) * (block / count) ** 1.5);
  const room = new Float64Array(7 * count);
  const [shares, levels, blockWeights, rest, warped, lower, current] = [0, 1, 2, 3, 4, 5, 6].map(
    (part) => room.subarray(part * count, (part + 1) * count),
  );
  let within = rows * resolution;
  for (let i = 0; i < count; i++) {
    const { centre, level, weight, error } = signal.line(edge(i), edge(i + 1), 0);
    shares[i] = shareOf(centre);
    levels[i] = level;
    blockWeights[i] = weight;
    within += error;
  }

  let best = { warp: WARPS[0], degree: 1, score: toBeat };
  const highest = Math.min(HIGHEST_DEGREE, Math.floor(rows / 8) + 1);
  for (const warp of warps) {
    rest.set(levels);
    for (let i = 0; i < count; i++) warped[i] = warp.at(shares[i]);
    const errors = removePolynomials(rest, warped, blockWeights, highest, [lower, current]);
    // A straight line is among the rivals already.
    for (let degree = warp.terms > 0 ? 1 : 2; degree <= highest; degree++) {
      const variance = (errors[degree] + within) / rows;
      const own = score({ variance, changes: 0, terms: degree + warp.terms });
      if (own < best.score) best = { warp, degree, score: own };
    }
  }
  if (best.score === toBeat) return undefined;
  const { warp, degree } = best;
  const residuals = values.slice();
  const x = positions.map((position) => warp.at(shareOf(position)));
  const error = removePolynomials(residuals, x, weights, degree)[degree];
  // A person takes a turn for a change sooner than a bow, and any turn but a plain polynomial's.
  const turns = detour(values, residuals) > 1 + TUNING.leastDetour;
  if (turns && warp.terms > 0) return bestCurve(signal, score, toBeat, [WARPS[0]]);
  const terms = degree + warp.terms + Number(turns);
  return { residuals, variance: error / rows + resolution, changes: 0, terms };
}

/** How much further the curve travels than from its one end to the other. */
function detour(values: Float64Array, residuals: Float64Array): number {
  const height = (row: number): number => values[row] - residuals[row];
  let travelled = 0;
  for (let row = 1; row < values.length; row++)
    travelled += Math.abs(height(row) - height(row - 1));
  return travelled / Math.abs(height(values.length - 1) - height(0));
}

/** An account of a stretch by lines and curves. */
interface Account extends Rival {
  readonly curves: readonly { start: number; residuals: Float64Array }[];
}

/**
 * The best curve for the rows `[start, end)`, and by how much it loses to the better of `rival` and
 * the finest lines that pay. Undefined where no curve comes close.
 */
function contendingCurve(
  whole: Signal,
  start: number,
  end: number,
  rival: Account,
  rules: Rules,
): { curve: Curve; loss: number } | undefined {
  const signal = whole.slice(start, end);
  const score = (each: Rival): number => criterion(each, signal.rows, 0, rules);
  const curve = bestCurve(
    signal,
    score,
    score(rival) + (rival.changes > 0 ? TUNING.closeCurveLoss : 0),
  );
  if (!curve) return undefined;
  const loss = score(curve) - score(rival);
  if (curve.variance < TUNING.exactCurveShare * signal.variance) return { curve, loss };
  // Noise that drifts can be smoothed into any shape, so it speaks for no curve.
  const { autocorrelation } = measureNoise(evened(curve.residuals, signal.weights));
  if (autocorrelation > TUNING.curveAutocorrelation) return undefined;
  // Curves that it beat have already beaten the lines.
  if (rival.curves.length > 0) return { curve, loss };
  const fine = chooseOutline(signal, curve.variance, TUNING.curveRowShare * signal.rows, rules);
  return { curve, loss: Math.max(loss, fine.score(curve) - fine.score(fine.outline)) };
}

/**
 * The best account of the segments from `first` to `last`: one curve, or else their lines, or those
 * of the two sides of the largest of `steps`. A curve never ends at a bend, since a series that has
 * one bend would have others smoothed away.
 */
function bestAccount(
  outline: Outline,
  first: number,
  last: number,
  steps: readonly number[],
  leads: Map<number, number>,
  rules: Rules,
): Account {
  const { signal, changePoints, lines } = outline;
  const [start, end] = [changePoints[first - 1] ?? 0, changePoints[last] ?? signal.rows];
  const own = lines.slice(first, last + 1);
  let parts: Account = {
    variance: sum(own.map(({ error }) => error)) / (end - start) + signal.resolution,
    changes: last - first,
    terms: own.filter(isSloped).length,
    curves: [],
  };
  if (parts.changes + parts.terms === 0) return parts;
  const step = steps.find((each) => first <= each && each < last);
  if (step !== undefined) {
    const left = bestAccount(outline, first, step, steps, leads, rules);
    const right = bestAccount(outline, step + 1, last, steps, leads, rules);
    const share = (changePoints[step] - start) / (end - start);
    parts = {
      variance: share * left.variance + (1 - share) * right.variance,
      changes: left.changes + 1 + right.changes,
      terms: left.terms + right.terms,
      curves: [...left.curves, ...right.curves],
    };
  }
  const { curve, loss = Infinity } = contendingCurve(signal, start, end, parts, rules) ?? {};
  if (curve && loss < (parts.changes > 0 ? TUNING.curveAllowance : 0))
    return { ...curve, curves: [{ start, residuals: curve.residuals }] };
  for (const index of changePoints.slice(first, last)) {
    leads.set(index, Math.min(leads.get(index) ?? Infinity, loss));
  }
  return parts;
}

export interface Smoothed {
  readonly outline: Outline;
  readonly curvature?: Float64Array;
  /** Those of its lines and curves together. */
  readonly terms: number;
  /** For each change, by how much it beat the closest curve across it. */
  readonly leads: ReadonlyMap<number, number>;
}

/**
 * Lets smooth curves compete with the outline's lines. Where one wins, the changes within it go,
 * and its `curvature` is taken out of the signal.
 */
export function smoothOut(
  outline: Outline,
  rules: Rules,
  isFirm: (index: number) => boolean = () => true,
  frequent?: ReadonlySet<number>,
): Smoothed {
  const { signal, changePoints, slopePrice } = outline;
  const leads = new Map<number, number>();
  if (outline.changes > TUNING.mostCurveChanges || frequent?.size)
    return { outline, leads, terms: outline.terms };
  const gaps = changePoints.map((_, i) => gapAt(outline, i, GAP_ROWS));
  const steps = [...gaps.keys()]
    .filter((i) => isFirm(changePoints[i]) && abruptness(outline, i) > TUNING.leastStep)
    .sort((a, b) => gaps[b] - gaps[a]);
  const { curves, terms } = bestAccount(outline, 0, outline.changes, steps, leads, rules);
  if (curves.length === 0) return { outline, leads, terms: outline.terms };
  const { positions } = signal;
  const values = signal.values.slice();
  let kept = changePoints;
  for (const { start, residuals } of curves) {
    const end = start + residuals.length;
    // The chord takes the curve's place, so that a step at either end keeps its size.
    const first = values[start] - residuals[0];
    const slope =
      (values[end - 1] - residuals[end - 1 - start] - first) /
      (positions[end - 1] - positions[start]);
    for (let row = start; row < end; row++) {
      values[row] = first + slope * (positions[row] - positions[start]) + residuals[row - start];
    }
    kept = kept.filter((index) => index <= start || index >= end);
  }
  // What is smooth in a curve's residuals is its own misfit, and so limits what else can be seen.
  const misfits = curves.map(({ residuals }) => {
    const { variance, autocorrelation } = measureNoise(residuals);
    return autocorrelation > TUNING.curveAutocorrelation ? variance : 0;
  });
  const resolution = signal.resolution + Math.max(...misfits);
  return {
    outline: new Outline(signal.with({ values, resolution }), kept, slopePrice),
    leads,
    terms,
    curvature: plus(signal.values, values, -1),
  };
}
