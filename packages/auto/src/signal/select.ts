import { segmentBounds } from "@breakline/core";
import { varianceFloor } from "../noise/autoregression.js";
import { fitNoise, type NoiseFit } from "../noise/fit-noise.js";
import { localNoise } from "../noise/local-noise.js";
import { withoutFlukes } from "./flukes.js";
import { LineCost } from "./line-cost.js";
import type { LineSums } from "./line-sums.js";
import { mostMemory, type Rules } from "./rules.js";
import { bestAmong, segment } from "./search.js";
import { subtractLines, type Line, type Noise, type Shape } from "./signal.js";

/** Searches start below the price, because noise fitted without the changes is too large. */
const OPENING_DISCOUNT = 0.7;
/** The share of their price that changes are spared against slow wander. */
const WANDER_REBATE = 0.25;
const MOST_ROUNDS = 4;
/** A candidate this far behind the best is not caught up with by refitting its noise. */
const OUT_OF_REACH = 3;
/** Below this length the autocorrelation of differences is too unsure to be the only start. */
const FEW_ROWS = 2000;

/** A segmentation, its lines and its noise. */
export interface Model {
  readonly shape: Shape;
  readonly changePoints: readonly number[];
  readonly lines: readonly Line[];
  readonly noise: NoiseFit;
  /** The -2 log-likelihood and all prices, with no credit for slow wander. */
  readonly score: number;
}

/** By how much the best model of each kind lost. A kind that never came up is absent. */
export type Margins = Readonly<Partial<Record<Shape | "noChange", number>>>;

export interface Selection {
  readonly best: Model;
  readonly margins: Margins;
  /** Whether fewer changes and a slowly wandering level fit as well. */
  readonly mayWander: boolean;
}

const withWander = ({ score, noise }: Model): number => score - noise.wanderSaving;
/** Steers the search between the two, so that it visits the best under each. */
const guide = (model: Model): number => (model.score + withWander(model)) / 2;
const better = (left: Model, right: Model): Model => (guide(right) < guide(left) ? right : left);

function leastBy(models: readonly Model[], measure: (model: Model) => number): Model {
  return models.reduce((best, model) => (measure(model) < measure(best) ? model : best));
}

/** Whether a search under one noise would only repeat a search under the other. */
function isAlike(left: Noise, right: Noise): boolean {
  const logRatio = (part: (noise: Noise) => number): number =>
    Math.abs(Math.log(part(left) / part(right)));
  return (
    logRatio(({ memory }) => 1 - memory) < 0.1 &&
    logRatio(({ variance, inflation }) => variance * inflation) < 0.15
  );
}

/** Proposes segmentations of one signal, and scores them all on one scale. */
class Contest {
  /** Every model that was scored. */
  readonly entries: Model[] = [];
  private readonly sums: LineSums;
  private readonly rules: Rules;
  private readonly tick: () => void;
  private readonly rows: number;
  private readonly floor: number;
  private readonly scratch: Float64Array;
  private readonly localStarts: Noise[];

  constructor(sums: LineSums, rules: Rules, tick: () => void) {
    this.sums = sums;
    this.rules = rules;
    this.tick = tick;
    this.rows = sums.signal.values.length;
    this.floor = varianceFloor(sums.signal);
    this.scratch = new Float64Array(this.rows);

    const { stepVariance, persistence } = localNoise(sums.signal);
    const memory = Math.max(0, Math.min(mostMemory(this.rows), persistence));
    this.localStarts = (this.rows < FEW_ROWS ? [memory, 0] : [memory]).map((each) => ({
      memory: each,
      variance: this.floor + (stepVariance * (1 + each)) / 2,
      inflation: 1,
    }));
  }

  /** One line through all rows, fitted by ordinary and then by generalised least squares. */
  unchanged(shape: Shape): Model {
    const white = { memory: 0, variance: this.floor, inflation: 1 };
    const first = this.judge(shape, this.cost(shape, white), []);
    if (first.noise.memory < 0.5) return first;
    return better(first, this.judge(shape, this.cost(shape, first.noise), []));
  }

