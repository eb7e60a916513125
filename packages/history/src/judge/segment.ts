import { testCreep, testStep, type Contrast, type Fit } from "./contrast.js";
import { locateNewestStep, locateStep } from "./locate.js";
import { fitNoiseShape } from "./noise.js";
import { fitPiece, type Piece } from "./piece.js";
import { proposePieces } from "./propose.js";

export interface Scope {
  /** The first run at which a step counts. The fewer that do, the less evidence one needs. */
  readonly first: number;
  /** The run at which a branch leaves its base: a place that was not searched for. */
  readonly fork?: number;
}

/** A step or a creep with a larger p-value is taken for noise. */
export const TENTATIVE = 0.1;
const MOST_ROUNDS = 4;
const MOST_NEWEST_STEPS = 3;

/**
 * Allows for the search over places, by Bonferroni's rule with weights of 1 / age, so that the
 * newest run needs the least evidence. Among older runs neighbours give nearly the same test, and
 * the factor stops growing at z², as for the maximum of a Brownian bridge.
 */
export function searchedPValue(
  { tail }: Contrast,
  run: number,
  runs: number,
  scope: Scope,
): number {
  if (run === scope.fork) return Math.min(1, tail * (run < runs - 1 ? 2 : 1));
  const places = run >= scope.first ? runs - Math.max(1, scope.first) : runs - 1;
  const harmonic = Math.log(places + 0.5) + 0.58;
  const zSquared = Math.max(4, -2 * Math.log(tail) - 4);
  return Math.min(1, tail * Math.max(1, harmonic) * Math.min(runs - run, zSquared));
}

/** A creep's two ends were searched for, among about ln n scales each. */
export function creepPValue({ tail }: Contrast, runs: number): number {
  return Math.min(1, tail * Math.log(runs) ** 2);
}

function refit(values: Float64Array, like: Piece, start: number, end: number): Piece {
  return fitPiece(values, start, end, like.slope !== 0);
}

function relocate(fit: Fit, fixed: number): Fit {
  const pieces = [...fit.pieces];
  for (let i = 1; i < pieces.length; i++) {
    const [earlier, later] = [pieces[i - 1], pieces[i]];
    if (later.start <= fixed) continue;
    const { run } = locateStep({ ...fit, pieces }, earlier, later);
    if (run === later.start) continue;
    pieces[i - 1] = refit(fit.values, earlier, earlier.start, run);
    pieces[i] = refit(fit.values, later, run, later.end);
  }
  return { ...fit, pieces };
}

/** Flattens the creeps and removes the steps that noise explains, the weakest step first. */
function prune(fit: Fit, scope: Scope): Fit {
  const { values } = fit;
  const pieces = fit.pieces.map((piece) =>
    piece.slope !== 0 && creepPValue(testCreep(fit, piece), values.length) > TENTATIVE
      ? fitPiece(values, piece.start, piece.end)
      : piece,
  );
  const pruned = { ...fit, pieces };
  function doubt(i: number): number {
    // Beside a creep, the end of a piece is a bend even where there is no step.
    if (i === 0 || pieces[i].slope !== 0 || pieces[i - 1].slope !== 0) return 0;
    if (pieces[i].start <= (scope.fork ?? 0)) return 0;
    const contrast = testStep(pruned, pieces[i - 1], pieces[i]);
    return searchedPValue(contrast, pieces[i].start, values.length, scope) + contrast.tail;
  }
  const doubts = pieces.map((_, i) => doubt(i));
  for (;;) {
    const weakest = doubts.reduce((worst, each, i) => (each > doubts[worst] ? i : worst), 0);
    if (doubts[weakest] <= TENTATIVE) return pruned;
    pieces.splice(weakest - 1, 2, fitPiece(values, pieces[weakest - 1].start, pieces[weakest].end));
    doubts.splice(weakest, 1);
    for (const i of [weakest - 1, weakest]) if (i < pieces.length) doubts[i] = doubt(i);
  }
}

/** Pruning changes the residuals, and so the noise by which the rest is judged. */
function settle(values: Float64Array, proposed: readonly Piece[], scope: Scope): Fit {
  const fixed = scope.fork ?? 0;
  let pieces = proposed;
  for (let round = 1; ; round++) {
    const fit = prune(
      relocate({ values, pieces, shape: fitNoiseShape(values, pieces) }, fixed),
      scope,
    );
    const isSame =
      fit.pieces.length === pieces.length &&
      fit.pieces.every(
        ({ start, slope }, i) => start === pieces[i].start && slope === pieces[i].slope,
      );
    if (isSame || round === MOST_ROUNDS) return fit;
    pieces = fit.pieces;
  }
}

function splitNewest(fit: Fit, scope: Scope): Fit | undefined {
  const { values } = fit;
  const run = locateNewestStep(fit);
  if (run === undefined) return undefined;
  const last = fit.pieces[fit.pieces.length - 1];
  const [earlier, later] = [refit(values, last, last.start, run), fitPiece(values, run, last.end)];
  const pieces = [...fit.pieces.slice(0, -1), earlier, later];
  const split = { values, pieces, shape: fitNoiseShape(values, pieces) };
  const pValue = searchedPValue(testStep(split, earlier, later), run, values.length, scope);
  return pValue <= TENTATIVE ? split : undefined;
}

/** The base is cut up by itself, so that a branch's runs cannot shift the blame onto it. */
function proposeAtFork(values: Float64Array, fork: number): Piece[] {
  const base = segment(values.subarray(0, fork), { first: 0 }).pieces;
  const branch = proposePieces(values.subarray(fork));
  return [...base, ...branch.map((at) => ({ ...at, start: at.start + fork, end: at.end + fork }))];
}

/** Cuts a history into the pieces that its own noise cannot explain. */
export function segment(values: Float64Array, scope: Scope): Fit {
  const proposed = scope.fork ? proposeAtFork(values, scope.fork) : proposePieces(values);
  let fit = settle(values, proposed, scope);
  for (let count = 0; count < MOST_NEWEST_STEPS; count++) {
    const split = splitNewest(fit, scope);
    if (!split) break;
    fit = split;
  }
  return fit;
}
