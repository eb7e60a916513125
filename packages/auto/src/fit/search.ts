import { segmentOptimally, createProblem } from "@breakline/search/internal";
import { TUNING } from "../tuning.js";
import { bestRow, roughRow, zoomIn, type Profile } from "./best-row.js";
import { latestStart } from "./criterion.js";

/** Up to this length every row is a candidate. */
const MOST_ROWS_UNSCREENED = 32;
/** Beyond this, the price is so high that the shortest episode that pays it shows in longer windows. */
const LONG_ROWS = 20_000;
/** A row is a candidate where some window about it gains this share of the penalty. */
const CANDIDATE_SHARE = 0.5;

/** A cost on `rows` rows, to be cut into segments of at least `minSize`. */
export interface Search {
  readonly cost: (start: number, end: number) => number;
  /** The most by which splitting can raise the cost. */
  readonly slack: number;
  readonly rows: number;
  readonly minSize: number;
  readonly lastSize: number;
}

interface Candidate {
  readonly index: number;
  readonly gain: number;
}

/** The cost of `[start, end)` as two segments, by the row at which it is split. */
export function splitProfile(search: Search, start: number, end: number): Profile {
  const { cost, rows, minSize } = search;
  return {
    first: start + minSize,
    last: latestStart(end, rows, search),
    deviance: (row) => cost(start, row) + cost(row, end),
  };
}

function candidateNear(search: Search, peak: number, reach: number): Candidate {
  const start = Math.max(0, peak - reach);
  const end = Math.min(search.rows, peak + reach);
  const { deviance } = splitProfile(search, start, end);
  const first = Math.max(start + 1, search.minSize);
  const last = Math.min(end - 1, search.rows - search.lastSize);
  const index = zoomIn({ first, last, deviance }, peak, reach / 2);
  return { index, gain: search.cost(start, end) - deviance(index) };
}

/** Adds the peaks of the gain from halving a sliding window, which reaches `reach` rows each way. */
function scanWindows(search: Search, reach: number, threshold: number, found: Candidate[]): void {
  const { cost, rows, minSize } = search;
  const step = reach / 2;
  let previous = 0;
  let isRising = true;
  for (let row = step; row < rows + step; row += step) {
    let gain = 0;
    if (row >= minSize && row <= rows - minSize) {
      const start = Math.max(0, row - reach);
      const end = Math.min(rows, row + reach);
      const whole = cost(start, end);
      if (whole > threshold) gain = whole - cost(start, row) - cost(row, end);
    }
    if (isRising && gain < previous && previous > threshold) {
      found.push(candidateNear(search, row - step, reach));
    }
    isRising = gain >= previous;
    previous = gain;
  }
}

/** Rows at least `minSize` apart where a change may pay, from windows of every scale. */
function screen(search: Search, penalty: number): number[] {
  const { rows, minSize } = search;
  const found: Candidate[] = [];
  const shortest = rows > LONG_ROWS ? 2 * minSize : 2 * Math.ceil(minSize / 2);
  for (let reach = shortest; reach < 2 * rows; reach *= 2) {
    scanWindows(search, reach, CANDIDATE_SHARE * penalty, found);
  }
  const isTaken = new Uint8Array(rows);
  const kept: number[] = [];
  for (const { index } of found.sort((left, right) => right.gain - left.gain)) {
    if (isTaken[index]) continue;
    isTaken.fill(1, index - minSize + 1, index + minSize);
    kept.push(index);
  }
  return kept.sort((left, right) => left - right);
}

/** The exact optimum among the segmentations of `blocks` blocks, whose edges `rowOf` gives. */
function optimum(
  { cost, slack }: Search,
  blocks: number,
  minSize: number,
  rowOf: (edge: number) => number,
  penalty: number,
): number[] {
  const evaluate = (start: number, end: number): number => cost(rowOf(start), rowOf(end));
  const problem = createProblem({
    rows: blocks,
    cost: { minSize, parameterCount: 1, splittingNeverRaises: false, slack, evaluate },
  });
  return segmentOptimally(problem, { penalty }).changePoints;
}

/**
 * The best of the segmentations made of `candidates`, with each change then moved to a better row.
 * In a long series, only those that lost a neighbour are moved.
 */
export function bestAmong(
  search: Search,
  candidates: readonly number[],
  penalty: number,
  move = roughRow,
): number[] {
  if (candidates.length === 0) return [];
  const edges = [0, ...candidates, search.rows];
  const kept = optimum(search, edges.length - 1, 1, (edge) => edges[edge], penalty);
  const moved = kept.map((edge) => edges[edge]);
  kept.forEach((edge, i) => {
    if (search.rows > LONG_ROWS && (kept[i + 1] ?? edges.length - 1) - (kept[i - 1] ?? 0) === 2)
      return;
    const index = moved[i];
    const profile = splitProfile(search, moved[i - 1] ?? 0, moved[i + 1] ?? search.rows);
    moved[i] = move(profile, index);
  });
  return moved;
}

/** The segmentation with the least penalised cost: exact on short series, and screened on others. */
export function segment(search: Search, penalty: number): number[] {
  const { rows, minSize } = search;
  if (rows < 2 * minSize) return [];
  if (rows <= MOST_ROWS_UNSCREENED) return optimum(search, rows, minSize, (row) => row, penalty);
  const exactRow = (profile: Profile, guess: number): number =>
    bestRow(profile, guess, penalty / TUNING.changePrice);
  return bestAmong(
    search,
    bestAmong(search, screen(search, penalty), penalty, exactRow),
    penalty,
    exactRow,
  );
}
