import type { Task } from "@breakline/core";
import { createRandom, type Random } from "@breakline/core-stats";
import type { ChainInput, ChainOutput } from "@breakline/core-stats/internal";
import { JumpRecorder, type JumpDraws } from "../shared/jump-draws.js";
import { createLikelihood, type Nuisance, type Steps, type Sums } from "./likelihoods.js";
import { StepSampler, type StepPrior } from "./sampler.js";

export interface NoseModel {
  readonly sums: Sums;
  readonly prior: StepPrior;
  readonly cells: number;
  /** The levels are recorded at one sweep in this many. */
  readonly thinning: number;
}

interface NoseState {
  readonly steps: Steps;
  readonly nuisance: Nuisance;
}

export interface NoseStretch extends ChainOutput<NoseState> {
  readonly levels: JumpDraws;
}

const MOVES_BETWEEN_REPORTS = 10_000;
const MOST_STARTING_CHANGES = 15;

/** Every second chain starts with changes at random, so that their agreement means something. */
function startingState(
  { sums, prior, cells }: NoseModel,
  index: number,
  random: Random,
): NoseState {
  const count = index % 2 ? Math.min(MOST_STARTING_CHANGES, prior.logCounts.length >> 1) : 0;
  const places = new Set(Array.from({ length: count }, () => 1 + random.integer(cells - 1)));
  const edges = [0, ...[...places].sort((a, b) => a - b), cells];
  const nuisance = { precision: 1, intercept: 0 };
  const likelihood = createLikelihood(sums, nuisance);
  const bell = { centre: 0, precision: 0 };
  const levels = edges.slice(1).map((end, i) => {
    likelihood.approximate(edges[i], end, bell);
    return bell.centre;
  });
  return { steps: { edges, levels }, nuisance };
}

export const noseChain: Task<ChainInput<NoseModel, NoseState>, NoseStretch> = {
  id: "nose/chain",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const random = createRandom(seed);
    const state = states ? structuredClone(states[index]) : startingState(model, index, random);
    const { edges, levels } = state.steps;
    const likelihood = createLikelihood(model.sums, state.nuisance);
    const sampler = new StepSampler(likelihood, model.prior, state.steps, random);
    const recorder = new JumpRecorder();
    const counts = new Float64Array(sweeps - burnIn);
    const birthsOrDeaths = Math.max(10, Math.round(model.cells / 50));
    for (let sweep = 0, moves = 0; sweep < sweeps; sweep++) {
      if ((moves += birthsOrDeaths + 2 * levels.length) > MOVES_BETWEEN_REPORTS) {
        progress(sweep / sweeps);
        moves = 0;
      }
      sampler.sweep(birthsOrDeaths);
      const kept = sweep - burnIn;
      if (kept < 0) continue;
      counts[kept] = levels.length - 1;
      if (kept % model.thinning !== 0) continue;
      for (let i = 0; i < levels.length; i++) recorder.add(edges[i], levels[i]);
      recorder.endDraw();
    }
    return { state, traces: [counts], levels: recorder.finish() };
  },
};
