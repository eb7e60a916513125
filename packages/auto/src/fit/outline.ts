import { segmentBounds } from "@breakline/core";
import { mad, madNoise, mean } from "@breakline/core-stats";
import { differences, sum } from "@breakline/core-stats/internal";
import { TUNING } from "../tuning.js";
import { bestRow } from "./best-row.js";
import { criterion, effectiveRowsOf, pricesAt, type Rival, type Rules } from "./criterion.js";
import { isSloped, type Line, type LineSums } from "./line-sums.js";
import { bestAmong, segment, splitProfile, type Search } from "./search.js";
import { measureNoise } from "./signal.js";

/** Each penalty on the path is this many times the one before. */
const PATH_RATIO = 1.5;
/** The noise is measured on this many rows at most. */
const SAMPLED_ROWS = 20_000;
const [LONG_ROWS, BLOCK] = [5000, 16];

/** A signal cut into segments, each flat or straight. */
export interface Outline extends Rival {
  readonly sums: LineSums;
  readonly changePoints: readonly number[];
  /** The squared error that a segment's slope must save. */
  readonly slopePrice: number;
  readonly lines: readonly Line[];
}

export function outlineAt(
  sums: LineSums,
  changePoints: readonly number[],
  slopePrice: number,
): Outline {
  const lines = segmentBounds(changePoints, sums.rows).map(([start, end]) =>
    sums.line(start, end, slopePrice),
  );
  const variance = sum(lines.map(({ error }) => error)) / sums.rows + sums.signal.resolution;
  const [changes, terms] = [changePoints.length, lines.filter(isSloped).length];
  return { sums, changePoints, slopePrice, lines, variance, changes, terms };
}

export function residualsOf({ sums, changePoints, lines }: Outline): Float64Array {
  const { values, positions } = sums.signal;
  const residuals = new Float64Array(values.length);
  for (let i = 0, row = 0; i < lines.length; i++) {
    const { centre, level, slope } = lines[i];
    for (const end = changePoints[i] ?? values.length; row < end; row++) {
      residuals[row] = values[row] - level - slope * (positions[row] - centre);
    }
  }
  return residuals;
}

/** The share of the signal's variation that the outline leaves. */
export function shareLeft({ sums, variance }: Outline): number {
  return Math.min(1, (variance * sums.rows) / sums.cost(0, sums.rows, Infinity));
}

export function effectiveRowsLeft(outline: Outline): number {
  const { sums, changes, terms } = outline;
  const noise = measureNoise(residualsOf(outline), sums.signal.weights);
  return effectiveRowsOf(noise, sums.rows, 1 + 2 * changes + terms);
}

export function lineSearch(
  sums: LineSums,
  slopePrice: number,
  { minSize, lastSize }: Rules,
): Search {
  const cost = (start: number, end: number): number => sums.cost(start, end, slopePrice);
  return {
    cost,
    slack: slopePrice < Infinity ? slopePrice : 0,
    rows: sums.rows,
    minSize,
    lastSize,
  };
}

/** The noise as means of blocks show it. Outlines finer than that would be costly, and never win. */
function blockNoise(sums: LineSums): number {
  const blocks = Math.floor(Math.min(sums.rows, SAMPLED_ROWS) / BLOCK);
  const means = new Float64Array(blocks).map(
    (_, i) => sums.line(i * BLOCK, (i + 1) * BLOCK, Infinity).level,
  );
  return (BLOCK * mad(differences(means)) ** 2) / 2;
}

/** The best outline for each penalty, from the least that the criterion could accept upwards. */
function outlinePath(sums: LineSums, unseen: number, rules: Rules): Outline[] {
  const { rows, signal } = sums;
  const rowNoise = madNoise(signal.values.subarray(0, SAMPLED_ROWS)) ** 2 * mean(signal.weights);
  const least = Math.min(rowNoise, unseen / TUNING.unseenShare) / PATH_RATIO + unseen;
  const first = rows > LONG_ROWS ? Math.max(1, blockNoise(sums) / PATH_RATIO / least) : 1;
  const path: Outline[] = [];
  for (let coarseness = first; path.at(-1)?.changes !== 0; coarseness *= PATH_RATIO) {
    const prices = pricesAt(rows / coarseness, rules);
    const penalty = pricesAt(rows, rules).change * least * coarseness;
    const slopePrice = rules.stepsOnly ? Infinity : (penalty * prices.slope) / prices.change;
    const search = lineSearch(sums, slopePrice, rules);
    const finer = path.at(-1)?.changePoints;
    const found = finer ? bestAmong(search, finer, penalty) : segment(search, penalty);
    path.push(outlineAt(sums, found, slopePrice));
  }
  return [...path, outlineAt(sums, [], 0), outlineAt(sums, [], Infinity)];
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
  sums: LineSums,
  variance: number,
  leastRows: number,
  rules: Rules,
): Choice {
  const { rows, signal } = sums;
  const unseen = TUNING.unseenShare * variance + signal.resolution;
  const path = outlinePath(sums, unseen, rules);
  const tried = new Set<Outline>();
  let [best, effectiveRows] = [path[0], rows];
  const score = (rival: Rival): number => criterion(rival, effectiveRows, unseen, rules);
  while (!tried.has(best)) {
    tried.add(best);
    effectiveRows = Math.min(rows, Math.max(leastRows, effectiveRowsLeft(best)));
    const scores = path.map(score);
    best = path[scores.indexOf(Math.min(...scores))];
  }

  const unit = ((best.variance + unseen) * rows) / effectiveRows;
  const slopePrice =
    rules.stepsOnly && best.changes > 0 ? Infinity : unit * pricesAt(effectiveRows, rules).slope;
  const search = lineSearch(sums, slopePrice, rules);
  const placed = [...best.changePoints];
  placed.forEach((index, i) => {
    const profile = splitProfile(search, placed[i - 1] ?? 0, placed[i + 1] ?? rows);
    placed[i] = bestRow(profile, index, best.variance);
  });
  return { outline: outlineAt(sums, placed, slopePrice), effectiveRows, score };
}
