import type { Random } from "@breakline/core-stats";
import { acceptMove, countBelow } from "@breakline/core-stats/internal";
import type { Likelihood, Steps } from "./likelihoods.js";

export interface StepPrior {
  /** ln p(K), as far as K may go. */
  readonly logCounts: Float64Array;
  /** The density of each jump, and its scale. */
  readonly slab: "cauchy" | "laplace";
  readonly slabScale: number;
  /** The first level is Cauchy about this. */
  readonly firstCentre: number;
}

const FIRST_LEVEL_SCALE = 10;
const LOCAL_SHARE = 0.8;
const LONGEST_LOCAL_SHIFT = 5;
const PROPOSAL_DEGREES = 5;
const LOG_NORMAL_CONSTANT = -0.5 * Math.log(2 * Math.PI);
const LOG_STUDENT_CONSTANT = Math.log(8 / (3 * Math.PI * Math.sqrt(PROPOSAL_DEGREES)));

function logCauchy(value: number, scale: number): number {
  return -Math.log(Math.PI * (scale + (value * value) / scale));
}

/**
 * Reversible jumps on a step function. Every move replaces one or two neighbouring segments by one
 * or two whose levels are drawn afresh near their own posteriors, and costs O(1).
 */
export class StepSampler {
  readonly steps: Steps;
  private readonly likelihood: Likelihood;
  private readonly prior: StepPrior;
  private readonly random: Random;
  private readonly bell = { centre: 0.5, precision: 0.5 };
  /** The number of places for a change. */
  private readonly places: number;

  constructor(likelihood: Likelihood, prior: StepPrior, steps: Steps, random: Random) {
    this.likelihood = likelihood;
    this.prior = prior;
    this.steps = steps;
    this.random = random;
    this.places = steps.edges[steps.edges.length - 1] - 1;
  }

  sweep(birthsOrDeaths: number): void {
    const { steps, random } = this;
    for (let move = 0; move < birthsOrDeaths; move++) {
      if (random.bits() < 0) this.tryBirth();
      else this.tryDeath();
    }
    for (let i = 1; i < steps.levels.length; i++) this.tryShift(i);
    for (let i = 0; i < steps.levels.length; i++) this.tryLevel(i);
    this.likelihood.redrawNuisance(steps, (level) => this.logFirstPrior(level), random);
  }

  private logFirstPrior(level: number): number {
    return logCauchy(level - this.prior.firstCentre, FIRST_LEVEL_SCALE);
  }

  private logSlab(jump: number): number {
    const { slab, slabScale } = this.prior;
    if (slab === "cauchy") return logCauchy(jump, slabScale);
    return -Math.abs(jump) / slabScale - Math.log(2 * slabScale);
  }

  /** The prior's links from the segments `first` to `last`, at these end levels, to the rest. */
  private logLinks(first: number, last: number, firstLevel: number, lastLevel: number): number {
    const { levels } = this.steps;
    const left =
      first === 0 ? this.logFirstPrior(firstLevel) : this.logSlab(firstLevel - levels[first - 1]);
    return last + 1 < levels.length ? left + this.logSlab(levels[last + 1] - lastLevel) : left;
  }

  private propose(start: number, end: number): number {
    const { likelihood, bell, random } = this;
    likelihood.approximate(start, end, bell);
    const score = likelihood.isSkewed ? random.studentT(PROPOSAL_DEGREES) : random.normal();
    return bell.centre + score / Math.sqrt(bell.precision);
  }

  /** The log of a segment's likelihood over the density of proposing its level. */
  private logWeight(start: number, end: number, level: number): number {
    const { likelihood, bell } = this;
    likelihood.approximate(start, end, bell);
    const squaredScore = bell.precision * (level - bell.centre) ** 2;
    const shape = likelihood.isSkewed
      ? LOG_STUDENT_CONSTANT - 3 * Math.log(1 + squaredScore / PROPOSAL_DEGREES)
      : LOG_NORMAL_CONSTANT - 0.5 * squaredScore;
    return likelihood.logLikelihood(start, end, level) - shape - 0.5 * Math.log(bell.precision);
  }

  /** The weight and prior of one segment at `level` in the place of those from `first` to `last`. */
  private whole(first: number, last: number, level: number): number {
    const { edges } = this.steps;
    const weight = this.logWeight(edges[first], edges[last + 1], level);
    return weight + this.logLinks(first, last, level, level);
  }

  /** The same for two segments that meet at `cell`. */
  private split(first: number, last: number, cell: number, left: number, right: number): number {
    const { edges } = this.steps;
    const weight =
      this.logWeight(edges[first], cell, left) + this.logWeight(cell, edges[last + 1], right);
    return weight + this.logSlab(right - left) + this.logLinks(first, last, left, right);
  }

  /** The log ratio, of priors on the places and of chances to propose, for going up from `count`. */
  private logBirthRatio(count: number): number {
    const { logCounts } = this.prior;
    return logCounts[count + 1] - logCounts[count] + Math.log(this.places / (this.places - count));
  }

  private tryBirth(): void {
    const { edges, levels } = this.steps;
    const cell = 1 + this.random.integer(this.places);
    const i = countBelow(edges, cell) - 1;
    if (levels.length === this.prior.logCounts.length || edges[i + 1] === cell) return;
    const left = this.propose(edges[i], cell);
    const right = this.propose(cell, edges[i + 1]);
    const gain = this.split(i, i, cell, left, right) - this.whole(i, i, levels[i]);
    if (!acceptMove(gain + this.logBirthRatio(levels.length - 1), this.random)) return;
    edges.splice(i + 1, 0, cell);
    levels.splice(i, 1, left, right);
  }

  private tryDeath(): void {
    const { edges, levels } = this.steps;
    if (levels.length === 1) return;
    const i = 1 + this.random.integer(levels.length - 1);
    const merged = this.propose(edges[i - 1], edges[i + 1]);
    const current = this.split(i - 1, i, edges[i], levels[i - 1], levels[i]);
    const gain = this.whole(i - 1, i, merged) - current;
    if (!acceptMove(gain - this.logBirthRatio(levels.length - 2), this.random)) return;
    edges.splice(i, 1);
    levels.splice(i - 1, 2, merged);
  }

  private tryShift(i: number): void {
    const { random } = this;
    const { edges, levels } = this.steps;
    const [start, end] = [edges[i - 1], edges[i + 1]];
    const cell =
      random.uniform() < LOCAL_SHARE
        ? edges[i] + (random.bits() < 0 ? -1 : 1) * (1 + random.integer(LONGEST_LOCAL_SHIFT))
        : start + 1 + random.integer(end - start - 1);
    if (cell <= start || cell >= end) return;
    const left = this.propose(start, cell);
    const right = this.propose(cell, end);
    const current = this.split(i - 1, i, edges[i], levels[i - 1], levels[i]);
    if (!acceptMove(this.split(i - 1, i, cell, left, right) - current, random)) return;
    edges[i] = cell;
    levels[i - 1] = left;
    levels[i] = right;
  }

  private tryLevel(i: number): void {
    const { edges, levels } = this.steps;
    const level = this.propose(edges[i], edges[i + 1]);
    const gain = this.whole(i, i, level) - this.whole(i, i, levels[i]);
    if (acceptMove(gain, this.random)) levels[i] = level;
  }
}
