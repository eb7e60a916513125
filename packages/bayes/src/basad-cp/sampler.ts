import type { Random } from "@breakline/core-stats";
import { drawFromLogWeights } from "@breakline/core-stats/internal";
import type { JumpRecorder } from "../shared/jump-draws.js";
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";
import { createLookahead, filterBackward, ForwardFilter, type Lookahead } from "./filter.js";

/** Exact Gibbs moves on which increments are slabs, with the level integrated out. Each is O(n). */
export class SlabSampler {
  /** The cells whose increment is a slab, in rising order. */
  changes: number[];
  private readonly levels: Levels;
  private readonly prior: SpikeSlab;
  private readonly random: Random;
  private readonly count: number;
  private readonly lookahead: Lookahead;
  private readonly filter: ForwardFilter;
  /** The forward filter's state at each cell. */
  private readonly means: Float64Array;
  private readonly variances: Float64Array;
  private readonly logWeights: Float64Array;

  constructor(levels: Levels, prior: SpikeSlab, changes: readonly number[], random: Random) {
    this.levels = levels;
    this.prior = prior;
    this.changes = [...changes];
    this.random = random;
    this.count = levels.weights.length;
    this.lookahead = createLookahead(this.count);
    this.filter = new ForwardFilter(levels);
    this.means = new Float64Array(this.count);
    this.variances = new Float64Array(this.count);
    this.logWeights = new Float64Array(this.count);
  }

  private lookAhead(): void {
    const { spikeVariance, slabVariance } = this.prior;
    for (let i = this.changes.length, end = this.count; i >= 0; i--) {
      const start = i > 0 ? this.changes[i - 1] : 0;
      filterBackward(this.levels, this.lookahead, start, end, spikeVariance, slabVariance);
      end = start;
    }
  }

  /**
   * Redraws each cell in turn, and adds its conditional probability to `totals`. The lookahead
   * stays valid, because it depends only on cells that the sweep has not reached.
   */
  redrawCells(totals?: Float64Array): void {
    const { filter, prior, lookahead, random, count } = this;
    const priorOdds = prior.priorProbability / (1 - prior.priorProbability);
    this.lookAhead();
    this.changes.length = 0;
    filter.restart();
    for (let cell = 1; cell < count; cell++) {
      filter.estimateJump(cell, lookahead);
      const probability = 1 - 1 / (1 + priorOdds * filter.bayesFactor(prior));
      if (totals) totals[cell] += probability;
      const isChange = random.uniform() < probability;
      if (isChange) this.changes.push(cell);
      filter.absorb(cell, isChange ? prior.slabVariance : prior.spikeVariance);
    }
  }

  /**
   * Redraws the place of each change between its neighbours. Otherwise a change could move only
   * through a state with one more or one fewer. Records each jump over its standard error.
   */
  relocateChanges(recorder?: JumpRecorder): void {
    const { filter, prior, lookahead, changes, means, variances, logWeights } = this;
    const { spikeVariance, slabVariance } = prior;
    if (changes.length > 0) this.lookAhead();
    filter.restart();
    for (let i = 0, start = 1; i < changes.length; i++) {
      const end = i + 1 < changes.length ? changes[i + 1] : this.count;
      // From the change on, the lookahead already has spikes only.
      filterBackward(this.levels, lookahead, start, changes[i], spikeVariance, spikeVariance);
      for (let cell = start; cell < end; cell++) {
        means[cell] = filter.mean;
        variances[cell] = filter.variance;
        filter.estimateJump(cell, lookahead);
        logWeights[cell] = filter.logBayesFactor(prior);
        filter.absorb(cell, spikeVariance);
      }
      const place = drawFromLogWeights(logWeights, this.random, start, end);
      filter.mean = means[place];
      filter.variance = variances[place];
      filter.estimateJump(place, lookahead);
      recorder?.add(place, filter.jump / Math.sqrt(filter.jumpVariance));
      filter.absorb(place, slabVariance);
      changes[i] = place;
      start = place + 1;
    }
    recorder?.endDraw();
  }

  /** Draws the level at every cell given the changes: filtering forward, then sampling backward. */
  drawSignal(signal: Float64Array): void {
    const { filter, means, variances, random, count } = this;
    // Until it is drawn, each entry holds the variance of the increment into its cell.
    signal.fill(this.prior.spikeVariance);
    for (const cell of this.changes) signal[cell] = this.prior.slabVariance;
    filter.restart();
    for (let cell = 1; cell < count; cell++) {
      means[cell - 1] = filter.mean;
      variances[cell - 1] = filter.variance;
      filter.absorb(cell, signal[cell]);
    }
    let level = filter.mean + Math.sqrt(filter.variance) * random.normal();
    for (let cell = count - 2; cell >= 0; cell--) {
      const step = signal[cell + 1];
      signal[cell + 1] = level;
      const pull = variances[cell] / (variances[cell] + step);
      level = means[cell] + pull * (level - means[cell]) + Math.sqrt(pull * step) * random.normal();
    }
    signal[0] = level;
  }
}
