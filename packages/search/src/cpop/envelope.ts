import type { HeightCost } from "../bends/height-cost.js";

/** How far beyond the height `at` the cost `other` first falls below `current`, if it ever does. */
function distanceToCrossing(current: HeightCost, other: HeightCost, at: number): number {
  const own = (at - current.best) / current.variance;
  const theirs = (at - other.best) / other.variance;
  // Their difference is a z² + b z + c, at the height `at` + z. Only rounding can make c negative.
  const a = 1 / other.variance - 1 / current.variance;
  const b = 2 * (theirs - own);
  const c = Math.max(
    0,
    other.least - current.least + theirs * (at - other.best) - own * (at - current.best),
  );
  const discriminant = b * b - 4 * a * c;
  if (b < 0) return discriminant > 0 ? (2 * c) / (Math.sqrt(discriminant) - b) : Infinity;
  return a < 0 ? (b + Math.sqrt(discriminant)) / (-2 * a) : Infinity;
}

/** The costs that are the lowest at some height where they are under `ceiling`, and perhaps a few more. */
export function lowerEnvelope<Cost extends HeightCost>(
  costs: readonly Cost[],
  ceiling: number,
): Set<Cost> {
  let at = Infinity;
  let last = -Infinity;
  let current = costs[0];
  for (const cost of costs) {
    const reach = Math.sqrt((ceiling - cost.least) * cost.variance);
    if (cost.best - reach < at) [at, current] = [cost.best - reach, cost];
    if (cost.best + reach > last) last = cost.best + reach;
  }
  const envelope = new Set([current]);
  let rivals = costs;
  // Two quadratics cross at most twice, so more turns than this come from rounding.
  for (let turn = 0; turn < 4 * costs.length; turn++) {
    const remaining = [current];
    let next = current;
    let nearest = Infinity;
    for (const rival of rivals) {
      const distance = rival === current ? Infinity : distanceToCrossing(current, rival, at);
      if (!(at + distance <= last)) continue;
      remaining.push(rival);
      if (distance < nearest) [nearest, next] = [distance, rival];
    }
    if (next === current) return envelope;
    envelope.add(next);
    [current, rivals] = [next, remaining];
    at += nearest;
  }
  return new Set([...envelope, ...rivals]);
}
