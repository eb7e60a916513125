/** The posterior of a Gaussian random walk that is observed with a precision at each row. */
export class RandomWalk {
  /** Inputs: each row's precision, and for each part its precision times what was observed. */
  readonly weights: Float64Array;
  readonly targets: readonly Float64Array[];
  readonly variance: Float64Array;
  /** Summed over the steps and the parts: the squares of the mean's steps, and their variances. */
  squaredSteps = 0;
  stepVariance = 0;
  private readonly reciprocals: Float64Array;

  constructor(rows: number, parts: number) {
    this.weights = new Float64Array(rows);
    this.targets = Array.from({ length: parts }, () => new Float64Array(rows));
    this.variance = new Float64Array(rows);
    this.reciprocals = new Float64Array(rows);
  }

  /** Overwrites `targets` with the means. `stiffness` is the precision of a step. */
  solve(stiffness: number): void {
    const { weights, variance, reciprocals } = this;
    const last = weights.length - 1;
    // Carrying the filtered precision keeps a stiff walk from cancelling it away.
    let known = 0;
    for (let t = 0; t < last; t++) {
      known += weights[t];
      reciprocals[t] = 1 / (known + stiffness);
      known *= stiffness * reciprocals[t];
    }
    variance[last] = reciprocals[last] = 1 / (known + weights[last]);
    let stepVariance = 0;
    for (let t = last - 1; t >= 0; t--) {
      const pull = stiffness * reciprocals[t];
      variance[t] = reciprocals[t] + pull * pull * variance[t + 1];
      stepVariance += reciprocals[t] + (1 - pull) * (1 - pull) * variance[t + 1];
    }
    let squaredSteps = 0;
    for (const values of this.targets) {
      for (let t = 0; t < last; t++) values[t + 1] += stiffness * reciprocals[t] * values[t];
      values[last] *= reciprocals[last];
      for (let t = last - 1; t >= 0; t--) {
        values[t] = reciprocals[t] * (values[t] + stiffness * values[t + 1]);
        squaredSteps += (values[t] - values[t + 1]) * (values[t] - values[t + 1]);
      }
    }
    this.squaredSteps = squaredSteps;
    this.stepVariance = stepVariance * this.targets.length;
  }
}

/** Gathers solved walks, to estimate the stiffness that they share. */
export class StepTally {
  private steps = 0;
  private squaredSteps = 0;
  private stepVariance = 0;

  add(walk: RandomWalk): void {
    this.steps += (walk.weights.length - 1) * walk.targets.length;
    this.squaredSteps += walk.squaredSteps;
    this.stepVariance += walk.stepVariance;
  }

  /** The variational update. */
  stiffness(): number {
    return this.steps / (this.squaredSteps + this.stepVariance);
  }

  /** An update with the same fixed point that gets there far sooner, kept to a range. */
  quickStiffness(current: number, rows: number): number {
    if (this.squaredSteps === 0) return current;
    const estimate = (this.steps - current * this.stepVariance) / this.squaredSteps;
    return Math.max(rows, Math.min(1000 * rows, estimate));
  }
}
