import { faultInLists, risingCounts } from "@breakline/core/internal";

/** The lengths, in rows, of the blocks whose levels are compared. */
export const BLOCKS = [8, 16, 32, 64, 128] as const;
/** A block's level is taken this many times in its length. */
export const OVERLAP = 4;
/** A block is compared with the one before it, which suits a wandering level, and with four. */
export const REFERENCES = [1, 4] as const;

/** How many values are kept at least, and so a little over twice the longest cycle. */
export const MEMORY = 4608;
/** A step is looked for within two of the longest blocks, and is located again for a stride. */
export const TIMES_KEPT = 320;

/** All that the monitor knows of one column. A channel is one block length with one reference. */
export interface AdaptiveState {
  /** How many values it has had. */
  count: number;
  /** The latest values, and their rows. */
  readonly values: number[];
  readonly rows: number[];
  /** Of the last few of those. */
  readonly times: (string | null)[];
  /** The first row after each confirmed change that is still among them. */
  changes: number[];
  /** Each change's size. */
  steps: number[];
  /** What the cycle adds to each row of its period; empty where there is none. */
  cycle: number[];
  /** By block length, the latest levels. */
  levels: Record<number, number[]>;
  /** By channel: the drift, sd and degrees of freedom of its contrast, and its latest evidence. */
  drifts: number[];
  spreads: number[];
  degrees: number[];
  readonly evidence: number[];
  /** The usual size of the move from one row to the next. */
  roughness: number;
  /** The counts at which the noise and the cycle are next learnt. */
  nextLesson: number;
  nextSearch: number;
}

export const CHANNELS = BLOCKS.length * REFERENCES.length;

export function freshState(): AdaptiveState {
  const zeros = (): number[] => Array<number>(CHANNELS).fill(0);
  return {
    count: 0,
    values: [],
    rows: [],
    times: [],
    changes: [],
    steps: [],
    cycle: [],
    levels: Object.fromEntries(BLOCKS.map((length) => [length, []])),
    drifts: zeros(),
    spreads: zeros(),
    degrees: zeros(),
    evidence: zeros(),
    roughness: 0,
    nextLesson: 16,
    nextSearch: 24,
  };
}

/** The first field of a stored state that no run could have left as it is. */
export function faultIn(
  state: AdaptiveState,
  seen: { count: number; rows: number },
): string | undefined {
  const { count, values, times, evidence } = state;
  if (count !== seen.count) return "count";
  if (values.length > count || values.length < Math.min(count, MEMORY)) return "values";
  if (times.length < Math.min(count, TIMES_KEPT)) return "times";
  if (evidence.length !== CHANNELS) return "evidence";
  if (!(state.nextLesson > count && state.nextLesson <= count + MEMORY)) return "nextLesson";
  const isSize = (entry: number): boolean => entry >= 0;
  const levels = BLOCKS.find((length) => !state.levels[length].every(Number.isFinite));
  return (
    faultInLists(state, { values: "number", rows: risingCounts(0, seen.rows) }) ??
    faultInLists(state, { changes: risingCounts(0, seen.rows), steps: "number" }) ??
    faultInLists(state, { evidence: isSize, drifts: "number", spreads: isSize, degrees: isSize }) ??
    faultInLists(state, { times: "label" }) ??
    faultInLists(state, { cycle: "number" }) ??
    (levels && `levels.${levels}`)
  );
}

/** The last `count` values, less the cycle. */
export function latest(
  { values, rows, cycle }: AdaptiveState,
  count: number,
  adjusted = new Float64Array(count),
): Float64Array {
  const first = values.length - count;
  for (let i = 0; i < count; i++)
    adjusted[i] =
      values[first + i] - (cycle.length > 0 ? cycle[rows[first + i] % cycle.length] : 0);
  return adjusted;
}
