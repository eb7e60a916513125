import { logSumExp, sortOrder } from "@breakline/core-stats/internal";
import { changeMarginals, likeliest } from "./chain.js";
import type { Run } from "./iterate.js";
import { densitiesFor, likeliestSequence, sequenceEvidence, type Sequence } from "./layouts.js";

/** Where runs differ in their number of segments, each segment lowers the log prior by this. */
const SEGMENT_PRICE = 2;

export interface Posterior {
  readonly run: Run;
  readonly sequence: Sequence;
  readonly changePoints: readonly number[];
  /** The probability of each number of changes from 0. */
  readonly counts: readonly number[];
  /** Given the chosen number: for each change, the probability that it is at each row. */
  readonly marginals: readonly Float64Array[];
  /** Over all numbers: the probability of a change at each row. */
  readonly anyChange: Float64Array;
}

/** Chooses the number of changes first, and then their places. With `response`, those are by least squares. */
export function summarise(runs: readonly Run[], response?: Float64Array): Posterior {
  const { spacing } = runs[0].hypothesis.layouts;
  const logPrior = ({ hypothesis }: Run): number => -SEGMENT_PRICE * hypothesis.layouts.signalCount;
  const logTotal = logSumExp(runs.map((run) => run.state.evidence + logPrior(run)));
  const counts = new Array<number>(runs[runs.length - 1].hypothesis.layouts.signalCount).fill(0);
  const anyChange = new Float64Array(spacing.rows);
  for (const run of runs) {
    const { layouts } = run.hypothesis;
    sequenceEvidence(layouts, run.state.logDensities).forEach((evidence, i) => {
      const probability = Math.exp(evidence + logPrior(run) - logTotal);
      counts[layouts.sequences[i].signals.length - 1] += probability;
      for (const marginal of changeMarginals(
        densitiesFor(layouts.sequences[i], run.state.logDensities),
        spacing,
      )) {
        marginal.forEach((share, row) => (anyChange[row] += probability * share));
      }
    });
  }

  const run = runs.reduce((best, other) =>
    other.state.evidence + logPrior(other) > best.state.evidence + logPrior(best) ? other : best,
  );
  const { logDensities, predictors } = run.state;
  const sequence = likeliestSequence(run.hypothesis.layouts, logDensities);
  const fits = response
    ? {
        ...predictors,
        data: predictors.data.map((value, cell) => -((response[cell % spacing.rows] - value) ** 2)),
      }
    : logDensities;
  const marginals = changeMarginals(densitiesFor(sequence, logDensities), spacing);
  return {
    run,
    sequence,
    changePoints: likeliest(densitiesFor(sequence, fits), spacing),
    counts,
    marginals,
    anyChange,
  };
}

/** The estimate and the likeliest rows, until they hold `level` of the probability: as runs of rows, both ends included. */
export function credibleSet(
  marginal: Float64Array,
  estimate: number,
  level: number,
): [number, number][] {
  const members = new Set([estimate]);
  let held = 0;
  for (const row of sortOrder(marginal).reverse()) {
    if (held >= level || marginal[row] === 0) break;
    members.add(row);
    held += marginal[row];
  }
  const spans: [number, number][] = [];
  for (const row of [...members].sort((a, b) => a - b)) {
    if (members.has(row - 1)) spans[spans.length - 1][1] = row;
    else spans.push([row, row]);
  }
  return spans;
}
