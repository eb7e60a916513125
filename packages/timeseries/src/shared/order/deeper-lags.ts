// Whether the residuals of an autoregression still depend on lags that it left out.
import { isBreaklineError, type Warning } from "@breakline/core";
import { fromRows } from "@breakline/core-linalg";
import { multiplyTransposed } from "@breakline/core-linalg/internal";
import { chiSquaredTail } from "@breakline/core-stats";
import { chiSquaredUpperQuantile } from "@breakline/core-stats/internal";

/** An order that was left open grows no further than this. */
export const MOST_GROWN_ORDER = 4;
const LAGS_AHEAD = 3;
const MOST_BLOCKS = 16;
const LEAST_BLOCK_ROWS = 20;
/** Rows times squared columns. Wider or longer data gets fewer rows from each block. */
const MOST_WORK = 1e8;
/** The chance that one squared score, of all that are looked at, stands out by chance. */
const LEVEL = 0.005;
/** Many weak effects show as an excess of squared scores above this. */
const NOTABLE = 9;

export interface DeeperLag {
  readonly lag: number;
  /** Whether one effect stands out alone. Correlated columns can mimic many weak ones. */
  readonly isClear: boolean;
}

/** For each pair of a residual and a lagged column: the sums of their products, and of those squared. */
interface Products {
  readonly sums: Float64Array;
  readonly squares: Float64Array;
}

function productsOver(
  residuals: readonly Float64Array[],
  lagged: readonly Float64Array[],
  rows: Int32Array,
): Products {
  const [left, right] = [residuals, lagged].map((columns) =>
    fromRows(columns.map((values) => Float64Array.from(rows, (row) => values[row]))),
  );
  const sums = multiplyTransposed(left, right).data;
  for (const { data } of [left, right]) for (let i = 0; i < data.length; i++) data[i] *= data[i];
  return { sums, squares: multiplyTransposed(left, right).data };
}

/** Effects that change sign cancel over all rows, so halves, quarters and so on are looked at too. */
function stretchesOf(blocks: number): [number, number][] {
  const stretches: [number, number][] = [];
  for (let length = blocks; length >= Math.min(2, blocks); length /= 2)
    for (let first = 0; first + length <= blocks; first += Math.ceil(length / 2))
      stretches.push([first, first + length]);
  return stretches;
}

/** Each score is scaled by its own products, so heavy tails and changing variances do not inflate it. */
function judgeLag(blocks: readonly Products[]): { isClear: boolean; isLikely: boolean } {
  const stretches = stretchesOf(blocks.length);
  const pairs = blocks[0].sums.length;
  const limit = chiSquaredUpperQuantile(LEVEL / (pairs * stretches.length * LAGS_AHEAD), 1);
  const expected = pairs * chiSquaredTail(NOTABLE, 1);
  let [largest, mostNotable] = [0, 0];
  for (const [first, end] of stretches) {
    let notable = 0;
    for (let pair = 0; pair < pairs; pair++) {
      let [sum, squares] = [0, 0];
      for (let k = first; k < end; k++) {
        sum += blocks[k].sums[pair];
        squares += blocks[k].squares[pair];
      }
      const score = squares > 0 ? (sum * sum) / squares : 0;
      if (score > largest) largest = score;
      if (score > NOTABLE) notable++;
    }
    mostNotable = Math.max(mostNotable, notable);
  }
  const isClear = largest > limit;
  return { isClear, isLikely: isClear || mostNotable > expected + 4 * Math.sqrt(expected) + 3 };
}

/**
 * The first lag beyond `order` on which the residuals depend. They end at the columns' last row.
 * `sorted` lists their rows in the order along which regimes change: by default, time.
 */
export function findDeeperLag(
  columns: readonly Float64Array[],
  residuals: readonly Float64Array[],
  order: number,
  sorted: Int32Array = new Int32Array(residuals[0].length).map((_, row) => row),
): DeeperLag | undefined {
  const rows = sorted.length;
  // What an exact fit leaves is rounding error, which follows the values.
  const noisy = residuals.filter((values) => values.some((value) => Math.abs(value) > 1e-6));
  if (rows < LEAST_BLOCK_ROWS || noisy.length === 0) return undefined;
  const count = Math.min(MOST_BLOCKS, 2 ** Math.floor(Math.log2(rows / LEAST_BLOCK_ROWS)));
  const mostRows = Math.max(LEAST_BLOCK_ROWS, MOST_WORK / (count * (columns.length + 20) ** 2));
  const blocks = Array.from({ length: count }, (_, k) =>
    sorted
      .subarray(Math.round((k * rows) / count), Math.round(((k + 1) * rows) / count))
      .subarray(0, mostRows),
  );
  const offset = columns[0].length - rows;
  for (let lag = order + 1; lag <= order + LAGS_AHEAD; lag++) {
    const lagged = columns.map((values) => {
      const shifted = new Float64Array(rows);
      shifted.set(values.subarray(Math.max(0, offset - lag), -lag), Math.max(0, lag - offset));
      return shifted;
    });
    const { isClear, isLikely } = judgeLag(blocks.map((each) => productsOver(noisy, lagged, each)));
    if (isLikely) return { lag, isClear };
  }
  return undefined;
}

export function deeperLagWarnings(deeper: DeeperLag | undefined, order: number): Warning[] {
  if (!deeper?.isClear) return [];
  const message = `With \`order\` ${order}, the residuals still depend on the values ${deeper.lag} rows earlier, so changes may be missed or false. Try an \`order\` of ${deeper.lag} or more.`;
  return [{ code: "deeper-lags", message }];
}

/** A higher order that the user did not ask for must not turn an answer into an error. */
export function unlessTooLarge<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (isBreaklineError(error) && error.code === "too-large") return undefined;
    throw error;
  }
}
