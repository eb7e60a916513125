import { RunningMoments } from "../../moments.js";
import type { Random } from "../../random.js";
import { Particle, type Hamiltonian } from "./hamiltonian.js";

const SHRINKAGE = 0.05;
const DELAY = 10;
const FORGETTING = 0.75;

/** Steers the step towards a target acceptance, by dual averaging. */
export class StepTuner {
  step: number;
  /** The step to keep once the warm-up is over. */
  settled: number;
  private readonly target: number;
  private readonly anchor: number;
  private count = 0;
  private shortfall = 0;

  constructor(step: number, target: number) {
    this.step = this.settled = step;
    this.target = target;
    this.anchor = Math.log(10 * step);
  }

  learn(acceptance: number): void {
    this.count++;
    this.shortfall += (this.target - acceptance - this.shortfall) / (this.count + DELAY);
    this.step = Math.exp(this.anchor - (Math.sqrt(this.count) * this.shortfall) / SHRINKAGE);
    const weight = this.count ** -FORGETTING;
    this.settled = this.step ** weight * this.settled ** (1 - weight);
  }
}

/** Doubles or halves `guess` until one leapfrog step is accepted about half the time. */
export function roughStep(
  hamiltonian: Hamiltonian,
  current: Particle,
  guess: number,
  random: Random,
): number {
  const trial = new Particle(current.position.length);
  hamiltonian.kick(current, random);
  function isAccurate(step: number): boolean {
    trial.copy(current);
    hamiltonian.leapfrog(trial, step);
    return hamiltonian.energy(trial) - hamiltonian.energy(current) < Math.LN2;
  }
  const grows = isAccurate(guess);
  let step = guess;
  for (let tries = 0; tries < 100 && isAccurate(step) === grows; tries++) step *= grows ? 2 : 0.5;
  return step;
}

/** Estimates the variances in windows that double, between two spells of tuning the step alone. */
export class MassTuner {
  private readonly moments: readonly RunningMoments[];
  private readonly start: number;
  private readonly ends: number[] = [];

  constructor(size: number, warmUp: number) {
    this.moments = Array.from({ length: size }, () => new RunningMoments());
    this.start = Math.min(75, Math.floor(0.15 * warmUp));
    const stop = warmUp - Math.min(50, Math.floor(0.25 * warmUp));
    for (let end = this.start, length = 25; end < stop && warmUp >= 20; length *= 2) {
      end = end + 3 * length > stop ? stop : end + length;
      this.ends.push(end);
    }
  }

  /** True where a window closed and `variances` were overwritten. */
  learn(iteration: number, position: Float64Array, variances: Float64Array): boolean {
    if (iteration < this.start || this.ends.length === 0) return false;
    this.moments.forEach((moments, i) => moments.add(position[i]));
    if (iteration + 1 < this.ends[0]) return false;
    this.ends.shift();
    this.moments.forEach((moments, i) => {
      // Five imagined draws keep a coordinate that has not moved from freezing.
      const weight = 5 / (moments.count + 5);
      const variance = moments.squares / (moments.count - 1);
      variances[i] = (1 - weight) * variance + weight * 1e-3 * (variance || variances[i]);
      moments.clear();
    });
    return true;
  }
}
