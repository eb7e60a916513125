import type { Task } from "@breakline/core";
import { createRandom, type Random } from "@breakline/core-stats";
import type { Cells, ChainInput, ChainOutput } from "@breakline/core-stats/internal";
import { JumpRecorder, type JumpDraws } from "../shared/jump-draws.js";
import { logLikelihood } from "./filter.js";
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";
import { SlabSampler } from "./sampler.js";

export interface BasadModel {
  readonly levels: Levels;
  readonly prior: SpikeSlab;
  /** Where every second chain starts; the others start with no change. */
  readonly guess: readonly number[];
  /** Whether to keep the likeliest draw. */
  readonly keepsBest: boolean;
  /** For Student's t noise: the single values, each of which gets a weight of its own. */
  readonly student?: { readonly values: Float64Array; readonly cells: Cells };
}

interface BasadState {
  readonly changes: readonly number[];
  readonly levels: Levels;
}

export interface BasadStretch extends ChainOutput<BasadState> {
  /** Sums over the kept sweeps of each cell's conditional probability of a change. */
  readonly probabilityTotals: Float64Array;
  readonly jumps: JumpDraws;
  /** Sums over the draws of the signal, of it and of its square. */
  readonly signal: { draws: number; readonly sums: Float64Array; readonly squares: Float64Array };
  readonly best: { readonly changes: readonly number[]; readonly logPosterior: number };
}

const SWEEPS_A_SIGNAL = 5;
const STUDENT_DEGREES = 4;
const CELLS_BETWEEN_REPORTS = 50_000;

/** Student's t is a normal whose precision is drawn from a gamma distribution. */
function redrawWeights(
  { weights, sums }: Levels,
  { values, cells }: NonNullable<BasadModel["student"]>,
  signal: Float64Array,
  random: Random,
): void {
  for (let cell = 0; cell < cells.count; cell++) {
    weights[cell] = sums[cell] = 0;
    for (let row = cells.edges[cell]; row < cells.edges[cell + 1]; row++) {
      const rate = (STUDENT_DEGREES + (values[row] - signal[cell]) ** 2) / 2;
      const weight = random.gamma((STUDENT_DEGREES + 1) / 2) / rate;
      weights[cell] += weight;
      sums[cell] += weight * values[row];
    }
  }
}

function logPosterior({ levels, prior }: BasadModel, changes: readonly number[]): number {
  const logOdds = Math.log(prior.priorProbability / (1 - prior.priorProbability));
  const fit = logLikelihood(levels, prior.spikeVariance, changes, prior.slabVariance);
  return fit + changes.length * logOdds;
}

export const basadChain: Task<ChainInput<BasadModel, BasadState>, BasadStretch> = {
  id: "basad-cp/chain",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const start = states?.[index] ?? {
      changes: index % 2 ? model.guess : [],
      levels: model.levels,
    };
    const levels = { weights: start.levels.weights.slice(), sums: start.levels.sums.slice() };
    const count = levels.weights.length;
    const random = createRandom(seed);
    const sampler = new SlabSampler(levels, model.prior, start.changes, random);
    const recorder = new JumpRecorder();
    const counts = new Float64Array(sweeps - burnIn);
    const probabilityTotals = new Float64Array(count);
    const drawn = new Float64Array(count);
    const signal = { draws: 0, sums: new Float64Array(count), squares: new Float64Array(count) };
    let best = { changes: start.changes, logPosterior: -Infinity };

    const sweepsAReport = Math.ceil(CELLS_BETWEEN_REPORTS / count);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      if (sweep % sweepsAReport === 0) progress(sweep / sweeps);
      const kept = sweep - burnIn;
      sampler.redrawCells(kept >= 0 ? probabilityTotals : undefined);
      sampler.relocateChanges(kept >= 0 ? recorder : undefined);
      const keepsSignal = kept >= 0 && kept % SWEEPS_A_SIGNAL === 0;
      if (keepsSignal || model.student) sampler.drawSignal(drawn);
      if (model.student) redrawWeights(levels, model.student, drawn, random);
      if (kept < 0) continue;

      counts[kept] = sampler.changes.length;
      const height = model.keepsBest ? logPosterior(model, sampler.changes) : -Infinity;
      if (height > best.logPosterior)
        best = { changes: [...sampler.changes], logPosterior: height };
      if (!keepsSignal) continue;
      signal.draws++;
      for (let cell = 0; cell < count; cell++) {
        signal.sums[cell] += drawn[cell];
        signal.squares[cell] += drawn[cell] * drawn[cell];
      }
    }
    const state = { changes: sampler.changes, levels };
    return { state, traces: [counts], probabilityTotals, jumps: recorder.finish(), signal, best };
  },
};
