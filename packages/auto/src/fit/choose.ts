import { mad, madNoise, mean } from "@breakline/core-stats";
import { differences } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { bestRow } from "./best-row.js";
import { criterion, pricesAt, type Rival, type Rules } from "./criterion.js";
import { Outline } from "./outline.js";
import { bestAmong, segment, splitProfile, type Search } from "./search.js";
import type { Signal } from "./signal.js";

/** Each penalty on the path is this many times the one before. */
const PATH_RATIO = 1.5;
/** The noise is measured on this many rows at most. */
const SAMPLED_ROWS = 20_000;
const [LONG_ROWS, BLOCK] = [5000, 16];

export function lineSearch(
  signal: Signal,
  slopePrice: number,
  { minSize, lastSize }: Rules,
): Search {
  const cost = (start: number, end: number): number => signal.cost(start, end, slopePrice);
  return {
    cost,
    slack: slopePrice < Infinity ? slopePrice : 0,
    rows: signal.rows,
    minSize,
    lastSize,
  };
}

/** The noise as means of blocks show it. Outlines finer than that would be costly, and never win. */
function blockNoise(signal: Signal): number {
  const blocks = Math.floor(Math.min(signal.rows, SAMPLED_ROWS) / BLOCK);
  const means = new Float64Array(blocks).map(
    (_, i) => signal.line(i * BLOCK, (i + 1) * BLOCK, Infinity).level,
  );
  return (BLOCK * mad(differences(means)) ** 2) / 2;
}

/** The best outline for each penalty, from the least that the criterion could accept upwards. */
function outlinePath(signal: Signal, unseen: number, rules: Rules): Outline[] {
  const { rows } = signal;
  const rowNoise =
    madNoise(signal.values.subarray(0, SAMPLED_ROWS)) ** 2 *
    (signal.weights ? mean(signal.weights) : 1);
  const least = Math.min(rowNoise, unseen / TUNING.unseenShare) / PATH_RATIO + unseen;
  const first = rows > LONG_ROWS ? Math.max(1, blockNoise(signal) / PATH_RATIO / least) : 1;
  const path: Outline[] = [];
  for (let coarseness = first; path.at(-1)?.changes !== 0; coarseness *= PATH_RATIO) {
    const prices = pricesAt(rows / coarseness, rules);
    const penalty = pricesAt(rows, rules).change * least * coarseness;
    const slopePrice = rules.stepsOnly ? Infinity : (penalty * prices.slope) / prices.change;
    const search = lineSearch(signal, slopePrice, rules);
    const finer = path.at(-1)?.changePoints;
    const found = finer ? bestAmong(search, finer, penalty) : segment(search, penalty);
    path.push(new Outline(signal, found, slopePrice));
  }
  return [...path, new Outline(signal, [], 0), new Outline(signal, [], Infinity)];
}

/** The winner, and the terms on which it won. */
export interface Choice {
  readonly outline: Outline;
  readonly effectiveRows: number;
  readonly score: (rival: Rival) => number;
}

/**
 * The outline that the criterion prefers, for a picture of the given `variance`. The rows count for
 * as many as the winner's residuals are worth, but for at least `leastRows`. The search starts from
 * the finest outline, since the changes that a coarse one misses would pass for drift.
 */
export function chooseOutline(
  signal: Signal,
  variance: number,
  leastRows: number,
  rules: Rules,
): Choice {
  const { rows } = signal;
  const unseen = TUNING.unseenShare * variance + signal.resolution;
  const path = outlinePath(signal, unseen, rules);
  const tried = new Set<Outline>();
  let [best, effectiveRows] = [path[0], rows];
  const score = (rival: Rival): number => criterion(rival, effectiveRows, unseen, rules);
  while (!tried.has(best)) {
    tried.add(best);
    effectiveRows = Math.min(rows, Math.max(leastRows, best.effectiveRows));
    const scores = path.map(score);
    best = path[scores.indexOf(Math.min(...scores))];
  }

  const unit = ((best.variance + unseen) * rows) / effectiveRows;
  const slopePrice =
    rules.stepsOnly && best.changes > 0 ? Infinity : unit * pricesAt(effectiveRows, rules).slope;
  const search = lineSearch(signal, slopePrice, rules);
  const placed = [...best.changePoints];
  placed.forEach((index, i) => {
    const profile = splitProfile(search, placed[i - 1] ?? 0, placed[i + 1] ?? rows);
    placed[i] = bestRow(profile, index, best.variance);
  });
  return { outline: best.recut(placed, slopePrice), effectiveRows, score };
}
