import { DenseChain } from "../boundaries/dense-chain.js";

/** The positions that one boundary may take, both ends included. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

/**
 * Ordered boundaries, the first fixed at 0 and the last at the number of rows. Regime k runs from
 * boundary k to boundary k + 1, and may be empty. Both ends of the ranges never fall.
 */
export interface BoundaryChain {
  readonly ranges: readonly Range[];
  /** After `infer`: the distribution of each boundary over its range. */
  readonly marginals: readonly Float64Array[];
  /**
   * `totals[k]` has the running sums of regime k's row scores, from the lowest place of its start
   * to the highest of its end. Returns the log of the total weight of all placements.
   */
  infer(totals: readonly Float64Array[]): number;
  /** Moves the prior of the transitions towards their posterior. */
  learn(rate: number): void;
  /** Gives up places that have become all but impossible. */
  narrow(): void;
}

/** ln Σ exp(term) as terms arrive, at one exponential each. */
class RunningLogSum {
  private largest = -Infinity;
  private scaled = 0;

  add(term: number): void {
    const gap = term - this.largest;
    if (gap > 0) {
      this.scaled = gap > 40 ? 1 : this.scaled * Math.exp(-gap) + 1;
      this.largest = term;
    } else if (gap > -40) this.scaled += Math.exp(gap);
  }

  get value(): number {
    return this.largest + Math.log(this.scaled);
  }
}

/** For each i of `to`, ln Σ exp(terms) over the places of `from` that are at least i. */
function sumsFromEach(terms: Float64Array, from: Range, to: Range): Float64Array {
  const sums = new Float64Array(to.high - to.low + 1);
  const running = new RunningLogSum();
  for (let i = to.high, j = from.high; i >= to.low; i--) {
    for (; j >= i && j >= from.low; j--) running.add(terms[j - from.low]);
    sums[i - to.low] = running.value;
  }
  return sums;
}

const NEGLIGIBLE_TAIL = 1e-14;
const MARGIN = 20;

/**
 * The chance of moving from i to j ≥ i is proportional to exp(ω(j)). That form survives an EM step,
 * and turns each message into one running sum.
 */
export class ScanChain implements BoundaryChain {
  ranges: Range[];
  marginals: Float64Array[] = [];
  /** ω over each boundary's range; absent while it is zero at every row. */
  logPriors: (Float64Array | undefined)[] = [];
  /** For each place of each boundary, the scores up to it and the message from beyond it. */
  private evidence: Float64Array[] = [];
  private readonly rows: number;

  constructor(ranges: readonly Range[]) {
    this.ranges = [...ranges];
    this.rows = ranges[ranges.length - 1].high;
  }

  /** For each start of the regime, the log of the sum of the prior weights of its ends. */
  private logNormalisers(regime: number): Float64Array {
    const [start, end] = [this.ranges[regime], this.ranges[regime + 1]];
    const logPrior = this.logPriors[regime + 1];
    if (logPrior) return sumsFromEach(logPrior, end, start);
    const normalisers = new Float64Array(start.high - start.low + 1);
    if (regime + 2 === this.ranges.length) return normalisers;
    return normalisers.map((_, i) => Math.log(this.rows - start.low - i + 1));
  }

  infer(totals: readonly Float64Array[]): number {
    const { ranges, logPriors } = this;
    // What a regime adds splits into a part for its start and a part for its end.
    const entries: Float64Array[] = [];
    const backward: Float64Array[] = [];
    backward[totals.length] = new Float64Array(1);
    for (let k = totals.length - 1; k >= 0; k--) {
      const [total, logPrior, shift] = [
        totals[k],
        logPriors[k + 1],
        ranges[k + 1].low - ranges[k].low,
      ];
      const evidence = backward[k + 1].map((message, j) => message + total[shift + j]);
      const terms = logPrior ? evidence.map((term, j) => term + logPrior[j]) : evidence;
      const entry = this.logNormalisers(k).map((normaliser, i) => -normaliser - total[i]);
      backward[k] = sumsFromEach(terms, ranges[k + 1], ranges[k]).map((sum, i) => sum + entry[i]);
      entries[k] = entry;
      this.evidence[k + 1] = evidence;
    }

    let forward = new Float64Array(1);
    this.marginals = [Float64Array.of(1)];
    totals.forEach((total, k) => {
      const [start, end, logPrior] = [ranges[k], ranges[k + 1], logPriors[k + 1]];
      const next = new Float64Array(end.high - end.low + 1);
      const marginal = new Float64Array(next.length);
      const running = new RunningLogSum();
      let mass = 0;
      for (let j = 0, i = 0; j < next.length; j++) {
        for (; i < forward.length && start.low + i <= end.low + j; i++) {
          running.add(forward[i] + entries[k][i]);
        }
        next[j] = running.value + total[end.low - start.low + j] + (logPrior ? logPrior[j] : 0);
        const logChance = next[j] + backward[k + 1][j] - backward[0][0];
        mass += marginal[j] = logChance > -60 ? Math.exp(logChance) : 0;
      }
      this.marginals.push(marginal.map((chance) => chance / mass));
      forward = next;
    });
    return backward[0][0];
  }

