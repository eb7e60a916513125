import { rowOf } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { acceptMove, drawFromLogWeights, logAddExp } from "@breakline/core-stats/internal";
import { logistic } from "@breakline/core-stats/internal";
import { allNodes } from "../shared/graph.js";
import { countOf, drawGaussian, updateLaw } from "./gaussian.js";
import {
  logLabelPrior,
  momentsOfRows,
  rowsLabelled,
  type Mixture,
  type WatchState,
} from "./model.js";
import type { Collapsed, Regime } from "./regime.js";

const LAUNCH_SCANS = 3;

export function drawLogWeights(
  counts: readonly number[],
  concentration: number,
  random: Random,
): number[] {
  let later = counts.reduce((sum, count) => sum + count);
  let logRest = 0;
  return counts.map((count, component) => {
    later -= count;
    const stick = component + 1 < counts.length ? random.beta(1 + count, concentration + later) : 1;
    const logWeight = logRest + Math.log(stick);
    logRest += Math.log1p(-stick);
    return logWeight;
  });
}

export function drawLabels(
  { table, labels }: WatchState,
  [start, end]: readonly number[],
  { gaussians, logWeights }: Mixture,
  random: Random,
): void {
  const logChances = new Float64Array(gaussians.length);
  for (let row = start; row < end; row++) {
    for (let k = 0; k < gaussians.length; k++) {
      logChances[k] =
        logWeights[k] > -Infinity
          ? logWeights[k] + gaussians[k].logDensity(table.data, row * table.columns)
          : -Infinity;
    }
    labels[row] = drawFromLogWeights(logChances, random);
  }
}

/** Exchanges two components' places, so that a regime can line its labels up with its neighbours'. */
export function swapLabels(
  { model, state, random }: Collapsed,
  { start, end, moments }: Regime,
): void {
  const [a, b] = random.permutation(moments.length);
  const counts = moments.map(countOf);
  const swapped = counts.with(a, counts[b]).with(b, counts[a]);
  const gain =
    logLabelPrior(swapped, model.concentration) - logLabelPrior(counts, model.concentration);
  if (counts[a] + counts[b] === 0 || !acceptMove(gain, random)) return;
  [moments[a], moments[b]] = [moments[b], moments[a]];
  for (const row of rowsLabelled(state.labels, start, end, a, b))
    state.labels[row] = a + b - state.labels[row];
}

/** The two anchors' groups, given which of the other rows go with the second. */
function divide(anchors: number[], others: number[], isSecond: readonly boolean[]): number[][] {
  return anchors.map((anchor, side) => [
    anchor,
    ...others.filter((_, k) => Number(isSecond[k]) === side),
  ]);
}

/** For each other row, the log odds of going with the second anchor. It ignores their present labels. */
function launch(
  { state, parts, random }: Collapsed,
  anchors: number[],
  others: number[],
): number[] {
  const { table, prior } = state;
  const [first, second] = anchors.map((row) => rowOf(table, row));
  let logOdds = others.map((row) => {
    let nearer = 0;
    rowOf(table, row).forEach(
      (value, j) => (nearer += (value - first[j]) ** 2 - (value - second[j]) ** 2),
    );
    return nearer > 0 ? Infinity : -Infinity;
  });
  for (let scan = 0; scan < LAUNCH_SCANS; scan++) {
    const groups = divide(anchors, others, drawSides(logOdds, random));
    const [left, right] = groups.map((rows) =>
      drawGaussian(updateLaw(prior, momentsOfRows(table, rows)), parts, random),
    );
    const sizeOdds = Math.log(groups[1].length / groups[0].length);
    logOdds = others.map(
      (row) =>
        sizeOdds +
        right.logDensity(table.data, row * table.columns) -
        left.logDensity(table.data, row * table.columns),
    );
  }
  return logOdds;
}

function drawSides(logOdds: readonly number[], random: Random): boolean[] {
  return logOdds.map((each) => random.uniform() < logistic(each));
}

/** Splits the component of two random rows if they share one, and otherwise merges theirs. */
export function splitOrMerge(collapsed: Collapsed, { start, end, moments }: Regime): void {
  const { model, state, score, random } = collapsed;
  const anchors = [0, 1].map(() => start + random.integer(end - start));
  const [kept, second] = anchors.map((row) => state.labels[row]);
  const isSplit = kept === second;
  const counts = moments.map(countOf);
  const vacant = allNodes(counts.length).filter(
    (k) => counts[k] === 0 || (!isSplit && k === second),
  );
  if (anchors[0] === anchors[1] || vacant.length === 0) return;
  const moved = isSplit ? vacant[random.integer(vacant.length)] : second;
  const others = rowsLabelled(state.labels, start, end, kept, moved).filter(
    (row) => !anchors.includes(row),
  );
  const logOdds = launch(collapsed, anchors, others);
  const isSecond = isSplit
    ? drawSides(logOdds, random)
    : others.map((row) => state.labels[row] === moved);
  const groups = divide(anchors, others, isSecond);
  const apart = groups.map((rows) => momentsOfRows(state.table, rows));
  const together = [apart[0].map((sum, cell) => sum + apart[1][cell]), apart[0].map(() => 0)];

  const logTarget = ([left, right]: Float64Array[]): number =>
    score(left) +
    score(right) +
    logLabelPrior(
      counts.with(kept, countOf(left)).with(moved, countOf(right)),
      model.concentration,
    );
  const logProposal = logOdds.reduce((sum, each, k) => {
    const against = isSecond[k] ? -each : each;
    return sum - logAddExp(0, against);
  }, -Math.log(vacant.length));
  const logSplitRatio = logTarget(apart) - logTarget(together) - logProposal;
  if (!acceptMove(isSplit ? logSplitRatio : -logSplitRatio, random)) return;
  [moments[kept], moments[moved]] = isSplit ? apart : together;
  for (const row of groups[1]) state.labels[row] = isSplit ? moved : kept;
}
