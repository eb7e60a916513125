import type { Random } from "@breakline/core-stats";
import type { LogEvidence } from "./evidence.js";
import { followerFactor, type PathPrior } from "./path-prior.js";

/** A possible start of the segment that holds the current row. */
export interface Start {
  readonly row: number;
  weight: number;
  /** Of the segment so far. */
  logEvidence: number;
}

/** Keeps every weight positive, so that the current path always has a slice to survive in. */
const LEAST_WEIGHT = 1e-200;

/**
 * Drops one start without bias: the heaviest stay as they are, and the rest are sampled
 * systematically. The draw is conditional on keeping the start at row `needed`, if there is one.
 */
function dropOne(starts: readonly Start[], needed: number, random: Random): Start[] {
  const rising = Float64Array.from(starts, ({ weight }) => weight).sort();
  let [light, total] = [2, rising[0] + rising[1]];
  while (light < rising.length && rising[light] < total / (light - 1)) total += rising[light++];
  const level = total / (light - 1);
  // With one place too few, systematic sampling drops each light start with chance 1 − weight/level.
  const chances = starts.map(({ row, weight }) =>
    row === needed ? 0 : Math.max(0, 1 - weight / level),
  );
  const dropped = chances.some((chance) => chance > 0)
    ? random.categorical(chances)
    : starts.findIndex(({ row }) => row !== needed);
  for (const start of starts) start.weight = Math.max(level, start.weight);
  return starts.toSpliced(dropped, 1);
}

/** The paper's conditional particle filter with backward sampling. It leaves the posterior invariant. */
export function drawByParticles(
  logEvidence: LogEvidence,
  prior: PathPrior,
  current: readonly number[],
  particles: number,
  random: Random,
): number[] {
  const rows = prior.odds.length;
  const history: { rows: number[]; weights: number[] }[] = [];
  let starts: Start[] = [];
  for (let row = 0, passed = 0; row < rows; row++) {
    if (current[passed] === row) passed++;
    if (starts.length > particles) starts = dropOne(starts, current[passed - 1] ?? 0, random);
    starts.push({ row, weight: row > 0 ? prior.odds[row] : 1, logEvidence: 0 });
    const gains = starts.map((start) => {
      const before = start.logEvidence;
      start.logEvidence = logEvidence(start.row, row + 1);
      return start.logEvidence - before;
    });
    const largest = Math.max(...gains);
    const weights = starts.map(
      (start, k) =>
        LEAST_WEIGHT +
        start.weight * Math.exp(gains[k] - largest) * followerFactor(prior, start.row, row + 1),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    starts.forEach((start, k) => (start.weight = weights[k] / total));
    history.push({ rows: starts.map((start) => start.row), weights });
  }
  const path: number[] = [];
  for (let end = rows; end > 0; path.push(end)) {
    end = history[end - 1].rows[random.categorical(history[end - 1].weights)];
  }
  return path.reverse().slice(1);
}
