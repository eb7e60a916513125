import { invalidOption, type Context } from "@breakline/core";
import { zeros } from "@breakline/core-linalg/internal";
import { normalQuantile } from "@breakline/core-stats";
import type { Comparison, SpectrumPair } from "./comparison.js";
import { DTrace } from "./d-trace.js";
import type { SpectralSettings } from "./options.js";
import type { Spectrum } from "./periodogram.js";
import { imaginaryPart, realPart, scaleChannels, type RealForm } from "./real-form.js";

export interface SparseFit {
  /** On the pair's unit-diagonal scale. */
  readonly difference: RealForm;
  /** In null standard deviations, or in the spectrum's own units under the extended BIC. */
  readonly penalty: number;
}

const PATH_LENGTH = 20;

/** With fewer ordinates than columns the loss can fall without end, along dense directions. */
function mostCoordinates({ first, second }: SpectrumPair): number {
  const ordinates = Math.min(first.ordinates, second.ordinates);
  return ordinates < first.density.rows / 2 ? 4 * ordinates : Infinity;
}

/** The variance of the real or imaginary part of one entry of a smoothed periodogram. */
function entryVariance(spectrum: Spectrum, a: number, b: number, isImaginary: boolean): number {
  const { density, effectiveOrdinates } = spectrum;
  const square = realPart(density, a, b) ** 2 - imaginaryPart(density, a, b) ** 2;
  const powers = realPart(density, a, a) * realPart(density, b, b);
  return Math.max(1e-4, powers + (isImaginary ? -square : square)) / (2 * effectiveOrdinates);
}

function fitByNoise(pair: SpectrumPair, given: number | undefined, context: Context): SparseFit {
  const { first, second } = pair;
  const loss = new DTrace(first.density, second.density, mostCoordinates(pair));
  const noise = (a: number, b: number, isImaginary: boolean): number =>
    Math.sqrt(entryVariance(first, a, b, isImaginary) + entryVariance(second, a, b, isImaginary));
  let penalty = given ?? -1.25 * normalQuantile(0.025 / pair.scales.length ** 2);
  for (;;) {
    const difference = loss.solve((a, b, isImaginary) => penalty * noise(a, b, isImaginary));
    if (difference) return { difference, penalty };
    context.progress(0);
    context.warn(
      "penalty-raised",
      "The penalty was raised at some frequencies, where the difference is not sparse or the segments are short for this many columns. Only the strongest links are listed there.",
    );
    penalty = Math.max(1, 1.25 * penalty);
  }
}

/** The thesis's rule, which works in the data's own units. */
function fitByExtendedBic(pair: SpectrumPair, rows: number, context: Context): SparseFit {
  const { first, second, scales } = pair;
  if (scales.some((scale) => scale < 1e-30 || scale > 1e30)) {
    throw invalidOption("tuning", "ebic", "noise for data this far from unit size");
  }
  const [before, after] = [first, second].map(({ density }) => scaleChannels(density, scales));
  const loss = new DTrace(before, after, mostCoordinates(pair));
  const entryCost = Math.log(rows) + 2 * Math.log(2 * scales.length);
  let best = { difference: zeros(before.rows, before.rows), penalty: loss.largestPenalty };
  let leastScore = rows * loss.largestPenalty;
  for (let step = 0; step < PATH_LENGTH; step++) {
    context.progress(step / PATH_LENGTH);
    const penalty = 2 * loss.largestPenalty * 0.001 ** (step / (PATH_LENGTH - 1));
    if (penalty >= loss.largestPenalty) continue;
    const difference = loss.solve(() => penalty);
    if (!difference || loss.size * entryCost > leastScore) break;
    // At a non-zero solution the largest gradient equals the penalty.
    const score = rows * penalty + loss.size * entryCost;
    if (score < leastScore) [best, leastScore] = [{ difference, penalty }, score];
  }
  return { ...best, difference: scaleChannels(best.difference, scales) };
}

export function fitSparseDifference(
  pair: SpectrumPair,
  { rows }: Comparison,
  { tuning, penalty }: SpectralSettings,
  context: Context,
): SparseFit {
  if (tuning === "noise") return fitByNoise(pair, penalty, context);
  if (penalty !== undefined)
    throw invalidOption("penalty", penalty, "left out when `tuning` is ebic");
  return fitByExtendedBic(pair, Math.min(...rows), context);
}
