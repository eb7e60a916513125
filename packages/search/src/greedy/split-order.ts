import { countBelow } from "@breakline/core-stats/internal";
import TinyQueue from "tinyqueue";
import type { Problem } from "../problem.js";
import { bestSplit, type Split } from "./best-split.js";

/**
 * Binary segmentation: yields the split with the largest gain, again and again. Every current
 * segment offers one, and so does each of the `local` splits whose interval no change has cut.
 */
export function* splitsInOrder(problem: Problem, local: Split[] = []): Generator<Split> {
  const queue = new TinyQueue(local, (a, b) => b.gain - a.gain || a.index - b.index);
  const boundaries = [0, problem.rows];
  function offer(start: number, end: number): void {
    const split = bestSplit(problem, start, end);
    if (split) queue.push(split);
  }

  offer(0, problem.rows);
  for (let split = queue.pop(); split; split = queue.pop()) {
    const place = countBelow(boundaries, split.index);
    const [start, end] = [boundaries[place - 1], boundaries[place]];
    if (split.start < start || split.end > end) continue;
    problem.progress(1 - 1 / boundaries.length);
    yield split;
    boundaries.splice(place, 0, split.index);
    offer(start, split.index);
    offer(split.index, end);
  }
}
