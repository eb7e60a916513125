import type { Context } from "@breakline/core";
import { SETTLED, type Fit, type Link, type Settling, type Signal } from "./fit.js";
import { RandomWalk, StepTally } from "./random-walk.js";
import { Residuals } from "./residuals.js";
import {
  filterSwitches,
  smoothSwitches,
  type SwitchCounts,
  type SwitchRates,
} from "./switch-chain.js";

/** Trying constant partial correlations at these iterations finds edges that live briefly. */
const SEARCH_ITERATIONS = [0, 3];
const TRIED_CORRELATIONS = [0.1, 0.2, 0.4, 0.8, -0.1, -0.2, -0.4, -0.8];
const FIRST_STIFFNESS_UPDATE = 5;
/** A link that is never likelier than this is visited only at every fifth iteration. */
const DORMANT = 1e-3;
/** The prior precision of a partial correlation, shared out over the rows. */
const RIDGE = 10;
const MOST_LOG_PRECISION = 12;

/** Mean-field updates under a pseudo-likelihood, with a two-state Markov chain for each edge. */
class EdgeSearch {
  private readonly signal: Signal;
  private readonly fit: Fit;
  private readonly residuals: Residuals;
  private readonly walk: RandomWalk;
  private readonly diagonalWalk: RandomWalk;
  private readonly curvature: Float64Array;
  private readonly slopes: Float64Array[];
  private readonly chances: Float64Array;
  /** The product of the link's two diagonal entries. */
  private readonly powers: Float64Array;
  private readonly dormant = new Set<Link>();
  private stiffness: number;
  private diagonalStiffness: number;
  private rates: SwitchRates;

  constructor(signal: Signal, fit: Fit) {
    const { rows, parts } = fit;
    this.signal = signal;
    this.fit = fit;
    this.residuals = new Residuals(signal, fit);
    this.walk = new RandomWalk(rows, parts);
    this.diagonalWalk = new RandomWalk(rows, 1);
    this.curvature = new Float64Array(rows);
    this.slopes = Array.from({ length: parts }, () => new Float64Array(rows));
    this.chances = new Float64Array(rows);
    this.powers = new Float64Array(rows);
    this.stiffness = this.diagonalStiffness = 100 * rows;
    this.rates = { rise: 0.1 / rows, fall: 1 / rows };
  }

  /** Returns the mean change of an edge probability. */
  iterate(iteration: number, progress: (fraction: number) => void): number {
    const { rows, links } = this.fit;
    const counts: SwitchCounts = { rises: 0, falls: 0, rowsOn: 0, rowsOff: 0 };
    const steps = new StepTally();
    const isSearch = SEARCH_ITERATIONS.includes(iteration);
    let moved = 0;
    links.forEach((link, position) => {
      if (this.dormant.has(link) && !isSearch && iteration % 5 !== 0) {
        counts.rowsOff += rows - 1;
        return;
      }
      progress(position / links.length);
      this.takeOut(link);
      if (isSearch) this.tryConstants(link);
      else this.smoothValue(link, steps);
      moved += this.updateSwitches(link, counts);
      this.residuals.add(link, 1);
    });
    this.updateDiagonal();
    if (iteration >= FIRST_STIFFNESS_UPDATE)
      this.stiffness = steps.quickStiffness(this.stiffness, rows);
    this.rates = {
      rise: (counts.rises + 0.1) / (counts.rowsOff + rows),
      fall: (counts.falls + 1) / (counts.rowsOn + rows),
    };
    return moved / (rows * links.length);
  }

  private takeOut(link: Link): void {
    const { powers } = this;
    const [first, second] = [link.i, link.j].map((node) => this.fit.diagonal[node].mean[0]);
    for (let t = 0; t < powers.length; t++) powers[t] = first[t] * second[t];
    this.residuals.add(link, -1);
    this.residuals.expand(link, this.curvature, this.slopes);
  }