  /**
   * Ignoring changes overstates the autocorrelation, and fitting too many understates it. So the
   * search and the noise are refitted in turn, from both ends.
   */
  changed(shape: Shape, unchanged: Model, toBeat: number): Model {
    const tried: Noise[] = [];
    let best = unchanged;
    for (let noise of [...this.localStarts, unchanged.noise]) {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        if (tried.some((earlier) => isAlike(earlier, noise))) break;
        tried.push(noise);
        const found = this.bestOnPath(shape, noise);
        if (!found) break;
        best = better(best, found);
        const behind = guide(found) - Math.min(toBeat, guide(best));
        if (round > 0 && behind > OUT_OF_REACH * this.rules.changePrice) break;
        noise = found.noise;
      }
    }
    return best;
  }

  /** The model, less any short episodes that skewed noise explains. */
  vetted(model: Model): Model {
    const { shape, changePoints, lines, noise } = model;
    const { changePrice, minSize } = this.rules;
    const kept = withoutFlukes(this.sums.signal, changePoints, lines, changePrice);
    if (kept.length === changePoints.length) return model;
    const cost = this.cost(shape, noise);
    const search = { cost, rows: this.rows, minSize };
    return this.judge(shape, cost, bestAmong(search, kept, changePrice));
  }

  private cost(shape: Shape, noise: Noise): LineCost {
    return new LineCost(this.sums, shape, noise, this.rules);
  }

  /** The best of the segmentations that rising penalties give under this noise. */
  private bestOnPath(shape: Shape, noise: Noise): Model | undefined {
    const { changePrice, minSize } = this.rules;
    const cost = this.cost(shape, noise);
    const search = { cost, rows: this.rows, minSize };
    let changePoints = segment(search, OPENING_DISCOUNT * changePrice);
    let best: Model | undefined;
    for (let penalty = changePrice; changePoints.length > 0; penalty *= 1.5) {
      const model = this.judge(shape, cost, changePoints);
      if (best && withWander(model) > withWander(best) + 10 * OUT_OF_REACH * changePrice) break;
      best = better(best ?? model, model);
      changePoints = bestAmong(search, model.changePoints, penalty);
      while (changePoints.length === model.changePoints.length) {
        penalty *= 2;
        changePoints = bestAmong(search, changePoints, penalty);
      }
    }
    return best;
  }

  private judge(shape: Shape, cost: LineCost, changePoints: readonly number[]): Model {
    this.tick();
    const { rows, floor, rules } = this;
    const { signal } = this.sums;
    const segments = segmentBounds(changePoints, rows);
    const lines = segments.map(([start, end]) => cost.line(start, end));
    const values = subtractLines(signal, segments, lines, this.scratch);
    const noise = fitNoise({ values, weights: signal.weights, segments, floor });

    const changes = changePoints.length;
    const slopes = lines.filter(({ slope }) => slope !== 0).length;
    const perChange = rules.changePrice + rules.memoryPrice * noise.memory;
    // As in the corrected AIC: parameters flatter a fit more as they near the rows in number.
    const parameters = 1 + slopes + 2 * changes;
    const crowding = (parameters * (parameters + 1)) / Math.max(1, rows - parameters - 1);
    const score = noise.deviance + perChange * changes + rules.slopePrice * slopes + crowding;
    const model = { shape: slopes > 0 ? shape : "level", changePoints, lines, noise, score };
    this.entries.push(model);
    return model;
  }
}

/**
 * Slow wander mimics a run of modest steps so well that at their full price it would hide them.
 * That price guards against chance, which the steps have already passed; so between the best model
 * without wander and the best with it, the extra changes are charged only a part of it.
 */
function decide(entries: readonly Model[], { changePrice }: Rules): Selection {
  const steady = leastBy(entries, ({ score }) => score);
  const wandering = leastBy(entries, withWander);
  const extraChanges = steady.changePoints.length - wandering.changePoints.length;
  const rebate = Math.max(0, extraChanges) * WANDER_REBATE * changePrice;
  const best = withWander(wandering) < withWander(steady) - rebate ? wandering : steady;

  const measure = best === steady ? ({ score }: Model): number => score : withWander;
  function margin(isOfKind: (model: Model) => boolean): number | undefined {
    const rivals = entries.filter(isOfKind);
    return rivals.length > 0 ? measure(leastBy(rivals, measure)) - measure(best) : undefined;
  }
  return {
    best,
    margins: {
      level: margin(({ shape }) => shape === "level"),
      trend: margin(({ shape }) => shape === "trend"),
      noChange: margin(({ changePoints }) => changePoints.length === 0),
    },
    mayWander: best === steady && extraChanges > 0,
  };
}

/** Chooses the shape, the changes and the noise together. `tick` is called between steps. */
export function selectModel(sums: LineSums, rules: Rules, tick: () => void): Selection {
  const contest = new Contest(sums, rules, tick);
  const flat = contest.unchanged("level");
  const sloped = contest.unchanged("trend");
  const level = contest.changed("level", flat, guide(sloped));
  contest.changed("trend", sloped, guide(level));
  const selection = decide(contest.entries, rules);
  return { ...selection, best: contest.vetted(selection.best) };
}
