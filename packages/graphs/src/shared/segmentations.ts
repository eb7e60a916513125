import type { Random } from "@breakline/core-stats";

export interface RecursionSettings {
  /** The oldest start is forgotten once its share falls below this. Nothing is, where absent. */
  readonly negligible?: number;
  /** Called after each end, with the number of segments weighed so far. */
  readonly onEnd?: (end: number, segments: number) => void;
}

/** The distribution over all ways to cut `[0, count)`, each weighed by a product over its segments. */
export class Segmentations {
  readonly count: number;
  /** The log of the total weight. */
  readonly logTotal: number;
  /** For each end, the chance of each start given that a segment ends there; the last is end − 1. */
  readonly startShares: Float64Array[] = [new Float64Array(0)];

  constructor(
    count: number,
    logWeight: (start: number, end: number) => number,
    { negligible = 0, onEnd }: RecursionSettings = {},
  ) {
    this.count = count;
    const forward = new Float64Array(count + 1);
    for (let end = 1, first = 0, segments = 0; end <= count; end++) {
      const shares = new Float64Array(end - first);
      let largest = -Infinity;
      for (let start = first; start < end; start++) {
        const term =
          forward[start] > -Infinity ? forward[start] + logWeight(start, end) : -Infinity;
        shares[start - first] = term;
        if (term > largest) largest = term;
      }
      forward[end] = normalise(shares, largest);
      this.startShares.push(shares);
      for (let k = 0; k < shares.length && shares[k] < negligible; k++) first++;
      onEnd?.(end, (segments += shares.length));
    }
    this.logTotal = forward[count];
  }

  /** For each position from 0 to `count`, the chance that segments meet there. */
  boundaryProbabilities(): Float64Array {
    const chances = new Float64Array(this.count + 1).fill(1, this.count);
    for (let end = this.count; end > 0; end--) {
      const shares = this.startShares[end];
      const first = end - shares.length;
      for (let k = 0; k < shares.length; k++) chances[first + k] += chances[end] * shares[k];
    }
    return chances;
  }

  /** The change points of one draw, in rising order. */
  draw(random: Random): number[] {
    const starts: number[] = [];
    for (let end = this.count; end > 0; starts.push(end)) {
      const shares = this.startShares[end];
      end += random.categorical(shares) - shares.length;
    }
    return starts.reverse().slice(1);
  }
}

/** Turns log weights into shares, and returns the log of their sum. */
function normalise(terms: Float64Array, largest: number): number {
  if (largest === -Infinity) {
    terms.fill(0);
    return largest;
  }
  let total = 0;
  for (let k = 0; k < terms.length; k++) total += terms[k] = Math.exp(terms[k] - largest);
  for (let k = 0; k < terms.length; k++) terms[k] /= total;
  return largest + Math.log(total);
}
