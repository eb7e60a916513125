import { median } from "@breakline/core-stats";
import { noiseBefore, type Fit } from "./contrast.js";
import { logKernel, settledResiduals, studentScale } from "./noise.js";
import { lengthOf, levelAt, SETTLED_RUNS, type Piece } from "./piece.js";

/** How many of the newest runs are searched for a step too young to have been proposed. */
const NEWEST_RUNS = 12;
/** How far a step may be moved at once. */
const REACH = 50;
/** A place stays a suspect while it is at least a twentieth as likely as the best. */
const SUSPECT = Math.log(20);
/** In scales of the noise. */
const STRAY = 2.5;
const STRAY_RUNS = 200;

/** Timings stray upwards, so a run between two levels is more likely of the lower. */
function shareOfStraysAbove({ values, pieces }: Fit, run: number, scale: number): number {
  const residuals = settledResiduals(values, pieces, run - STRAY_RUNS, run - 1);
  const strays = residuals.filter((residual) => Math.abs(residual) >= STRAY * scale);
  return (strays.filter((residual) => residual > 0).length + 0.5) / (strays.length + 1);
}

/** The likeliest first run of the later piece, and the range of those that are nearly as likely. */
export function locateStep(
  fit: Fit,
  earlier: Piece,
  later: Piece,
): { run: number; suspects: [first: number, last: number] } {
  const { values, shape } = fit;
  const { scale } = noiseBefore(fit, later.start);
  const own = settledResiduals(values, [later], later.start, later.start + REACH);
  const ownScale = own.length < 8 ? scale : studentScale(own, shape.tails);
  const laterScale = Math.abs(Math.log(ownScale / scale)) > Math.LN2 ? ownScale : scale;
  const upward = shareOfStraysAbove(fit, later.start, scale);
  function logDensity(run: number, piece: Piece, spread: number): number {
    const t = (values[run] - levelAt(piece, run)) / spread;
    const side = Math.abs(t) < STRAY ? 1 : 2 * (t > 0 ? upward : 1 - upward);
    return logKernel(t, shape.tails) + Math.log(side / spread);
  }

  const first = Math.max(
    earlier.start + Math.min(SETTLED_RUNS, lengthOf(earlier)),
    later.start - REACH,
  );
  const last = Math.min(later.end - 1, later.start + REACH);
  const likelihoods = [0];
  for (let run = first; run < last; run++) {
    const gain = logDensity(run, earlier, scale) - logDensity(run, later, laterScale);
    likelihoods.push(likelihoods[run - first] + gain);
  }
  const highest = Math.max(...likelihoods);
  const isSuspect = (likelihood: number): boolean => likelihood >= highest - SUSPECT;
  return {
    run: first + likelihoods.indexOf(highest),
    suspects: [
      first + likelihoods.findIndex(isSuspect),
      first + likelihoods.findLastIndex(isSuspect),
    ],
  };
}

/** The run from which the newest runs are best given a level of their own, if any. */
export function locateNewestStep(fit: Fit): number | undefined {
  const { values, pieces, shape } = fit;
  const piece = pieces[pieces.length - 1];
  const kept = pieces.length === 1 ? SETTLED_RUNS : 1;
  const first = Math.max(piece.start + kept, piece.end - NEWEST_RUNS);
  const { scale } = noiseBefore(fit, piece.end - 1);
  let best: { run?: number; gain: number } = { gain: 0 };
  for (let run = first; run < piece.end; run++) {
    const level = median(values.subarray(run));
    let gain = -Math.log(piece.end - run) / 2;
    for (let i = run; i < piece.end; i++) {
      gain += logKernel((values[i] - level) / scale, shape.tails);
      gain -= logKernel((values[i] - levelAt(piece, i)) / scale, shape.tails);
    }
    if (gain > best.gain) best = { run, gain };
  }
  return best.run;
}
