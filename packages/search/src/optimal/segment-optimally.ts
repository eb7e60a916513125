import { stepOf, type Goal, type Problem } from "../problem.js";
import { penalisedOptimum, resolutionFor } from "./engine.js";
import { crossing, Hull, type Vertex } from "./hull.js";
import { optimaByCount } from "./layers.js";

/** The neighbouring vertices with at most and at least `count` changes, as far as there are any. */
function bracket(hull: Hull, count: number, known: readonly Vertex[]): [Vertex, Vertex] {
  let fewer = known.findLast((vertex) => vertex.count <= count) ?? hull.whole;
  let more = known.find((vertex) => vertex.count >= count) ?? fewer;
  while (fewer.count < count && count < more.count) {
    const found = hull.between(fewer, more);
    if (!found) break;
    if (found.count <= count) fewer = found;
    else more = found;
  }
  return [fewer, more];
}

/**
 * A few penalised runs find most counts. The others are optimal for no penalty, and take a sweep
 * for each change. With `capPenalty`, fewer changes may win under that penalty.
 */
function withCount(
  problem: Problem,
  count: number,
  over?: number[],
  capPenalty?: number,
): number[] {
  const hull = new Hull(stepOf(problem, 0, 0.5));
  const known = over ? [hull.whole, hull.vertex(over)] : hull.descendTo(count);
  const [fewer, more] = bracket(hull, count, known);
  const hit = [fewer, more].find((vertex) => vertex.count === count);
  if (hit) return [...hit.changePoints];

  const resolution = resolutionFor(problem, more === fewer ? 0 : crossing(fewer, more));
  const instead = `Ask for ${fewer.count} changes, which a penalty does give, or use the method seeded.`;
  const { costs, changePoints } = optimaByCount(
    stepOf(problem, 0.5, 1),
    count,
    resolution,
    instead,
  );
  if (capPenalty === undefined) return changePoints(count);
  const objectives = costs.map((cost, changes) => cost + capPenalty * changes);
  return changePoints(objectives.indexOf(objectives.reduce((a, b) => Math.min(a, b))));
}

/** The exact optimum, and whether `maxChanges` held it back. The goal must be feasible. */
export function segmentOptimally(
  problem: Problem,
  goal: Goal,
): { changePoints: number[]; capped?: boolean } {
  if (goal.changes !== undefined) return { changePoints: withCount(problem, goal.changes) };
  const { penalty, maxChanges = Infinity } = goal;
  const share = maxChanges < Infinity ? 0.5 : 1;
  const free = penalisedOptimum(stepOf(problem, 0, share), penalty);
  if (free.length <= maxChanges) return { changePoints: free };
  const changePoints = withCount(stepOf(problem, share, 1), maxChanges, free, penalty);
  return { changePoints, capped: true };
}
