import type { Context } from "@breakline/core";
import { logistic } from "@breakline/core-stats/internal";
import { blankPath, SETTLED } from "./fit.js";
import type { Fit, Link, Path, Precisions, Settling, Signal } from "./fit.js";
import { updatePrecisions } from "./precision-step.js";
import { RandomWalk, StepTally } from "./random-walk.js";

const MOST_STARTING_LOG_ODDS = 5;

/** The paper's variational updates, which alter `fit`. */
export class Refinement {
  readonly precisions: Precisions;
  /** For each link, the walk of its prior log odds of being on: the paper's β. */
  readonly logOdds: readonly Path[];
  /** How closely the precision follows value × switch: the paper's α. */
  coupling: number;
  /** The precisions of the steps of the values and of the log odds: the paper's γ and λ. */
  stiffness: number;
  oddsStiffness = 10;
  private readonly signal: Signal;
  private readonly fit: Fit;
  private readonly walk: RandomWalk;
  private readonly realWalk: RandomWalk;

  constructor(signal: Signal, fit: Fit, coupling: number) {
    const { rows, parts, links, diagonal } = fit;
    this.signal = signal;
    this.fit = fit;
    this.coupling = coupling;
    this.stiffness = 100 * rows;
    this.walk = new RandomWalk(rows, parts);
    this.realWalk = new RandomWalk(rows, 1);
    this.precisions = {
      links: links.map(() => blankPath(rows, parts)),
      diagonal: diagonal.map(() => blankPath(rows, 1)),
    };
    const clip = (value: number): number =>
      Math.max(-MOST_STARTING_LOG_ODDS, Math.min(MOST_STARTING_LOG_ODDS, value));
    this.logOdds = links.map(({ on }) => ({
      mean: [on.map((chance) => clip(Math.log(chance / (1 - chance))))],
      variance: new Float32Array(rows),
    }));
  }

  run(maxIterations: number, context: Context): Settling {
    for (let done = 0; done < maxIterations; done++) {
      const { progress } = context.within(done / maxIterations, (done + 1) / maxIterations);
      updatePrecisions(this.signal, this.fit, this.coupling, this.precisions, progress);
      if (this.updatePriors() < SETTLED) return { iterations: done + 1, converged: true };
    }
    return { iterations: maxIterations, converged: false };
  }

  /** Every update but that of the precisions. Returns the mean change of an edge probability. */
  updatePriors(): number {
    const { rows, parts, links, diagonal } = this.fit;
    const [steps, oddsSteps] = [new StepTally(), new StepTally()];
    let [moved, misfit] = [0, 0];
    diagonal.forEach((value, i) => {
      this.follow(value, this.precisions.diagonal[i], undefined, steps);
      misfit += expectedMisfit(value, this.precisions.diagonal[i]);
    });
    links.forEach((link, k) => {
      this.follow(link, this.precisions.links[k], link.on, steps);
      moved += this.updateSwitch(link, this.precisions.links[k], this.logOdds[k]);
      this.updateLogOdds(link, this.logOdds[k], oddsSteps);
      misfit += 2 * expectedMisfit(link, this.precisions.links[k], link.on);
    });
    this.stiffness = steps.stiffness();
    this.oddsStiffness = oddsSteps.stiffness();
    this.coupling = (rows * (parts * links.length + diagonal.length)) / misfit;
    return moved / (rows * links.length);
  }

  private follow(
    value: Path,
    precision: Path,
    on: Float32Array | undefined,
    steps: StepTally,
  ): void {
    const { rows } = this.fit;
    const walk = on ? this.walk : this.realWalk;
    for (let t = 0; t < rows; t++) {
      const weight = on ? 2 * this.coupling * on[t] : this.coupling;
      // Without a ridge, the walk of an absent edge would be improper.
      walk.weights[t] = on ? weight + 1 / rows : weight;
      for (let part = 0; part < walk.targets.length; part++)
        walk.targets[part][t] = weight * precision.mean[part][t];
    }
    solveInto(value, walk, this.stiffness, steps);
  }

  private updateSwitch({ on, mean, variance }: Link, precision: Path, logOdds: Path): number {
    let moved = 0;
    for (let t = 0; t < on.length; t++) {
      let cost = 0;
      for (let part = 0; part < mean.length; part++) {
        cost += mean[part][t] * (mean[part][t] - 2 * precision.mean[part][t]) + variance[t];
      }
      const chance = logistic(logOdds.mean[0][t] - this.coupling * cost);
      moved += Math.abs(chance - on[t]);
      on[t] = chance;
    }
    return moved;
  }

  /** By a quadratic bound on the logistic function, which touches it at ±reach. */
  private updateLogOdds({ on }: Link, logOdds: Path, steps: StepTally): void {
    const walk = this.realWalk;
    for (let t = 0; t < on.length; t++) {
      const reach = Math.sqrt(logOdds.mean[0][t] ** 2 + logOdds.variance[t]);
      walk.weights[t] = reach < 1e-4 ? 0.25 : (logistic(reach) - 0.5) / reach;
      walk.targets[0][t] = on[t] - 0.5;
    }
    solveInto(logOdds, walk, this.oddsStiffness, steps);
  }
}

function solveInto(path: Path, walk: RandomWalk, stiffness: number, steps: StepTally): void {
  walk.solve(stiffness);
  steps.add(walk);
  walk.targets.forEach((values, part) => path.mean[part].set(values));
  path.variance.set(walk.variance);
}

/** The expected squared distance of the precision from value × switch, over all rows. */
function expectedMisfit(value: Path, precision: Path, on?: Float32Array): number {
  let total = 0;
  value.mean.forEach((values, part) => {
    const entries = precision.mean[part];
    for (let t = 0; t < values.length; t++) {
      const chance = on ? on[t] : 1;
      const ifOn = (entries[t] - values[t]) ** 2 + value.variance[t];
      total += precision.variance[t] + chance * ifOn + (1 - chance) * entries[t] ** 2;
    }
  });
  return total;
}
