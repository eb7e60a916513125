import type { Evaluator } from "./evaluator.js";
import { centredProduct, preciseSums, rangeSum, type PreciseSums } from "./precise-sums.js";

/** A run of neighbouring segments starts afresh from the precise sums after this many. */
const LONGEST_RUN = 32;

interface ColumnSums {
  readonly values: Float64Array;
  readonly sums: PreciseSums;
  readonly squares: PreciseSums;
  /** Of the values times the times. */
  readonly cross: PreciseSums;
}

/**
 * Squared error about each segment's own straight line. Precise sums are slow, so a run of segments
 * takes only its shortest from them, and adds the other rows to that one's moments.
 */
export class LineError implements Evaluator {
  private readonly times: Float64Array;
  private readonly timeSums: PreciseSums;
  private readonly timeSquares: PreciseSums;
  private readonly columns: readonly ColumnSums[];
  private readonly run = new Float64Array(LONGEST_RUN);

  constructor(columns: readonly Float64Array[], times: Float64Array) {
    this.times = times;
    this.timeSums = preciseSums(times);
    this.timeSquares = preciseSums(times, times);
    this.columns = columns.map((values) => ({
      values,
      sums: preciseSums(values),
      squares: preciseSums(values, values),
      cross: preciseSums(values, times),
    }));
  }

  evaluate(start: number, end: number): number {
    this.grow(start, end, 1, 1);
    return this.run[0];
  }

  evaluateEnds(start: number, firstEnd: number, count: number, out: Float64Array): void {
    for (let done = 0; done < count; done += LONGEST_RUN) {
      const size = Math.min(LONGEST_RUN, count - done);
      this.grow(start, firstEnd + done, size, 1);
      for (let i = 0; i < size; i++) out[done + i] = this.run[i];
    }
  }

  evaluateStarts(firstStart: number, count: number, end: number, out: Float64Array): void {
    for (let left = count; left > 0; left -= LONGEST_RUN) {
      const size = Math.min(LONGEST_RUN, left);
      this.grow(firstStart + left - 1, end, size, -1);
      for (let i = 0; i < size; i++) out[left - 1 - i] = this.run[i];
    }
  }

  /** Sets `run[i]` to the error of `[start, end)` with i more rows, later or earlier. */
  private grow(start: number, end: number, count: number, direction: 1 | -1): void {
    const { times, timeSums, columns, run } = this;
    const timeSpread = centredProduct(this.timeSquares, timeSums, timeSums, start, end);
    const meanTime = rangeSum(timeSums, start, end) / (end - start);
    for (let j = 0; j < columns.length; j++) {
      const { values, sums, squares, cross } = columns[j];
      const mean = rangeSum(sums, start, end) / (end - start);
      // Sums of t and y, the distances of the times and the values from those means.
      let t = 0;
      let y = 0;
      let tt = timeSpread;
      let ty = centredProduct(cross, sums, timeSums, start, end);
      let yy = centredProduct(squares, sums, sums, start, end);
      for (let i = 0, row = direction === 1 ? end : start - 1; ; row += direction) {
        const share = 1 / (end - start + i);
        const tilt = ty - t * y * share;
        const error = yy - y * y * share - (tilt * tilt) / (tt - t * t * share);
        run[i] = j === 0 ? error : run[i] + error;
        if (++i === count) break;
        const time = times[row] - meanTime;
        const value = values[row] - mean;
        t += time;
        y += value;
        tt += time * time;
        ty += time * value;
        yy += value * value;
      }
    }
  }
}
