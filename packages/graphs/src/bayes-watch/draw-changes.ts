import type { Random } from "@breakline/core-stats";
import { Segmentations } from "../shared/segmentations.js";
import { countOf, type Moments } from "./gaussian.js";
import { logLabelPrior, logLengthPrior, momentsBetween } from "./model.js";
import type { LengthPrior, WatchModel } from "./model.js";

/** The log prior and evidence of a regime over the batches `[start, end)`. */
export type RegimeWeight = (start: number, end: number) => number;

/** Up to this many batches, all changes are drawn at once; beyond, a window of them at a time. */
const MOST_DRAWN_AT_ONCE = 32;
const WINDOW = 10;

export function regimeWeight(
  { batches, concentration }: WatchModel,
  sums: readonly Moments[][],
  score: (moments: Moments) => number,
  lengths: LengthPrior,
): RegimeWeight {
  const moments = new Float64Array(sums[0][0].length);
  const counts = sums.map(() => 0);
  const inner = new Float64Array(batches.count).map((_, i) =>
    logLengthPrior(lengths, i + 1, false),
  );
  return (start, end) => {
    let total =
      end < batches.count ? inner[end - start - 1] : logLengthPrior(lengths, end - start, true);
    for (let component = 0; component < sums.length; component++) {
      counts[component] = countOf(sums[component][end]) - countOf(sums[component][start]);
      if (counts[component] > 0)
        total += score(momentsBetween(sums[component], start, end, moments));
    }
    return total + logLabelPrior(counts, concentration);
  };
}

/** Returns new changes, and sets `chances` to each batch's exact conditional probability of one. */
export function drawChanges(
  current: readonly number[],
  weight: RegimeWeight,
  chances: Float64Array,
  random: Random,
): number[] {
  const count = chances.length;
  const width = count <= MOST_DRAWN_AT_ONCE ? count : WINDOW;
  const drawn: number[] = [];
  for (
    let low = 1, high = width === count ? count : 2 + random.integer(width);
    low < count;
    high += width
  ) {
    const end = Math.min(high, count);
    const inside = Array.from({ length: end - low }, (_, i) => low + i);
    const nodes = [drawn.at(-1) ?? 0, ...inside, current.find((change) => change >= end) ?? count];
    const posterior = new Segmentations(nodes.length - 1, (from, to) =>
      weight(nodes[from], nodes[to]),
    );
    chances.set(posterior.boundaryProbabilities().subarray(1, -1), low);
    drawn.push(...posterior.draw(random).map((node) => nodes[node]));
    low = end;
  }
  return drawn;
}
