import type { Random } from "../../random.js";
import { Particle, type Hamiltonian } from "./hamiltonian.js";

/** An error in the energy beyond this means that the integrator has left the true path. */
const DIVERGENCE = 1000;

/** Consecutive leapfrog states, reduced to what the U-turn rule and the choice among them need. */
class Stretch {
  /** The momenta at its ends, in the order in which they were reached, and the sum of all. */
  first: Float64Array;
  last: Float64Array;
  readonly total: Float64Array;
  chosen: Particle;
  logWeight = 0;

  constructor(size: number) {
    this.first = new Float64Array(size);
    this.last = new Float64Array(size);
    this.total = new Float64Array(size);
    this.chosen = new Particle(size);
  }

  reset(particle: Particle, logWeight: number): void {
    this.first.set(particle.momentum);
    this.last.set(particle.momentum);
    this.total.set(particle.momentum);
    this.chosen.copy(particle);
    this.logWeight = logWeight;
  }
}

export interface Transition {
  /** The mean chance that a Metropolis test would accept a state of the trajectory. */
  readonly acceptance: number;
  readonly diverged: boolean;
  /** The trajectory was cut off before it turned. */
  readonly saturated: boolean;
}

/** Doubles a trajectory until it turns back, and draws one of its states by their density. */
export class Trajectory {
  private readonly hamiltonian: Hamiltonian;
  private readonly random: Random;
  private readonly whole: Stretch;
  private readonly extension: Stretch;
  /** For each depth, room for the second half of a subtree. */
  private readonly halves: readonly Stretch[];
  private readonly ends: readonly [backward: Particle, forward: Particle];
  private startEnergy = 0;
  private steps = 0;
  private accepted = 0;
  private diverged = false;

  constructor(hamiltonian: Hamiltonian, maxDepth: number, random: Random) {
    const size = hamiltonian.variances.length;
    this.hamiltonian = hamiltonian;
    this.random = random;
    this.whole = new Stretch(size);
    this.extension = new Stretch(size);
    this.halves = Array.from({ length: maxDepth }, () => new Stretch(size));
    this.ends = [new Particle(size), new Particle(size)];
  }

  /** Moves `current` to the next draw. */
  advance(current: Particle, step: number): Transition {
    const { hamiltonian, random, whole, extension, ends } = this;
    hamiltonian.kick(current, random);
    this.startEnergy = hamiltonian.energy(current);
    this.steps = this.accepted = 0;
    this.diverged = false;
    whole.reset(current, 0);
    for (const end of ends) end.copy(current);

    let goesOn = true;
    for (let depth = 0, facing = 1; goesOn && depth < this.halves.length; depth++) {
      const side = random.integer(2);
      if (side !== facing) [whole.first, whole.last] = [whole.last, whole.first];
      facing = side;
      goesOn =
        this.grow(extension, ends[side], depth, side === 1 ? step : -step) &&
        this.join(whole, extension, true);
    }
    current.copy(whole.chosen);
    return { acceptance: this.accepted / this.steps, diverged: this.diverged, saturated: goesOn };
  }

  /** Fills `stretch` with the next 2^depth states of `end`. False if they diverge or turn. */
  private grow(stretch: Stretch, end: Particle, depth: number, step: number): boolean {
    if (depth > 0) {
      const half = this.halves[depth];
      return (
        this.grow(stretch, end, depth - 1, step) &&
        this.grow(half, end, depth - 1, step) &&
        this.join(stretch, half, false)
      );
    }
    this.hamiltonian.leapfrog(end, step);
    const logWeight = this.startEnergy - this.hamiltonian.energy(end);
    this.steps++;
    this.accepted += Math.exp(Math.min(0, logWeight));
    this.diverged = logWeight < -DIVERGENCE;
    stretch.reset(end, logWeight);
    return !this.diverged;
  }

  /** Appends `next` to `stretch`. False if the two together turn. */
  private join(stretch: Stretch, next: Stretch, favoursNext: boolean): boolean {
    const odds = Math.exp(next.logWeight - stretch.logWeight);
    if (this.random.uniform() < (favoursNext ? odds : 1 / (1 + 1 / odds))) {
      [stretch.chosen, next.chosen] = [next.chosen, stretch.chosen];
    }
    stretch.logWeight =
      Math.max(stretch.logWeight, next.logWeight) + Math.log1p(Math.min(odds, 1 / odds));
    // A whole orbit can hide between the halves, so each is also tested with the state beyond it.
    const goesOn =
      this.spreads(stretch.first, next.last, stretch.total, next.total) &&
      this.spreads(stretch.first, next.first, stretch.total, next.first) &&
      this.spreads(stretch.last, next.last, stretch.last, next.total);
    for (let i = 0; i < next.total.length; i++) stretch.total[i] += next.total[i];
    stretch.last.set(next.last);
    return goesOn;
  }

  /** Whether both ends still move along the summed momentum, which is given in two parts. */
  private spreads(
    first: Float64Array,
    last: Float64Array,
    part: Float64Array,
    rest: Float64Array,
  ): boolean {
    const { variances } = this.hamiltonian;
    let atFirst = 0;
    let atLast = 0;
    for (let i = 0; i < first.length; i++) {
      const along = variances[i] * (part[i] + rest[i]);
      atFirst += along * first[i];
      atLast += along * last[i];
    }
    return atFirst > 0 && atLast > 0;
  }
}
