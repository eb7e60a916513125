import { meanAndSd } from "@breakline/core";
import type { ColumnFit } from "../column/fit-column.js";
import { valuesBefore } from "../column/observed.js";

/**
 * A run of one column's values, by its moments, which two neighbours can pool. Heights are in units
 * of `scale` about `origin`, so that their squares stay in range.
 */
export interface Piece {
  /** In the column's own values. */
  readonly start: number;
  readonly end: number;
  readonly isSloped: boolean;
  readonly meanX: number;
  readonly meanY: number;
  /** Sums of products about the means. */
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

/** Least-squares fits to the runs of one column, in its own units. */
export class PieceFitter {
  private readonly fit: ColumnFit;
  private readonly origin: number;
  private readonly scale: number;

  constructor(fit: ColumnFit) {
    const [, sd] = meanAndSd(fit.values);
    this.fit = fit;
    this.origin = fit.values[0];
    // A power of two divides exactly, so that a constant segment reports its very value.
    this.scale = 2 ** Math.floor(Math.log2(sd || 1));
  }

  /** One piece for each run between these rows of the series, and before and after them. */
  cut(rows: readonly number[]): Piece[] {
    const { column, values, slopedRanges } = this.fit;
    const bounds = [0, ...rows.map((row) => valuesBefore(column, row)), values.length];
    const ranges = slopedRanges.map((range) => range.map((row) => valuesBefore(column, row)));
    let next = 0;
    return bounds.slice(1).map((end, i) => {
      const start = bounds[i];
      while (ranges[next]?.[1] <= start) next++;
      let sloped = 0;
      for (let k = next; ranges[k]?.[0] < end; k++) {
        sloped += Math.min(end, ranges[k][1]) - Math.max(start, ranges[k][0]);
      }
      // A change that moved a few rows from where this column put it does not tilt its neighbour.
      return this.measure(start, end, 3 * sloped > end - start);
    });
  }

  join(left: Piece, right: Piece, isSloped: boolean): Piece {
    const [before, after] = [left.end - left.start, right.end - right.start];
    const share = after / (before + after);
    const [dx, dy] = [right.meanX - left.meanX, right.meanY - left.meanY];
    return {
      start: left.start,
      end: right.end,
      isSloped,
      meanX: left.meanX + share * dx,
      meanY: left.meanY + share * dy,
      xx: left.xx + right.xx + before * share * dx * dx,
      xy: left.xy + right.xy + before * share * dx * dy,
      yy: left.yy + right.yy + before * share * dy * dy,
    };
  }

  /** For each step of the positions. */
  slope({ isSloped, xx, xy }: Piece): number {
    return isSloped && xx > 0 ? this.scale * (xy / xx) : 0;
  }

  /** The fitted height at one of the column's values, which need not be in the piece. */
  height(piece: Piece, index: number): number {
    const { positions } = this.fit.column;
    const position = positions[Math.max(0, Math.min(positions.length - 1, index))];
    return this.mean(piece) + this.slope(piece) * (position - piece.meanX);
  }

  mean({ meanY }: Piece): number {
    return this.origin + this.scale * meanY;
  }

  /** About the fit. */
  sd({ start, end, isSloped, xx, xy, yy }: Piece): number {
    const error = yy - (isSloped && xx > 0 ? (xy * xy) / xx : 0);
    return this.scale * Math.sqrt(Math.max(0, error) / (end - start));
  }

  private measure(start: number, end: number, isSloped: boolean): Piece {
    const { origin, scale } = this;
    const { values, column } = this.fit;
    const { positions } = column;
    let [meanX, meanY, xx, xy, yy] = [0, 0, 0, 0, 0];
    for (let row = start; row < end; row++) {
      meanX += positions[row];
      meanY += (values[row] - origin) / scale;
    }
    meanX /= end - start;
    meanY /= end - start;
    for (let row = start; row < end; row++) {
      const x = positions[row] - meanX;
      const y = (values[row] - origin) / scale - meanY;
      xx += x * x;
      xy += x * y;
      yy += y * y;
    }
    return { start, end, isSloped, meanX, meanY, xx, xy, yy };
  }
}
