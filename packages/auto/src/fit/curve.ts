import { sum } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { criterion, type Rival, type Rules } from "./criterion.js";
import { heightAt, isSloped, LineSums } from "./line-sums.js";
import { chooseOutline, outlineAt, type Outline } from "./outline.js";
import { measureNoise, plus, sliceSignal } from "./signal.js";
import { abruptness } from "./steps.js";

const HIGHEST_DEGREE = 4;
/** A curve is chosen on the means of this many blocks, and then fitted to every row. */
const BLOCKS = 48;
/** More changes than this are no smooth curve, and not worth the time to try. */
const MOST_CHANGES = 12;
/** A logistic that rises within a shorter share of its stretch than about 1/6 is a step. */
const STEEPEST = 24;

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
      at: (share: number) => Math.tanh((rate * (share - middle)) / 2),
      terms: 2,
    })),
  ),
];

/**
 * Takes polynomials in `x` of rising degree out of `residuals`, by the three-term recurrence of
 * orthogonal polynomials. Returns the squared error that is left after each degree.
 */
function removePolynomials(
  residuals: Float64Array,
  x: Float64Array,
  weights: Float64Array,
  highest: number,
): number[] {
  let [lower, current] = [new Float64Array(x.length), new Float64Array(x.length).fill(1)];
  const errors: number[] = [];
  for (let degree = 0, lowerNorm = 1; degree <= highest; degree++) {
    let [norm, moment, product, error] = [Number.MIN_VALUE, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const weighted = weights[i] * current[i];
      norm += weighted * current[i];
      moment += weighted * current[i] * x[i];
      product += weighted * residuals[i];
    }
    const [coefficient, shift, ratio] = [product / norm, moment / norm, norm / lowerNorm];
    for (let i = 0; i < x.length; i++) {
      residuals[i] -= coefficient * current[i];
      error += weights[i] * residuals[i] * residuals[i];
      lower[i] = (x[i] - shift) * current[i] - ratio * lower[i];
    }
    errors.push(error);
    [lower, current, lowerNorm] = [current, lower, norm];
  }
  return errors;
}

interface Curve extends Rival {
  readonly residuals: Float64Array;
}