  private tryConstants(link: Link): void {
    const { chances, curvature } = this;
    const roots = this.powers.map(Math.sqrt);
    let best = { part: 0, correlation: 0, evidence: -Infinity };
    this.slopes.forEach((slope, part) => {
      for (const correlation of TRIED_CORRELATIONS) {
        for (let t = 0; t < chances.length; t++) {
          const value = correlation * roots[t];
          chances[t] = value * (slope[t] - 0.5 * curvature[t] * value);
        }
        const evidence = filterSwitches(chances, this.rates);
        if (evidence > best.evidence) best = { part, correlation, evidence };
      }
    });
    for (const values of [link.variance, ...link.mean]) values.fill(0);
    link.mean[best.part].set(roots.map((root) => best.correlation * root));
  }

  private smoothValue({ on, mean, variance }: Link, steps: StepTally): void {
    const { walk, curvature, powers } = this;
    const { rows } = this.fit;
    for (let t = 0; t < rows; t++)
      walk.weights[t] = on[t] * curvature[t] + RIDGE / (rows * powers[t]);
    this.slopes.forEach((slope, part) => {
      const target = walk.targets[part];
      for (let t = 0; t < rows; t++) target[t] = on[t] * slope[t];
    });
    walk.solve(this.stiffness);
    steps.add(walk);
    walk.targets.forEach((values, part) => mean[part].set(values));
    variance.set(walk.variance);
  }

  /** Returns the total change of the link's probabilities. */
  private updateSwitches(link: Link, counts: SwitchCounts): number {
    const { chances, curvature } = this;
    const { on, mean, variance } = link;
    chances.fill(0);
    this.slopes.forEach((slope, part) => {
      const values = mean[part];
      for (let t = 0; t < chances.length; t++) {
        chances[t] +=
          slope[t] * values[t] - 0.5 * curvature[t] * (values[t] * values[t] + variance[t]);
      }
    });
    filterSwitches(chances, this.rates);
    smoothSwitches(chances, this.rates, counts);
    let [moved, highest] = [0, 0];
    for (let t = 0; t < chances.length; t++) {
      moved += Math.abs(chances[t] - on[t]);
      if (chances[t] > highest) highest = chances[t];
    }
    on.set(chances);
    if (highest < DORMANT) this.dormant.add(link);
    else this.dormant.delete(link);
    return moved;
  }

  /** One Newton step on the logarithm of each diagonal entry. */
  private updateDiagonal(): void {
    const { diagonalWalk: walk, signal, residuals } = this;
    const { rows, parts, diagonal } = this.fit;
    const steps = new StepTally();
    const [target] = walk.targets;
    diagonal.forEach(({ mean: [precision], variance }, i) => {
      for (let t = 0; t < rows; t++) {
        let own = 0;
        let others = 0;
        for (let part = 0; part < parts; part++) {
          own += precision[t] * signal[i][part][t] ** 2;
          others += residuals.sums[i][part][t] ** 2 / precision[t];
        }
        // The floor matters only where a column rests at its mean.
        walk.weights[t] = (parts / 2) * Math.max(own + others, 1e-3);
        target[t] = walk.weights[t] * Math.log(precision[t]) + (parts / 2) * (1 - own + others);
      }
      walk.solve(this.diagonalStiffness);
      steps.add(walk);
      for (let t = 0; t < rows; t++) {
        const next = Math.exp(Math.min(target[t], MOST_LOG_PRECISION));
        precision[t] = Math.max(precision[t] / 4, Math.min(4 * precision[t], next));
        variance[t] = precision[t] ** 2 * walk.variance[t];
      }
    });
    this.diagonalStiffness = steps.quickStiffness(this.diagonalStiffness, rows);
  }
}

/** The first stage, which alters `fit`. It costs O(rows × pairs) an iteration. */
export function findEdges(
  signal: Signal,
  fit: Fit,
  maxIterations: number,
  context: Context,
): Settling {
  const search = new EdgeSearch(signal, fit);
  const done = (iterations: number): number => 1 - 0.88 ** iterations;
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const moved = search.iterate(
      iteration,
      context.within(done(iteration), done(iteration + 1)).progress,
    );
    if (iteration > FIRST_STIFFNESS_UPDATE && moved < SETTLED)
      return { iterations: iteration + 1, converged: true };
  }
  return { iterations: maxIterations, converged: false };
}
