import type { Problem } from "@breakline/search/internal";
import type { Tracker } from "./model.js";

interface Candidate {
  /** Its place among the positions. */
  readonly place: number;
  readonly tracker: Tracker;
  total: number;
  /** A beaten start stays until the row that beat it can itself start a segment. */
  dropAt: number;
}

/** Costs are approximate, so a start must lose by this much to be dropped. */
const PRUNING_MARGIN = 4;

export interface SweepSettings {
  /** Where changes may lie, in rising order. */
  readonly candidates: readonly number[];
  readonly penalty: number;
  readonly prunes: boolean;
  readonly open: (start: number) => Tracker;
}

/** PELT in which each live start carries a running fit. */
export function sequentialSweep(
  problem: Problem,
  { candidates, penalty, prunes, open }: SweepSettings,
): number[] {
  const { rows, minSize, lengthTerms, lengthWeight } = problem;
  const positions = [
    0,
    ...candidates.filter((row) => row >= minSize && row <= rows - minSize),
    rows,
  ];
  const totals = new Float64Array(positions.length);
  const previous = new Int32Array(positions.length);
  // Splitting a segment lowers its length terms by at least this.
  const lengthGain = lengthWeight * Math.log(4);
  let live: Candidate[] = [];
  for (let to = 1, opened = 0; to < positions.length; to++) {
    const end = positions[to];
    problem.progress(end / rows);
    for (; positions[opened] + minSize <= end; opened++) {
      live.push({ place: opened, tracker: open(positions[opened]), total: 0, dropAt: Infinity });
    }
    live = live.filter(({ dropAt }) => end < dropAt);
    let least = Infinity;
    for (const candidate of live) {
      const start = positions[candidate.place];
      candidate.total =
        totals[candidate.place] + candidate.tracker.growTo(start, end) + lengthTerms[end - start];
      if (candidate.total >= least) continue;
      least = candidate.total;
      previous[to] = candidate.place;
    }
    totals[to] = least + penalty;
    for (const candidate of prunes ? live : []) {
      if (candidate.total + lengthGain > totals[to] + PRUNING_MARGIN)
        candidate.dropAt = Math.min(candidate.dropAt, end + minSize);
    }
  }
  const changePoints: number[] = [];
  for (let at = previous[positions.length - 1]; at > 0; at = previous[at])
    changePoints.push(positions[at]);
  return changePoints.reverse();
}
