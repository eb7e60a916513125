import { dropWeakest, sum, type CredibleSet } from "@breakline/core-stats/internal";
import type { EffectPosterior, Fit } from "./ascent.js";
import { segmentVariances } from "./segments.js";

/** An effect with no change to explain spreads its probability over much of the series. */
export function isDiffuse({ set }: EffectPosterior, counts: Float64Array): boolean {
  const used = counts.reduce((cells, count) => cells + Math.sign(count), 0);
  return set.size > Math.max(1, used / 4);
}

function sharedCells(first: CredibleSet, second: CredibleSet): number {
  let shared = 0;
  for (const [low, high] of first.spans) {
    for (const [otherLow, otherHigh] of second.spans) {
      shared += Math.max(0, Math.min(high, otherHigh) - Math.max(low, otherLow) + 1);
    }
  }
  return shared;
}

/** The effects that locate a change, in rising order. Of two that share one, the sharper stays. */
export function sharpEffects({ posteriors }: Fit, counts: Float64Array): EffectPosterior[] {
  const first = counts.findIndex((count) => count > 0);
  const sharp = posteriors.filter(
    (effect) => !isDiffuse(effect, counts) && effect.set.mode > first,
  );
  const kept: EffectPosterior[] = [];
  for (const effect of sharp.sort((a, b) => a.set.size - b.set.size)) {
    const repeats = ({ set }: EffectPosterior): boolean =>
      set.mode === effect.set.mode || 2 * sharedCells(set, effect.set) >= set.size;
    if (!kept.some(repeats)) kept.push(effect);
  }
  return kept.sort((a, b) => a.set.mode - b.set.mode);
}

/** With ln n, this is a little above the 95% point of the largest likelihood ratio in noise. */
const RATIO_MARGIN = 6;

/** Sharpness alone passes over one series of noise in twenty, so segments must also differ. */
export function supportedEffects(
  effects: readonly EffectPosterior[],
  squares: Float64Array,
  counts: Float64Array,
): EffectPosterior[] {
  const { cost } = segmentVariances(squares, counts);
  const kept = dropWeakest(
    effects.map(({ set }) => set.mode),
    counts.length,
    (start, split, end) => cost(start, end) - cost(start, split) - cost(split, end),
    Math.log(1 + sum(counts)) + RATIO_MARGIN,
  );
  return effects.filter(({ set }) => kept.includes(set.mode));
}

/** The probability that at least one of the effects starts at each cell. */
export function anyEffectAt(effects: readonly EffectPosterior[], cells: number): Float64Array {
  const any = new Float64Array(cells);
  for (const { probabilities } of effects) {
    for (let cell = 1; cell < cells; cell++) any[cell] += (1 - any[cell]) * probabilities[cell];
  }
  return any;
}
