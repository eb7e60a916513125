import type { PreparedCost } from "@breakline/core";
import { createProblem, segmentOptimally } from "@breakline/search";
import { bestRow, zoomIn, type Profile } from "./best-row.js";

/** Up to this length every row is a candidate. */
const MOST_ROWS_UNSCREENED = 64;
/** Beyond this, the price is so high that the shortest episode that pays it shows in longer windows. */
const LONG_ROWS = 20_000;
/** A row is a candidate where some window about it gains this share of the penalty. */
const CANDIDATE_SHARE = 0.5;

/** A cost on `rows` rows, to be cut into segments of at least `minSize`. */
export interface Search {
  readonly cost: PreparedCost;
  readonly rows: number;
  readonly minSize: number;
}

interface Candidate {
  readonly index: number;
  readonly gain: number;
}

/** The cost of `[start, end)` as two segments, by the row at which it is split. */
export function splitProfile({ cost, minSize }: Search, start: number, end: number): Profile {
  return {
    first: start + minSize,
    last: end - minSize,
    deviance: (row) => cost.evaluate(start, row) + cost.evaluate(row, end),
  };
}

function candidateNear(search: Search, peak: number, reach: number): Candidate {
  const start = Math.max(0, peak - reach);
  const end = Math.min(search.rows, peak + reach);
  const { deviance } = splitProfile(search, start, end);
  const first = Math.max(start + 1, search.minSize);
  const last = Math.min(end - 1, search.rows - search.minSize);
  const index = zoomIn({ first, last, deviance }, peak, reach / 2);
  return { index, gain: search.cost.evaluate(start, end) - deviance(index) };
}

/** Adds the peaks of the gain from halving a sliding window, which reaches `reach` rows each way. */
function scanWindows(search: Search, reach: number, threshold: number, found: Candidate[]): void {
  const { cost, rows, minSize } = search;
  const step = reach / 2;
  let previous = 0;
  let isRising = true;
  // The right half of one window is the left half of the one two steps on.
  const halves = [NaN, NaN];
  for (let row = step, turn = 0; row < rows + step; row += step, turn = 1 - turn) {
    let gain = 0;
    if (row >= minSize && row <= rows - minSize) {
      const start = Math.max(0, row - reach);
      const end = Math.min(rows, row + reach);
      const left = Number.isNaN(halves[turn]) ? cost.evaluate(start, row) : halves[turn];
      halves[turn] = cost.evaluate(row, end);
      gain = cost.evaluate(start, end) - left - halves[turn];
    }
    if (isRising && gain < previous && previous > threshold) {
      found.push(candidateNear(search, row - step, reach));
    }
    isRising = gain >= previous;
    previous = gain;
  }
}

/** Rows at least `minSize` apart where a change may pay. It takes one or two evaluations a row. */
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

/** The best segmentation whose changes are all among `candidates`. */
export function bestAmong(
  search: Search,
  candidates: readonly number[],
  penalty: number,
): number[] {
  if (candidates.length === 0) return [];
  const { cost, rows } = search;
  const bounds = [0, ...candidates, rows];
  const coarse: PreparedCost = {
    minSize: 1,
    parameterCount: 1,
    splittingNeverRaises: cost.splittingNeverRaises,
    slack: cost.slack,
    evaluate: (start, end) => cost.evaluate(bounds[start], bounds[end]),
  };
  const problem = createProblem({ rows: bounds.length - 1, cost: coarse });
  return segmentOptimally(problem, { penalty }).changePoints.map((at) => bounds[at]);
}

/** Moves each change in turn to the best row between its neighbours. The cost never rises. */
function polish(search: Search, changePoints: readonly number[]): number[] {
  const moved = [...changePoints];
  moved.forEach((index, i) => {
    moved[i] = bestRow(splitProfile(search, moved[i - 1] ?? 0, moved[i + 1] ?? search.rows), index);
  });
  return moved;
}

/** The segmentation with the least penalised cost: exact on short series, and screened on others. */
export function segment(search: Search, penalty: number): number[] {
  const { rows, minSize } = search;
  if (rows < 2 * minSize) return [];
  if (rows <= MOST_ROWS_UNSCREENED) {
    return segmentOptimally(createProblem(search), { penalty }).changePoints;
  }
  const rough = bestAmong(search, screen(search, penalty), penalty);
  return bestAmong(search, polish(search, rough), penalty);
}
