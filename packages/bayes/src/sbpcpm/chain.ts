import type { Task } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import type { ChainInput, ChainOutput } from "@breakline/core-stats/internal";
import { JumpRecorder, type JumpDraws } from "../shared/jump-draws.js";
import type { Projections } from "./projections.js";
import { AtomSampler, type AtomState } from "./sampler.js";

export interface SbpcpmModel {
  readonly data: Projections;
  readonly atomsPerSign: number;
  /** A rough value, which sets the prior of the noise. */
  readonly noiseVariance: number;
}

export interface SbpcpmStretch extends ChainOutput<AtomState> {
  readonly levels: JumpDraws;
  /** The number of kept sweeps in which the truncation mattered. */
  readonly truncated: number;
}

const SWEEPS_A_SCAN = 10;
const FIRST_DEPTH = 3;
/** Longer stretches are thinned, to bound the memory. */
const MOST_DRAWS = 5000;

export const sbpcpmChain: Task<ChainInput<SbpcpmModel, AtomState>, SbpcpmStretch> = {
  id: "sbpcpm/chain",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const { data, atomsPerSign, noiseVariance } = model;
    const random = createRandom(seed);
    const state = structuredClone(states?.[index]) ?? {
      places: new Int32Array(2 * atomsPerSign).map(() => 1 + random.integer(data.rows - 1)),
      depths: new Float64Array(2 * atomsPerSign).map((_, i) => FIRST_DEPTH + (i % atomsPerSign)),
      concentration: 1,
      precision: 1 / noiseVariance,
    };
    const sampler = new AtomSampler(data, state, random);
    const recorder = new JumpRecorder();
    const misfits = new Float64Array(sweeps - burnIn);
    const thinning = Math.ceil(misfits.length / MOST_DRAWS);
    let truncated = 0;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const scans = sweep % SWEEPS_A_SCAN === 0;
      if (scans) progress(sweep / sweeps);
      sampler.redrawAtoms(scans);
      sampler.redrawConcentration();
      const misfit = sampler.redrawPrecision(noiseVariance);
      const kept = sweep - burnIn;
      if (kept < 0) continue;
      misfits[kept] = misfit;
      if (sampler.isTruncated()) truncated++;
      if (kept % thinning === 0) sampler.recordCurve(recorder);
    }
    return { state, traces: [misfits], levels: recorder.finish(), truncated };
  },
};
