import type { Random } from "@breakline/core-stats";
import { evidenceOf, type LogEvidence, type Regression } from "./evidence.js";
import { ExactFilter } from "./exact-filter.js";
import { NetworkMoves } from "./network-moves.js";
import { countLeads, MOST_DENSITY, type NetworkState } from "./network.js";
import { drawByParticles } from "./particle-path.js";
import { pathPrior, priorBuffers, type PriorBuffers } from "./path-prior.js";
import type { SegmentTable } from "./segment-table.js";

export interface NetcpModel {
  readonly regressions: readonly Regression[];
  /** Paths are drawn from the tables where there are any, and otherwise by particles. */
  readonly tables?: readonly SegmentTable[];
  readonly particles: number;
}

const STARTING_RATE = 0.02;
const JUMP_CHANCE = 0.5;

/** No edges and no changes; the first sweep draws the paths. */
export function startingState({ regressions }: NetcpModel): NetworkState {
  const leads = regressions.map(() => undefined);
  return {
    paths: regressions.map(() => []),
    hazards: regressions.map(() => ({ ownWeight: 1, baseRate: STARTING_RATE, leads })),
    density: MOST_DENSITY / 2,
  };
}

/** One chain, which alters `state` in place. */
export class NetworkSampler {
  readonly moves: NetworkMoves;
  private readonly state: NetworkState;
  private readonly random: Random;
  private readonly particles: number;
  private readonly evidences: LogEvidence[];
  private readonly exact?: ExactFilter;
  private readonly buffers: PriorBuffers;

  constructor({ regressions, tables, particles }: NetcpModel, state: NetworkState, random: Random) {
    const { rows } = regressions[0];
    this.state = state;
    this.random = random;
    this.particles = particles;
    this.moves = new NetworkMoves(state, rows, random);
    this.evidences = regressions.map(evidenceOf);
    this.exact = tables && new ExactFilter(tables);
    this.buffers = priorBuffers(rows, tables ? 0 : regressions.length);
  }

  sweep(): void {
    const { state, random, exact, moves } = this;
    this.evidences.forEach((logEvidence, series) => {
      if (!exact) {
        const prior = pathPrior(state, series, this.buffers);
        state.paths[series] = drawByParticles(
          logEvidence,
          prior,
          state.paths[series],
          this.particles,
          random,
        );
        return;
      }
      const filtered = exact.filter(state, series);
      state.paths[series] = filtered.draw(random);
      if (random.uniform() < JUMP_CHANCE) moves.jumpEdge(series, filtered.logTotal, exact);
    });
    moves.sweep();
  }

  /** The log density of the data, the paths and the edges, given the continuous parameters. */
  logJoint(): number {
    const { state, moves } = this;
    let total = countLeads(state) * moves.logEdgeOdds();
    state.paths.forEach((path, series) => {
      total += moves.logFit(series, state.hazards[series]);
      for (let k = 0; k <= path.length; k++) {
        total += this.evidences[series](path[k - 1] ?? 0, path[k] ?? this.buffers.odds.length);
      }
    });
    return total;
  }

  /** Replaces each path in turn by its likeliest, given the rest. It needs the tables. */
  polish(): void {
    const { state, exact } = this;
    if (!exact) return;
    state.paths.forEach(
      (_, series) => (state.paths[series] = exact.filter(state, series).likeliest()),
    );
  }

  release(): void {
    this.exact?.release();
  }
}
