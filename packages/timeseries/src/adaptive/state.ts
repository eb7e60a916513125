/** The lengths, in rows, of the blocks whose levels are compared. */
export const BLOCKS = [8, 16, 32, 64, 128] as const;
/** A block's level is taken this many times in its length. */
export const OVERLAP = 4;
/** A block is compared with the one before it, which suits a wandering level, and with four. */
export const REFERENCES = [1, 4] as const;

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
