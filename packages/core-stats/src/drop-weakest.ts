import TinyQueue from "tinyqueue";

/**
 * Deletes the weakest of the changes in `[0, length)`, again and again, while its score between its
 * neighbours is at most `least`.
 */
export function dropWeakest(
  changes: readonly number[],
  length: number,
  scoreOf: (start: number, split: number, end: number) => number,
  least: number,
): number[] {
  const edges = [0, ...changes, length];
  const previous = edges.map((_, i) => i - 1);
  const next = edges.map((_, i) => i + 1);
  const scores = edges.map(() => Infinity);
  const queue = new TinyQueue<{ i: number; score: number }>([], (a, b) => a.score - b.score);
  const rescore = (i: number): void => {
    if (i === 0 || i > changes.length) return;
    scores[i] = scoreOf(edges[previous[i]], edges[i], edges[next[i]]);
    queue.push({ i, score: scores[i] });
  };
  edges.forEach((_, i) => rescore(i));
  for (let top = queue.pop(); top && top.score <= least; top = queue.pop()) {
    const { i, score } = top;
    // An entry is stale once its change was scored again or deleted.
    if (score !== scores[i]) continue;
    scores[i] = NaN;
    next[previous[i]] = next[i];
    previous[next[i]] = previous[i];
    rescore(previous[i]);
    rescore(next[i]);
  }
  return changes.filter((_, i) => !Number.isNaN(scores[i + 1]));
}
