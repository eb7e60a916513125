import { fromRows, type Matrix } from "@breakline/core-linalg";
import { identity, rowOf } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { indexOfLargest, sum } from "@breakline/core-stats/internal";
import { membership, rangesAround, ScanChain, type BoundaryChain } from "./chain.js";
import { momentsOf, type Moments } from "./moments.js";
import { fitRegime, scoreTotals, type Regime, type RegimePrior } from "./regime.js";

export interface Problem {
  readonly data: Matrix;
  readonly prior: RegimePrior;
  /** Called every iteration. */
  readonly tick: () => void;
}

export interface Fit {
  readonly chain: BoundaryChain;
  readonly regimes: readonly Regime[];
  /** The evidence bound after each pass over all the rows. */
  readonly trace: readonly number[];
  readonly converged: boolean;
}

const RELATIVE_TOLERANCE = 1e-7;
const ITERATIONS_BEFORE_NARROWING = 3;
/** The weight of a subset's moments falls with this power of the iteration. */
const FORGETTING = 0.7;

function refitRegimes(
  { data, prior }: Problem,
  moments: readonly Moments[],
  old?: readonly Regime[],
): Regime[] {
  return moments.map((own, k) =>
    fitRegime(own, old?.[k].precision ?? identity(data.columns), prior),
  );
}

function blockMoments(data: Matrix, edges: readonly number[]): Moments[] {
  return edges.slice(1).map((end, k) => momentsOf(data, edges[k], end));
}

/** The E-step for the boundaries. Returns the evidence bound. */
function inferBoundaries(data: Matrix, chain: BoundaryChain, regimes: readonly Regime[]): number {
  const { ranges } = chain;
  const totals = regimes.map((regime, k) =>
    scoreTotals(data, regime, ranges[k].low, ranges[k + 1].high),
  );
  return chain.infer(totals) - sum(regimes.map(({ divergence }) => divergence));
}

function expectedMoments(data: Matrix, chain: BoundaryChain): Moments[] {
  const { ranges } = chain;
  return ranges
    .slice(1)
    .map(({ high }, k) => momentsOf(data, ranges[k].low, high, membership(chain, k)));
}

/** Variational EM, with the regimes starting as the blocks between `edges`. */
export function fitFrom(
  problem: Problem,
  edges: readonly number[],
  chain: BoundaryChain,
  learningRate: number,
  iterations: number,
): Fit {
  const { data } = problem;
  const trace: number[] = [];
  let regimes = refitRegimes(problem, blockMoments(data, edges));
  for (;;) {
    problem.tick();
    const bound = inferBoundaries(data, chain, regimes);
    const converged = bound - (trace.at(-1) ?? -Infinity) < RELATIVE_TOLERANCE * Math.abs(bound);
    trace.push(bound);
    if (converged || trace.length === iterations) return { chain, regimes, trace, converged };
    regimes = refitRegimes(problem, expectedMoments(data, chain), regimes);
    chain.learn(learningRate);
    if (trace.length >= ITERATIONS_BEFORE_NARROWING) chain.narrow();
  }
}

/** The stochastic form: each iteration sees an ordered random subset, and one full pass ends it. */
export function fitOnSubsets(
  problem: Problem,
  edges: readonly number[],
  size: number,
  iterations: number,
  random: Random,
): Fit {
  const { data } = problem;
  const share = size / data.rows;
  const subsetRanges = rangesAround(edges.map((edge) => Math.round(edge * share)));
  let moments = blockMoments(data, edges);
  let regimes = refitRegimes(problem, moments);
  for (let iteration = 1; iteration <= iterations; iteration++) {
    problem.tick();
    const rows = random.permutation(data.rows).subarray(0, size).sort();
    const subset = fromRows(Array.from(rows, (row) => rowOf(data, row)));
    const chain = new ScanChain(subsetRanges);
    inferBoundaries(subset, chain, regimes);
    const weight = iteration ** -FORGETTING;
    moments = expectedMoments(subset, chain).map((fresh, k) =>
      fresh.map((moment, i) => (1 - weight) * moments[k][i] + (weight * moment) / share),
    );
    regimes = refitRegimes(problem, moments, regimes);
  }
  const chain = new ScanChain(rangesAround(edges));
  return { chain, regimes, trace: [inferBoundaries(data, chain, regimes)], converged: false };
}

/** The likeliest place of each boundary, the two fixed ones included. */
export function boundaryModes({ chain }: Fit): number[] {
  return chain.marginals.map((marginal, k) => chain.ranges[k].low + indexOfLargest(marginal));
}
