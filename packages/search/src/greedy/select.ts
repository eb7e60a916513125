import { invalidOption } from "@breakline/core";
import { countBelow } from "@breakline/core-stats/internal";
import type { SearchResult } from "../frame/define-search.js";
import { splitGain, type Goal, type Problem } from "../problem.js";

interface Candidate {
  readonly index: number;
  readonly gain: number;
}

/**
 * A change may pay off only together with a later one, as at the two ends of a short episode. So
 * candidates are followed down to this share of the penalty.
 */
const PROMISING_SHARE = 1 / 2;

const rising = (rows: readonly number[]): number[] => rows.toSorted((a, b) => a - b);

function takeCount(candidates: Iterable<Candidate>, count: number): number[] {
  const taken: number[] = [];
  if (count === 0) return taken;
  for (const { index } of candidates) if (taken.push(index) === count) return rising(taken);
  const expected = `at most ${taken.length} for this search on this data (the method optimal reaches any count)`;
  throw invalidOption("changes", count, expected);
}

/** Takes candidates, best first, for as long as each one's own gain is above the penalty. */
export function takeWhileWorthwhile(candidates: Iterable<Candidate>, goal: Goal): SearchResult {
  if (goal.changes !== undefined) return { changePoints: takeCount(candidates, goal.changes) };
  const taken: number[] = [];
  for (const { index, gain } of candidates) {
    if (gain <= goal.penalty) break;
    if (taken.length === goal.maxChanges) return { changePoints: rising(taken), capped: true };
    taken.push(index);
  }
  return { changePoints: rising(taken) };
}

/** Takes as many candidates as minimise the penalised cost. Each gain is given those before it. */
export function takeBestPrefix(candidates: Iterable<Candidate>, goal: Goal): SearchResult {
  if (goal.changes !== undefined) return { changePoints: takeCount(candidates, goal.changes) };
  const { penalty, maxChanges = Infinity } = goal;
  const order: number[] = [];
  let saving = 0;
  let best = { count: 0, saving };
  for (const { index, gain } of candidates) {
    order.push(index);
    saving += gain - penalty;
    if (saving <= best.saving) continue;
    if (order.length > maxChanges)
      return { changePoints: rising(order.slice(0, maxChanges)), capped: true };
    best = { count: order.length, saving };
  }
  return { changePoints: rising(order.slice(0, best.count)) };
}

/** The local gain at or below which a candidate is not worth following. */
export function leastPromisingGain(goal: Goal): number {
  return goal.changes === undefined ? PROMISING_SHARE * goal.penalty : -Infinity;
}

/**
 * Trades each candidate's gain within its own interval for that in the whole series. Among many
 * intervals, the first is too often large by chance to be held against the penalty.
 */
export function* withOverallGains(
  problem: Problem,
  candidates: Iterable<Candidate>,
  goal: Goal,
): Generator<Candidate> {
  const boundaries = [0, problem.rows];
  for (const { index, gain } of candidates) {
    if (gain <= leastPromisingGain(goal)) return;
    const place = countBelow(boundaries, index);
    yield { index, gain: splitGain(problem, boundaries[place - 1], index, boundaries[place]) };
    boundaries.splice(place, 0, index);
  }
}
