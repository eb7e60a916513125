import { segmentBounds, type Task } from "@breakline/core";
import { createRandom, type Random } from "@breakline/core-stats";
import { acceptMove, sum, type ChainInput } from "@breakline/core-stats/internal";
import type { ChangeStretch, DirectModel } from "./direct-chain.js";
import { logPlacingPrior, type GgmModel } from "./model.js";
import { ParticleFilter, type ParticleModel } from "./particle-filter.js";

export interface ParticleState {
  readonly changes: readonly number[];
  readonly logLikelihood: number;
}

interface Proposal {
  readonly changes: readonly number[];
  /** The log density of the reverse proposal, less that of this one. */
  readonly logRatio: number;
}

/** A local move's weight falls by this much a row, in logs. */
const LOCAL_DECAY = 0.2;

/** The rows at which one more change leaves every segment long enough. */
function legalRows({ rows, minSize }: GgmModel, changes: readonly number[]): number[] {
  return segmentBounds(changes, rows).flatMap(([start, end]) =>
    Array.from({ length: end - start - 2 * minSize + 1 }, (_, i) => start + minSize + i),
  );
}

/** The chances of a birth, a death, a global move and a local move. */
function moveChances(model: GgmModel, changes: readonly number[]): number[] {
  if (changes.length === 0) return [1, 0, 0, 0];
  const isFull = legalRows(model, changes).length === 0;
  return isFull ? [0, 1 / 3, 1 / 3, 1 / 3] : [1 / 6, 1 / 6, 1 / 3, 1 / 3];
}

function withChange(changes: readonly number[], row: number): number[] {
  return [...changes, row].sort((a, b) => a - b);
}

/** Over `legal`, for the change that was at `from` among the others, `rest`. */
function localWeights(legal: number[], rest: readonly number[], from: number): number[] {
  return legal.map((row) =>
    rest.some((other) => other < row !== other < from)
      ? 0
      : Math.exp(-LOCAL_DECAY * Math.abs(row - from)),
  );
}

function propose(model: GgmModel, changes: readonly number[], random: Random): Proposal {
  const kind = random.categorical(moveChances(model, changes));
  const from = changes[random.integer(changes.length)];
  const rest = kind === 0 ? changes : changes.filter((change) => change !== from);
  const legal = legalRows(model, rest);
  const logDeathOverBirth = (more: readonly number[]): number =>
    Math.log(
      moveChances(model, more)[1] / more.length / (moveChances(model, rest)[0] / legal.length),
    );
  if (kind === 1) return { changes: rest, logRatio: -logDeathOverBirth(changes) };

  const to =
    legal[
      kind === 3
        ? random.categorical(localWeights(legal, rest, from))
        : random.integer(legal.length)
    ];
  const next = withChange(rest, to);
  if (kind === 0) return { changes: next, logRatio: logDeathOverBirth(next) };
  // Global and local moves are equally likely in every state with a change.
  function density(old: number, fresh: number): number {
    const weights = localWeights(legal, rest, old);
    return 1 / legal.length + weights[legal.indexOf(fresh)] / sum(weights);
  }
  return { changes: next, logRatio: Math.log(density(to, from) / density(from, to)) };
}

/** The paper's particle Metropolis-Hastings sampler. One sweep is one proposal. */
export const particleChain: Task<
  ChainInput<DirectModel & ParticleModel, ParticleState>,
  ChangeStretch<ParticleState>
> = {
  id: "dynamic-ggm/pmcmc",
  run({ model, sweeps, burnIn, states }, { index, seed, progress }) {
    const random = createRandom(seed);
    const filter = new ParticleFilter(model, random);
    let sweep = 0;
    const weigh = (changes: readonly number[]): ParticleState => ({
      changes,
      logLikelihood: filter.logLikelihood(changes, () => progress(sweep / sweeps)),
    });
    const logTarget = ({ changes, logLikelihood }: ParticleState): number =>
      logLikelihood + logPlacingPrior(model, changes.length);
    let state = states?.[index] ?? weigh(model.start.changes[index]);
    const draws: (readonly number[])[] = [];
    for (; sweep < sweeps; sweep++) {
      const { changes, logRatio } = propose(model, state.changes, random);
      const proposed = weigh(changes);
      if (acceptMove(logTarget(proposed) - logTarget(state) + logRatio, random)) state = proposed;
      if (sweep >= burnIn) draws.push(state.changes);
    }
    const traces = [
      Float64Array.from(draws, ({ length }) => length),
      Float64Array.from(draws, sum),
    ];
    return { state, traces, draws };
  },
};