/** The smooth curve that `score` prefers for the rows `[start, end)`, if it may score under `toBeat`. */
function bestCurve(
  sums: LineSums,
  start: number,
  end: number,
  score: (rival: Rival) => number,
  toBeat: number,
  warps = WARPS,
): Curve | undefined {
  const { values, positions, weights, resolution } = sliceSignal(sums.signal, start, end);
  const rows = end - start;
  const shareOf = (position: number): number =>
    Math.max(0, position - positions[0]) / (positions[rows - 1] - positions[0]);
  const count = Math.min(rows, BLOCKS);
  // Roots and logarithms turn fastest at the start, so the blocks are shortest there.
  const edge = (block: number): number =>
    start + block + Math.floor((rows - count) * (block / count) ** 1.5);
  const blocks = Array.from({ length: count }, (_, i) => sums.line(edge(i), edge(i + 1), 0));
  const [shares, levels, blockWeights] = [
    Float64Array.from(blocks, ({ centre }) => shareOf(centre)),
    Float64Array.from(blocks, ({ level }) => level),
    Float64Array.from(blocks, ({ weight }) => weight),
  ];
  const within = blocks.reduce((total, { error }) => total + error, rows * resolution);

  let best = { warp: WARPS[0], degree: 1, score: toBeat };
  const highest = Math.min(HIGHEST_DEGREE, Math.floor(rows / 8) + 1);
  for (const warp of warps) {
    const errors = removePolynomials(levels.slice(), shares.map(warp.at), blockWeights, highest);
    for (let degree = 1; degree <= highest; degree++) {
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
  const turns = detour(values, residuals) > 1.1;
  if (turns && warp.terms > 0) return bestCurve(sums, start, end, score, toBeat, [WARPS[0]]);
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

/** A curve for the rows `[start, end)`, if it beats both `rival` and the finest lines that pay. */
function winningCurve(
  sums: LineSums,
  start: number,
  end: number,
  rival: Account,
  rules: Rules,
): Curve | undefined {
  const rows = end - start;
  const signal = sliceSignal(sums.signal, start, end);
  const unseen = (TUNING.exactCurveShare * sums.cost(start, end, Infinity)) / rows;
  const score = (each: Rival): number => criterion(each, rows, 0, rules);
  const curve = bestCurve(sums, start, end, score, score(rival));
  if (!curve || score(curve) >= score(rival)) return undefined;
  if (curve.variance < unseen) return curve;
  // Noise that drifts can be smoothed into any shape, so it speaks for no curve.
  const { autocorrelation } = measureNoise(curve.residuals, signal.weights);
  if (autocorrelation > TUNING.curveAutocorrelation) return undefined;
  // Curves that it beat have already beaten the lines.
  if (rival.curves.length > 0) return curve;
  const fine = chooseOutline(
    new LineSums(signal),
    curve.variance,
    TUNING.curveRowShare * rows,
    rules,
  );
  return fine.score(curve) < fine.score(fine.outline) ? curve : undefined;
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
  rules: Rules,
): Account {
  const { sums, changePoints, lines } = outline;
  const [start, end] = [changePoints[first - 1] ?? 0, changePoints[last] ?? sums.rows];
  const own = lines.slice(first, last + 1);
  let parts: Account = {
    variance: sum(own.map(({ error }) => error)) / (end - start) + sums.signal.resolution,
    changes: last - first,
    terms: own.filter(isSloped).length,
    curves: [],
  };
  if (parts.changes + parts.terms === 0) return parts;
  const step = steps.find((each) => first <= each && each < last);
  if (step !== undefined) {
    const left = bestAccount(outline, first, step, steps, rules);
    const right = bestAccount(outline, step + 1, last, steps, rules);
    const share = (changePoints[step] - start) / (end - start);
    parts = {
      variance: share * left.variance + (1 - share) * right.variance,
      changes: left.changes + 1 + right.changes,
      terms: left.terms + right.terms,
      curves: [...left.curves, ...right.curves],
    };
  }
  const curve = winningCurve(sums, start, end, parts, rules);
  return curve ? { ...curve, curves: [{ start, residuals: curve.residuals }] } : parts;
}

/**
 * Lets smooth curves compete with the outline's lines. Where one wins, the changes within it go,
 * and its `curvature` is taken out of the signal.
 */
export function smoothOut(
  outline: Outline,
  rules: Rules,
  isFirm: (change: number) => boolean = () => true,
): { outline: Outline; curvature?: Float64Array } {
  const { sums, changePoints, slopePrice } = outline;
  if (outline.changes > MOST_CHANGES) return { outline };
  const sizes = changePoints.map((_, i) => (isFirm(i) ? abruptness(outline, i) : 0));
  const steps = [...sizes.keys()]
    .filter((i) => sizes[i] > TUNING.leastStep)
    .sort((a, b) => sizes[b] - sizes[a]);
  const { curves } = bestAccount(outline, 0, outline.changes, steps, rules);
  if (curves.length === 0) return { outline };
  const { positions } = sums.signal;
  const values = sums.signal.values.slice();
  let kept = changePoints;
  for (const { start, residuals } of curves) {
    const end = start + residuals.length;
    const line = sums.line(start, end, 0);
    for (let row = start; row < end; row++) {
      values[row] = heightAt(line, positions[row]) + residuals[row - start];
    }
    kept = kept.filter((index) => index <= start || index >= end);
  }
  // What is smooth in a curve's residuals is its own misfit, and so limits what else can be seen.
  const misfits = curves.map(({ residuals }) => {
    const { variance, autocorrelation } = measureNoise(residuals);
    return autocorrelation > TUNING.curveAutocorrelation ? variance : 0;
  });
  const resolution = sums.signal.resolution + Math.max(...misfits);
  return {
    outline: outlineAt(new LineSums({ ...sums.signal, values, resolution }), kept, slopePrice),
    curvature: plus(sums.signal.values, values, -1),
  };
}
