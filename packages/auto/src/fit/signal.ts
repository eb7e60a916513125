import { mean } from "@breakline/core-stats";

/** A segment's fit. */
export interface Line {
  /** The weighted mean position, at which the line has the height `level`. */
  readonly centre: number;
  readonly level: number;
  readonly slope: number;
  /** The precisions of the level and the slope. A flat line's slope is infinitely precise. */
  readonly weight: number;
  readonly slopeWeight: number;
  readonly error: number;
}

export function heightAt({ centre, level, slope }: Line, position: number): number {
  return level + slope * (position - centre);
}

/** The variance of that height, for noise of variance 1. */
export function heightVariance({ centre, weight, slopeWeight }: Line, position: number): number {
  return 1 / weight + (position - centre) ** 2 / slopeWeight;
}

export function isSloped({ slopeWeight }: Line): boolean {
  return slopeWeight < Infinity;
}

/** Values of moderate size to be cut into segments. */
export interface Rows {
  readonly values: Float64Array;
  /** Where each row lies; one apart on average. */
  readonly positions: Float64Array;
  /** Each row's precision, up to a constant. Absent where all are 1. */
  readonly weights?: Float64Array;
  /** A variance that rounding alone could leave. No fit is taken to be better. */
  readonly resolution?: number;
  /** The share of the values that were outliers, and have stand-ins. */
  readonly outlierShare?: number;
}

/** Running sums over rows of weight w, position x and value y, both measured from an origin. */
interface Tables {
  readonly originX: number;
  readonly originY: number;
  /** For each row, the sums of wy, wy² and wxy. */
  readonly ofValues: Float64Array;
  /**
   * Those of w, wx and wx², each followed by what rounding took from it, since a short segment's
   * spread in x is tiny beside them. Rows of equal weight that lie one apart need none.
   */
  readonly ofPositions?: Float64Array;
}

function addExactly(table: Float64Array, at: number, term: number): void {
  const before = table[at - 6];
  const total = before + term;
  const added = total - before;
  table[at] = total;
  table[at + 1] = table[at - 5] + (before - (total - added) + (term - added));
}

function exactSum(table: Float64Array, column: number, start: number, end: number): number {
  const from = 6 * start + 2 * column;
  const to = 6 * end + 2 * column;
  return table[to] - table[from] + (table[to + 1] - table[from + 1]);
}

function tabulate({ values, positions, weights }: Rows): Tables {
  const rows = values.length;
  const originX = positions[rows >> 1];
  const originY = mean(values);
  const ofValues = new Float64Array(3 * (rows + 1));
  let isEven = !weights;
  for (let row = 0, at = 3; row < rows; row++, at += 3) {
    const y = values[row] - originY;
    const weighted = weights ? weights[row] * y : y;
    ofValues[at] = ofValues[at - 3] + weighted;
    ofValues[at + 1] = ofValues[at - 2] + weighted * y;
    ofValues[at + 2] = ofValues[at - 1] + weighted * (positions[row] - originX);
    if (positions[row] - positions[0] !== row) isEven = false;
  }
  const ofPositions = isEven ? undefined : new Float64Array(6 * (rows + 1));
  for (let row = 0; ofPositions && row < rows; row++) {
    const w = weights ? weights[row] : 1;
    const x = positions[row] - originX;
    addExactly(ofPositions, 6 * row + 6, w);
    addExactly(ofPositions, 6 * row + 8, w * x);
    addExactly(ofPositions, 6 * row + 10, w * x * x);
  }
  return { originX, originY, ofValues, ofPositions };
}

/** Rows, with weighted least squares for a level or a line in any segment in constant time. */
export class Signal implements Rows {
  readonly values: Float64Array;
  readonly positions: Float64Array;
  readonly weights?: Float64Array;
  readonly resolution: number;
  readonly outlierShare: number;
  readonly rows: number;
  private readonly tables: Tables;

  constructor(given: Rows, tables = tabulate(given)) {
    this.values = given.values;
    this.positions = given.positions;
    this.weights = given.weights;
    this.resolution = given.resolution ?? 0;
    this.outlierShare = given.outlierShare ?? 0;
    this.rows = given.values.length;
    this.tables = tables;
  }

  with(changed: Partial<Rows>): Signal {
    return new Signal({ ...this, ...changed });
  }

  /** The rows `[start, end)` as a signal of their own. */
  slice(start: number, end: number): Signal {
    const { originX, originY, ofValues, ofPositions } = this.tables;
    const rows = {
      values: this.values.subarray(start, end),
      positions: this.positions.subarray(start, end),
      weights: this.weights?.subarray(start, end),
      resolution: this.resolution,
    };
    return new Signal(rows, {
      originX,
      originY,
      ofValues: ofValues.subarray(3 * start),
      ofPositions: ofPositions?.subarray(6 * start),
    });
  }

  /** The variance about one flat level. */
  get variance(): number {
    return this.cost(0, this.rows, Infinity) / this.rows;
  }

  /** The squared error of a flat level, or that of a line plus `slopePrice`, whichever is less. */
  cost(start: number, end: number, slopePrice: number): number {
    const weight = this.weight(start, end);
    const sumY = this.sum(0, start, end);
    const flat = this.sum(1, start, end) - (sumY * sumY) / weight;
    if (flat <= slopePrice) return flat;
    const meanX = this.meanX(start, end, weight);
    const xy = this.sum(2, start, end) - meanX * sumY;
    const xx = this.spreadX(start, end, meanX * meanX * weight);
    return xy * xy > slopePrice * xx ? flat - (xy * xy) / xx + slopePrice : flat;
  }

  /** The fit behind `cost`. A price of 0 always gives a slope, and Infinity never. */
  line(start: number, end: number, slopePrice: number): Line {
    const weight = this.weight(start, end);
    const sumY = this.sum(0, start, end);
    const meanX = this.meanX(start, end, weight);
    const xy = this.sum(2, start, end) - meanX * sumY;
    const xx = this.spreadX(start, end, meanX * meanX * weight);
    const slopeWeight = xy * xy >= slopePrice * xx ? xx : Infinity;
    const slope = xy / slopeWeight || 0;
    const error = Math.max(0, this.sum(1, start, end) - (sumY * sumY) / weight - slope * xy);
    const centre = this.tables.originX + meanX;
    const level = this.tables.originY + sumY / weight;
    return { centre, level, slope, weight, slopeWeight, error };
  }

  private sum(column: number, start: number, end: number): number {
    const { ofValues } = this.tables;
    return ofValues[3 * end + column] - ofValues[3 * start + column];
  }

  private weight(start: number, end: number): number {
    const { ofPositions } = this.tables;
    return ofPositions ? exactSum(ofPositions, 0, start, end) : end - start;
  }

  private meanX(start: number, end: number, weight: number): number {
    const { ofPositions, originX } = this.tables;
    if (ofPositions) return exactSum(ofPositions, 1, start, end) / weight;
    return this.positions[0] - originX + (start + end - 1) / 2;
  }

  /** A spread in x that rounding could have made supports no slope. */
  private spreadX(start: number, end: number, ofMean: number): number {
    const { ofPositions } = this.tables;
    const rows = end - start;
    if (!ofPositions) return rows > 1 ? ((rows - 1) * rows * (rows + 1)) / 12 : Infinity;
    const squares = exactSum(ofPositions, 2, start, end);
    return squares - ofMean > 1e-14 * squares ? squares - ofMean : Infinity;
  }
}
