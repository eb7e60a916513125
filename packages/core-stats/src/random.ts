import { deriveSeed } from "@breakline/core/internal";
import { logGamma, logistic } from "./special.js";

interface Swappable<Item> {
  readonly length: number;
  [index: number]: Item;
}

/** A seeded stream of draws, from xoshiro128** (Blackman and Vigna). */
export class Random {
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  constructor(seed: number) {
    for (let i = 0; i < 4; i++) this.state[i] = deriveSeed(seed, -2 - i) % 2 ** 32;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const { state } = this;
    const scaled = Math.imul(state[1], 5);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Strictly between 0 and 1, so that its logarithm is finite. */
  uniform(): number {
    return ((this.bits() >>> 6) * 2 ** 26 + (this.bits() >>> 6) + 0.5) / 2 ** 52;
  }

  /** A whole number from 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the polar method, which yields two draws at a time. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }

  normals(count: number): Float64Array {
    return new Float64Array(count).map(() => this.normal());
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log(this.uniform());
  }

  /** With scale 1 (Marsaglia and Tsang, "A simple method for generating gamma variables"). */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) throw new RangeError(`Gamma shape is ${shape}.`);
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const offset = shape - 1 / 3;
    for (;;) {
      const normal = this.normal();
      const root = 1 + normal / Math.sqrt(9 * offset);
      if (root <= 0) continue;
      const cube = root * root * root;
      const logRatio = 0.5 * normal * normal + offset * (1 - cube + Math.log(cube));
      if (Math.log(this.uniform()) < logRatio) return offset * cube;
    }
  }

  chiSquared(degrees: number): number {
    return 2 * this.gamma(degrees / 2);
  }

  studentT(degrees: number): number {
    return this.normal() / Math.sqrt(this.chiSquared(degrees) / degrees);
  }

  /** Works in logarithms, because gamma draws of tiny shape underflow to 0. */
  beta(alpha: number, beta: number): number {
    const logDraw = (shape: number): number =>
      Math.log(this.gamma(shape + 1)) - this.exponential() / shape;
    const logFailures = logDraw(beta);
    return logistic(logDraw(alpha) - logFailures);
  }

  /** By inversion, walking outwards from the mode. */
  poisson(mean: number): number {
    if (!(mean > 0)) return 0;
    const mode = Math.floor(mean);
    let above = Math.exp(mode * Math.log(mean) - mean - logGamma(mode + 1));
    let below = above;
    let rest = this.uniform() - above;
    for (let step = 1; rest > 0 && above > 0; step++) {
      above *= mean / (mode + step);
      if ((rest -= above) <= 0) return mode + step;
      below *= Math.max(0, mode - step + 1) / mean;
      if ((rest -= below) <= 0) return mode - step;
    }
    return mode;
  }

  /** An index drawn in proportion to the weights, which need not sum to 1. */
  categorical(weights: ArrayLike<number>): number {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    let rest = this.uniform() * total;
    let chosen = 0;
    for (let i = 0; i < weights.length && rest > 0; i++) {
      if (weights[i] > 0) chosen = i;
      rest -= weights[i];
    }
    return chosen;
  }

  /** In place. */
  shuffle<List extends Swappable<unknown>>(list: List): List {
    const items: Swappable<unknown> = list;
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const held = items[i];
      items[i] = items[j];
      items[j] = held;
    }
    return list;
  }

  /** 0 to `count` − 1 in random order. */
  permutation(count: number): Int32Array {
    return this.shuffle(new Int32Array(count).map((_, i) => i));
  }
}

/**
 * A stream of random draws, which the seed alone decides.
 *
 * @example
 * createRandom(7).normal() === createRandom(7).normal(); // => true
 */
export function createRandom(seed: number): Random {
  return new Random(seed);
}
