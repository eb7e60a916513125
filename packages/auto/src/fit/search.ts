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
/** A cycle offers a candidate at every turn. Those that do not pay take quadratic time to refuse. */
const MOST_DOUBTFUL = 1000;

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

/** The cost of the window that reaches `reach` rows each way from each multiple of `step`. */
function windowCosts({ cost, rows }: Search, reach: number, step: number): Float64Array {
  const costs = new Float64Array(Math.ceil((rows + reach) / step));
  for (let i = 0, row = 0; i < costs.length; i++, row += step) {
    costs[i] = cost(Math.max(0, row - reach), Math.min(rows, row + reach));
  }
  return costs;
}

/** The peaks of the gain from halving sliding windows, whose length doubles from scan to scan. */
function scanWindows(search: Search, threshold: number): Candidate[] {
  const { rows, minSize } = search;
  const found: Candidate[] = [];
  let step = rows > LONG_ROWS ? minSize : Math.ceil(minSize / 2);
  // The halves of one scan's windows are the windows of the scan before, which lie twice as close.
  let halves = windowCosts(search, step, step);
  for (let spacing = 1; step < rows; step *= 2, spacing = 2) {
    const wholes = windowCosts(search, 2 * step, step);
    let previous = 0;
    let isRising = true;
    for (let i = 1, row = step; row < rows + step; i++, row += step) {
      const isOpen = row >= minSize && row <= rows - minSize;
      const gain = isOpen ? wholes[i] - halves[spacing * (i - 1)] - halves[spacing * (i + 1)] : 0;
      if (isRising && gain < previous && previous > threshold) {
        found.push(candidateNear(search, row - step, 2 * step));
      }
      isRising = gain >= previous;
      previous = gain;
    }
    halves = wholes;
  }
  return found;
}

/** Rows at least `minSize` apart where a change may pay, from windows of every scale. */
function screen(search: Search, penalty: number): number[] {
  const { rows, minSize } = search;
  const found = scanWindows(search, CANDIDATE_SHARE * penalty);
  const isTaken = new Uint8Array(rows);
  const kept: number[] = [];
  let doubtful = 0;
  for (const { index, gain } of found.sort((left, right) => right.gain - left.gain)) {
    if (isTaken[index]) continue;
    // A window's edges are free, so where changes come back to back each needs twice the gain.
    if (gain < 2 * penalty && ++doubtful > MOST_DOUBTFUL) break;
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
