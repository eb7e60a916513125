import { requireWithin } from "@breakline/core/internal";

/** The log weight of giving the positions from `start` to `end` to a regime. */
export type SpanScore = (regime: number, start: number, end: number) => number;

const MOST_CELLS = 12_000_000;
/** A weight this far below the largest of its row, in logs, is taken as zero. */
const NEGLIGIBLE = -60;
const LEAST_PAIR = 1e-12;

/**
 * A chain of ordered boundaries on the positions 0 to `size`, with a full transition matrix for
 * each. Regime k runs from boundary k to boundary k + 1; the first and last are fixed at the ends.
 */
export class DenseChain {
  /** After `infer`: the distribution of each boundary, the fixed ones included. */
  readonly marginals: Float64Array[];
  private readonly size: number;
  /** Upper triangles: where a regime ends given its start, before and after the data. */
  private readonly priors: Float64Array[];
  private readonly posteriors: Float64Array[];

  constructor(size: number, boundaries: number) {
    const cells = ((size + 1) * (size + 2)) / 2;
    requireWithin(cells * boundaries, {
      subject: "A chain with full transition matrices",
      unit: "matrix entries",
      limit: MOST_CELLS,
      instead: "Lower `maxChanges`, or use the method tv-hmm with its default options.",
    });
    this.size = size;
    const uniform = new Float64Array(cells);
    for (let i = 0; i <= size; i++) {
      uniform.fill(1 / (size - i + 1), this.offset(i) + i, this.offset(i) + size + 1);
    }
    this.priors = Array.from({ length: boundaries }, () => uniform.slice());
    this.posteriors = this.priors.map(() => new Float64Array(cells));
    this.marginals = Array.from({ length: boundaries + 2 }, () => new Float64Array(size + 1));
  }

  /** Entry (i, j) of a triangle is at this plus j. */
  private offset(i: number): number {
    return i * this.size - (i * (i - 1)) / 2;
  }

  /** One step of the backward pass: fills the regime's posterior, and returns its messages. */
  private passBack(regime: number, score: SpanScore, later: Float64Array): Float64Array {
    const { size } = this;
    const [prior, posterior] = [this.priors[regime], this.posteriors[regime]];
    const messages = new Float64Array(size + 1);
    for (let i = 0; i <= (regime === 0 ? 0 : size); i++) {
      const row = this.offset(i);
      let largest = -Infinity;
      for (let j = i; j <= size; j++) {
        const weight = (posterior[row + j] = score(regime, i, j) + later[j]);
        if (weight > largest && prior[row + j] > 0) largest = weight;
      }
      let total = 0;
      for (let at = row + i; at <= row + size; at++) {
        const relative = Math.min(0, posterior[at] - largest);
        total += posterior[at] = relative > NEGLIGIBLE ? prior[at] * Math.exp(relative) : 0;
      }
      for (let at = row + i, scale = 1 / total; at <= row + size; at++) posterior[at] *= scale;
      messages[i] = largest + Math.log(total);
    }
    return messages;
  }

  /** Finds the posterior, and returns the log of the total weight of all placements. */
  infer(score: SpanScore): number {
    const { size, marginals } = this;
    const last = this.priors.length;
    let messages: Float64Array = marginals[0].map((_, i) => score(last, i, size));
    for (let regime = last - 1; regime >= 0; regime--) {
      messages = this.passBack(regime, score, messages);
    }
    marginals[0][0] = 1;
    for (let regime = 0; regime <= last; regime++) {
      const next = marginals[regime + 1].fill(0);
      this.forEachSpan(regime, (_, end, probability) => (next[end] += probability));
    }
    return messages[0];
  }

  /** Visits each span that the regime may cover, with its posterior probability. */
  forEachSpan(
    regime: number,
    visit: (start: number, end: number, probability: number) => void,
  ): void {
    const { size } = this;
    const posterior = this.posteriors.at(regime);
    this.marginals[regime].forEach((chance, start) => {
      if (chance < LEAST_PAIR) return;
      if (!posterior) return visit(start, size, chance);
      for (let end = start, row = this.offset(start); end <= size; end++) {
        const probability = chance * posterior[row + end];
        if (probability >= LEAST_PAIR) visit(start, end, probability);
      }
    });
  }

  /** The paper's M-step: adds `rate` times the posterior transitions, and renormalises. */
  learn(rate: number): void {
    if (rate === 0) return;
    this.priors.forEach((prior, regime) => {
      const posterior = this.posteriors[regime];
      const kept = 1 / (1 + rate);
      for (let at = 0; at < prior.length; at++)
        prior[at] = kept * (prior[at] + rate * posterior[at]);
    });
  }
}
