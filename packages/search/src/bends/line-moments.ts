/** The least-squares line through some rows, in a form that merges with no loss of precision. */
export class LineMoments {
  weight = 0;
  /** The weighted means of the positions and of the values. */
  middle = 0;
  level = 0;
  /** Σ weight · (position − middle)²; 0 for a single row. */
  spread = 0;
  slope = 0;
  error = 0;

  /** Takes in a set of rows with these moments. */
  add(weight: number, middle: number, level: number, spread = 0, slope = 0, error = 0): this {
    const total = this.weight + weight;
    const between = (this.weight * weight) / total;
    const run = middle - this.middle;
    const rise = level - this.level;
    const joined = this.spread + spread + between * run * run;
    const common =
      joined > 0 ? (this.spread * this.slope + spread * slope + between * run * rise) / joined : 0;
    const mismatch = this.spread * (this.slope - common) ** 2 + spread * (slope - common) ** 2;
    this.error += error + mismatch + between * (rise - common * run) ** 2;
    this.middle += run * (weight / total);
    this.level += rise * (weight / total);
    this.weight = total;
    this.spread = joined;
    this.slope = common;
    return this;
  }

  merge({ weight, middle, level, spread, slope, error }: LineMoments): this {
    return this.add(weight, middle, level, spread, slope, error);
  }
}

/** Each level of the table merges this many entries of the one below. */
const FAN = 8;

/** One column in units of its noise, which gives the moments of any range in logarithmic time. */
export class LineTable {
  readonly values: Float64Array;
  readonly positions: Float64Array;
  readonly weights?: Float64Array;
  /** Entry i of level k covers the rows from i · FAN^(k + 1) on. */
  private readonly levels: LineMoments[][] = [];

  constructor(values: Float64Array, positions: Float64Array, weights?: Float64Array) {
    this.values = values;
    this.positions = positions;
    this.weights = weights;
    for (let size = FAN; size <= values.length; size *= FAN) {
      const length = Math.floor(values.length / size);
      this.levels.push(Array.from({ length }, (_, i) => this.over(i * size, (i + 1) * size)));
    }
  }

  /** The moments of the rows `[start, end)`. */
  over(start: number, end: number): LineMoments {
    const { values, positions, weights, levels } = this;
    const moments = new LineMoments();
    for (let row = start; row < end;) {
      let level = -1;
      let size = 1;
      while (level + 1 < levels.length && row % (size * FAN) === 0 && row + size * FAN <= end) {
        level++;
        size *= FAN;
      }
      if (level < 0) moments.add(weights ? weights[row] : 1, positions[row], values[row]);
      else moments.merge(levels[level][row / size]);
      row += size;
    }
    return moments;
  }
}
