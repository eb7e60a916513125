import type { Random } from "../../random.js";

/**
 * Returns the log density at `position`, up to a constant, and overwrites `gradient` with its
 * gradient. A value that is not finite rejects the position.
 */
export type LogDensity = (position: Float64Array, gradient: Float64Array) => number;

/** A position with its momentum. */
export class Particle {
  readonly position: Float64Array;
  readonly momentum: Float64Array;
  readonly gradient: Float64Array;
  logDensity = -Infinity;

  constructor(size: number) {
    this.position = new Float64Array(size);
    this.momentum = new Float64Array(size);
    this.gradient = new Float64Array(size);
  }

  copy(other: Particle): void {
    this.position.set(other.position);
    this.momentum.set(other.momentum);
    this.gradient.set(other.gradient);
    this.logDensity = other.logDensity;
  }
}

/** Motion under a density, with a diagonal mass. */
export class Hamiltonian {
  /** The inverse masses, which at best are the variances of the density. */
  readonly variances: Float64Array;
  gradients = 0;
  private readonly density: LogDensity;

  constructor(density: LogDensity, size: number) {
    this.density = density;
    this.variances = new Float64Array(size).fill(1);
  }

  evaluate(particle: Particle): void {
    this.gradients++;
    particle.logDensity = this.density(particle.position, particle.gradient);
  }

  kick({ momentum }: Particle, random: Random): void {
    for (let i = 0; i < momentum.length; i++) {
      momentum[i] = random.normal() / Math.sqrt(this.variances[i]);
    }
  }

  /** Infinite where the density or its gradient is not finite. */
  energy({ momentum, logDensity }: Particle): number {
    let kinetic = 0;
    for (let i = 0; i < momentum.length; i++) {
      kinetic += this.variances[i] * momentum[i] * momentum[i];
    }
    const total = kinetic / 2 - logDensity;
    return Number.isFinite(total) ? total : Infinity;
  }

  leapfrog(particle: Particle, step: number): void {
    const { position, momentum, gradient } = particle;
    for (let i = 0; i < position.length; i++) {
      momentum[i] += 0.5 * step * gradient[i];
      position[i] += step * this.variances[i] * momentum[i];
    }
    this.evaluate(particle);
    for (let i = 0; i < position.length; i++) momentum[i] += 0.5 * step * gradient[i];
  }
}
