import type { Task } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { sum, type ChainInput, type ChainOutput } from "@breakline/core-stats/internal";
import type { ChangeDraws } from "../shared/draws.js";
import { countLeads, MOST_DENSITY, totalWeight, type NetworkState } from "./network.js";
import { NetworkSampler, startingState, type NetcpModel } from "./sampler.js";

/** Entry leader × width + follower of each is summed over the sweeps that have that edge. */
export interface LeadTallies {
  readonly sweeps: Float64Array;
  readonly strength: Float64Array;
  readonly decay: Float64Array;
}

export interface NetcpStretch extends ChainOutput<NetworkState> {
  /** For each series, some of its paths. */
  readonly draws: readonly ChangeDraws[];
  readonly tallies: LeadTallies;
  readonly best: { readonly state: NetworkState; readonly logJoint: number };
}

const MOST_DRAWS_KEPT = 2000;

function tallyLeads({ hazards }: NetworkState, tallies: LeadTallies): void {
  hazards.forEach((hazard, follower) => {
    hazard.leads.forEach((lead, leader) => {
      if (!lead) return;
      const cell = leader * hazards.length + follower;
      tallies.sweeps[cell]++;
      tallies.strength[cell] += lead.weight / totalWeight(hazard);
      tallies.decay[cell] += lead.decay;
    });
  });
}

/** Paths and hazards are replaced and never altered, so this copy is enough. */
function copyState({ paths, hazards, density }: NetworkState): NetworkState {
  return { paths: [...paths], hazards: [...hazards], density };
}

export const netcpChain: Task<ChainInput<NetcpModel, NetworkState>, NetcpStretch> = {
  id: "netcp/chain",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const state = states ? copyState(states[index]) : startingState(model);
    const sampler = new NetworkSampler(model, state, createRandom(seed));
    const blank = (): Float64Array => new Float64Array(state.paths.length ** 2);
    const tallies = { sweeps: blank(), strength: blank(), decay: blank() };
    const traces = [0, 1].map(() => new Float64Array(sweeps - burnIn));
    const draws = state.paths.map((): (readonly number[])[] => []);
    const thinning = Math.ceil((sweeps - burnIn) / MOST_DRAWS_KEPT);
    let best = { state, logJoint: -Infinity };
    for (let sweep = 0; sweep < sweeps; sweep++) {
      progress(sweep / sweeps);
      sampler.sweep();
      const kept = sweep - burnIn;
      if (kept < 0) continue;
      traces[0][kept] = sum(state.paths.map(({ length }) => length));
      traces[1][kept] = countLeads(state);
      tallyLeads(state, tallies);
      if (kept % thinning === 0) state.paths.forEach((path, series) => draws[series].push(path));
      const logJoint = sampler.logJoint();
      if (logJoint > best.logJoint) best = { state: copyState(state), logJoint };
    }
    sampler.release();
    return { state, traces, draws, tallies, best };
  },
};

/** The integral is ended at the first penalty that leaves fewer edges than this, on average. */
const VANISHED = 0.01;
const MOST_PENALTY = 1e5;

/**
 * The log Bayes factor of independent series against the network. With each edge penalised by u,
 * the log posterior of no edges is minus the integral over u of the expected number of edges.
 */
export const bayesFactorChain: Task<Required<ChainInput<NetcpModel, NetworkState>>, number> = {
  id: "netcp/bayes-factor",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const state = copyState(states[index]);
    const sampler = new NetworkSampler(model, state, createRandom(seed));
    function meanEdges(penalty: number): number {
      sampler.moves.edgePenalty = penalty;
      let total = 0;
      for (let sweep = 0; sweep < sweeps; sweep++) {
        progress(penalty / (penalty + 10));
        sampler.sweep();
        if (sweep >= burnIn) total += countLeads(state);
      }
      return total / (sweeps - burnIn);
    }
    let [penalty, edges, integral] = [0, meanEdges(0), 0];
    while (edges > VANISHED && penalty < MOST_PENALTY) {
      const step = Math.max(0.5, penalty / 8);
      const next = meanEdges((penalty += step));
      integral += (step * (edges + next)) / 2;
      edges = next;
    }
    sampler.release();
    const pairs = (state.paths.length * (state.paths.length - 1)) / 2;
    const priorOfNone = (1 - (1 - MOST_DENSITY) ** (pairs + 1)) / (MOST_DENSITY * (pairs + 1));
    // What is left falls as exp(−u), so its integral is its height.
    return -(integral + edges) - Math.log(priorOfNone);
  },
};
