import { invalidInput } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { zeros } from "@breakline/core-linalg/internal";
import type { Random } from "../../random.js";
import { MassTuner, roughStep, StepTuner } from "./adaptation.js";
import { Hamiltonian, Particle, type LogDensity } from "./hamiltonian.js";
import { Trajectory } from "./trajectory.js";

export interface NutsSettings {
  /** Iterations that tune the step and the mass, and are then discarded. */
  readonly warmUp: number;
  readonly draws: number;
  /** 0.8 where absent. Higher takes smaller steps, which diverge less. */
  readonly targetAcceptance?: number;
  /** A trajectory is doubled at most this often; 10 where absent. */
  readonly maxDepth?: number;
  /** Called at each iteration with the share that is done. */
  readonly progress?: (fraction: number) => void;
}

/** The counts leave out the warm-up, except for `gradients`. */
export interface NutsChain {
  /** A row for each draw. */
  readonly draws: Matrix;
  readonly stepSize: number;
  readonly acceptance: number;
  readonly divergences: number;
  /** Trajectories that reached `maxDepth`. */
  readonly saturations: number;
  readonly gradients: number;
}

/**
 * One chain of the No-U-Turn sampler on unconstrained coordinates, with multinomial choice along
 * the trajectory, and a step and diagonal mass that are tuned during the warm-up.
 */
export function sampleNuts(
  density: LogDensity,
  start: ArrayLike<number>,
  { warmUp, draws: count, targetAcceptance = 0.8, maxDepth = 10, progress }: NutsSettings,
  random: Random,
): NutsChain {
  const size = start.length;
  const hamiltonian = new Hamiltonian(density, size);
  const trajectory = new Trajectory(hamiltonian, maxDepth, random);
  const current = new Particle(size);
  current.position.set(start);
  hamiltonian.evaluate(current);
  if (!Number.isFinite(current.logDensity) || !current.gradient.every(Number.isFinite)) {
    throw invalidInput("The sampler must start where the log density and its gradient are finite.");
  }

  const restart = (guess: number): StepTuner =>
    new StepTuner(roughStep(hamiltonian, current, guess, random), targetAcceptance);
  const mass = new MassTuner(size, warmUp);
  let tuner = restart(1);
  for (let i = 0; i < warmUp; i++) {
    progress?.(i / (warmUp + count));
    tuner.learn(trajectory.advance(current, tuner.step).acceptance);
    if (mass.learn(i, current.position, hamiltonian.variances)) tuner = restart(tuner.step);
  }

  const draws = zeros(count, size);
  const tally = { acceptance: 0, divergences: 0, saturations: 0 };
  for (let i = 0; i < count; i++) {
    progress?.((warmUp + i) / (warmUp + count));
    const { acceptance, diverged, saturated } = trajectory.advance(current, tuner.settled);
    draws.data.set(current.position, i * size);
    tally.acceptance += acceptance / count;
    tally.divergences += Number(diverged);
    tally.saturations += Number(saturated);
  }
  return { draws, stepSize: tuner.settled, ...tally, gradients: hamiltonian.gradients };
}
