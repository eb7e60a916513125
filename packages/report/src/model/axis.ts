import { timeLabel, type Series, type TimeAxis } from "@breakline/core";
import { firstAtLeast } from "./thin.js";

/** A stretch of the axis, in its own units. */
export type View = readonly [from: number, to: number];

/** Where the rows lie across a chart. Of a very long series only some are kept; a slot is a place among those. */
export interface Axis {
  /** Dates are in milliseconds. Rows are used where there are no times, or they do not rise. */
  readonly scale: "date" | "number" | "row";
  /** Of each slot, rising strictly. */
  readonly positions: Float64Array;
  /** The row of each slot, where not all are kept. */
  readonly rows?: Float64Array;
  /** The labels of the slots. */
  readonly time?: TimeAxis;
  /** The start and end, in turn, of each long stretch with no rows. */
  readonly gaps: readonly number[];
}

const MOST_GAPS = 2000;
const SAMPLED_STEPS = 5000;
const GAP_FACTOR = 4.5;
const NEARBY_STEPS = 4;

function stepAt(positions: Float64Array, row: number): number {
  return positions[row + 1] - positions[row];
}

/** Rows that share a time, as repeated runs do, are set side by side within the shortest step. */
function risingPositions(times: Float64Array): Float64Array | undefined {
  let [shortest, hasTies] = [Infinity, false];
  for (let row = 0; row + 1 < times.length; row++) {
    const step = stepAt(times, row);
    if (!(step >= 0 && step < Infinity)) return undefined;
    if (step === 0) hasTies = true;
    else shortest = Math.min(shortest, step);
  }
  if (shortest === Infinity) return undefined;
  if (!hasTies) return times;
  const positions = new Float64Array(times.length);
  for (let start = 0, end = 0; start < times.length; start = end) {
    while (times[end] === times[start]) end++;
    for (let row = start; row < end; row++)
      positions[row] = times[row] + (shortest * (row - start)) / (end - start);
  }
  return positions.every((at, row) => row === 0 || at > positions[row - 1]) ? positions : undefined;
}

/** Whether the steps on one side are much the same, as in a stretch that was sampled less often. */
function isUsualNearby(positions: Float64Array, row: number): boolean {
  return [-1, 1].some((side) => {
    const steps = new Float64Array(NEARBY_STEPS).map(
      (_, i) => stepAt(positions, row + side * (i + 1)) || 0,
    );
    return GAP_FACTOR * steps.sort()[1] >= stepAt(positions, row);
  });
}

/** Far longer than the usual step, so that weekends and merely uneven times break no line. */
function findGaps(positions: Float64Array): number[] {
  const count = Math.min(SAMPLED_STEPS, positions.length - 1);
  const steps = Float64Array.from({ length: count }, (_, i) =>
    stepAt(positions, Math.floor((i * (positions.length - 1)) / count)),
  ).sort();
  const longest = Math.max(
    GAP_FACTOR * steps[count >> 1],
    3 * steps[Math.floor(0.9 * (count - 1))],
  );
  const rows: number[] = [];
  for (let row = 0; row + 1 < positions.length; row++)
    if (stepAt(positions, row) > longest && !isUsualNearby(positions, row)) rows.push(row);
  return rows
    .sort((a, b) => stepAt(positions, b) - stepAt(positions, a))
    .slice(0, MOST_GAPS)
    .sort((a, b) => a - b)
    .flatMap((row) => [positions[row], positions[row + 1]]);
}

export function buildAxis({ rows, time }: Series): Axis {
  const positions = time?.values && risingPositions(time.values);
  if (positions)
    return { scale: time?.isDate ? "date" : "number", positions, time, gaps: findGaps(positions) };
  return { scale: "row", positions: new Float64Array(rows).map((_, row) => row), time, gaps: [] };
}

export function rowOfSlot({ rows }: Axis, slot: number): number {
  return rows ? rows[slot] : slot;
}

export function slotLabel({ time }: Axis, slot: number): string | undefined {
  return timeLabel({ rows: 0, columns: [], time }, slot);
}

/** Where a slot lies. It may be a fraction, or beyond an end. */
export function positionOf({ positions }: Axis, slot: number): number {
  if (positions.length < 2) return slot;
  if (Number.isInteger(slot) && slot >= 0 && slot < positions.length) return positions[slot];
  const before = Math.max(0, Math.min(positions.length - 2, Math.floor(slot)));
  return positions[before] + (slot - before) * stepAt(positions, before);
}

export function nearestSlot({ positions }: Axis, position: number): number {
  const next = Math.min(positions.length - 1, firstAtLeast(positions, position));
  return position - positions[next - 1] < positions[next] - position ? next - 1 : next;
}

/** The `[start, end)` of the positions that are in view. */
export function inView(positions: ArrayLike<number>, [from, to]: View): [number, number] {
  const end = firstAtLeast(positions, to);
  return [firstAtLeast(positions, from), positions[end] === to ? end + 1 : end];
}

export function wholeView({ positions }: Axis): View {
  const [first = 0, last = 0] = [positions[0], positions.at(-1)];
  const air = (last - first) / (2 * Math.max(1, positions.length - 1)) || 0.5;
  return [first - air, last + air];
}