  /** The new transitions are proportional to prior^(1 − rate) · posterior^rate. */
  learn(rate: number): void {
    for (let k = 1; rate > 0 && k + 1 < this.ranges.length; k++) {
      const old = this.logPriors[k];
      const raised = this.evidence[k].map((term, j) => rate * term + (old ? old[j] : 0));
      const largest = raised.reduce((a, b) => Math.max(a, b));
      this.logPriors[k] = raised.map((weight) => weight - largest);
    }
  }

  narrow(): void {
    const { ranges, marginals, logPriors } = this;
    const narrowed = ranges.map(({ low, high }, k) => {
      const marginal = marginals[k];
      let [first, last] = [0, marginal.length - 1];
      for (let tail = marginal[first]; tail < NEGLIGIBLE_TAIL;) tail += marginal[++first];
      for (let tail = marginal[last]; tail < NEGLIGIBLE_TAIL;) tail += marginal[--last];
      return {
        low: Math.max(low, low + first - MARGIN),
        high: Math.min(high, low + last + MARGIN),
      };
    });
    // Widening keeps both ends in order, where rounding has disturbed that.
    for (let k = 1, j = ranges.length - 2; j >= 0; k++, j--) {
      narrowed[k].high = Math.max(narrowed[k].high, narrowed[k - 1].high);
      narrowed[j].low = Math.min(narrowed[j].low, narrowed[j + 1].low);
    }
    narrowed.forEach(({ low, high }, k) => {
      const [start, end] = [low - ranges[k].low, high - ranges[k].low + 1];
      marginals[k] = marginals[k].subarray(start, end);
      logPriors[k] = logPriors[k]?.subarray(start, end);
    });
    this.ranges = narrowed;
  }
}

/** Up to this many places in all, every boundary may go anywhere. */
const FREE_PLACES = 50_000;
const REACH = 2;

/** On long series a boundary stays within two of its starting neighbours, so that memory is linear. */
export function rangesAround(edges: readonly number[], isFree?: boolean): Range[] {
  const last = edges.length - 1;
  const reach = (isFree ?? edges[last] * (last - 1) <= FREE_PLACES) ? last : REACH;
  return edges.map((edge, k) =>
    k === 0 || k === last
      ? { low: edge, high: edge }
      : { low: edges[Math.max(0, k - reach)], high: edges[Math.min(last, k + reach)] },
  );
}

/** The paper's additive update, which needs full transition matrices. */
export function additiveChain(edges: readonly number[]): BoundaryChain {
  const ranges = rangesAround(edges, true);
  const dense = new DenseChain(edges[edges.length - 1], edges.length - 2);
  return {
    ranges,
    marginals: dense.marginals.map((all, k) => all.subarray(ranges[k].low, ranges[k].high + 1)),
    infer: (totals) => dense.infer((k, start, end) => totals[k][end] - totals[k][start]),
    learn: (rate) => dense.learn(rate),
    narrow() {},
  };
}

/** The probability that each row belongs to the regime, from the lowest place of its start. */
export function membership({ ranges, marginals }: BoundaryChain, regime: number): Float64Array {
  const [start, end] = [ranges[regime], ranges[regime + 1]];
  const [starts, ends] = [marginals[regime], marginals[regime + 1]];
  const shares = new Float64Array(end.high - start.low);
  for (let row = start.low, share = 0; row < end.high; row++) {
    if (row <= start.high) share += starts[row - start.low];
    if (row >= end.low) share -= ends[row - end.low];
    shares[row - start.low] = Math.max(0, Math.min(1, share));
  }
  return shares;
}
