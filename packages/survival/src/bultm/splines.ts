const DEGREE = 4;
/** The end of the splines, as a multiple of the last time, where they must still be rising. */
const END = 1.001;
/** Where censoring moves the distribution of the times by more than this, a knot is added. */
const MOST_GAP = 0.05;

/** Rising splines that go from 0 to 1 and start flat. */
export interface Splines {
  readonly count: number;
  /** The slopes are by the time as a share of the last. */
  readonly at: (time: number) => { heights: Float64Array; slopes: Float64Array };
}

/** Quantiles of the event times, and of all times wherever the two distributions part. */
export function chooseKnots(times: Float64Array, events: Float64Array, count: number): number[] {
  const [observed, all] = [times.filter((_, row) => events[row] === 1).sort(), times.toSorted()];
  const quantileOf = (sorted: Float64Array, j: number): number =>
    sorted[Math.max(0, Math.ceil((sorted.length * j) / (count - 1)) - 1)];
  const knots = new Set<number>();
  for (let j = 0; j < count; j++) {
    const knot = quantileOf(observed, j);
    const reached = all.filter((time) => time <= knot).length / all.length;
    knots.add(knot);
    if (Math.abs(reached - j / (count - 1)) > MOST_GAP) knots.add(quantileOf(all, j));
  }
  return [...knots].sort((a, b) => a - b);
}

/** From the B-splines of one degree less, by de Boor's recursion. */
function raise(
  lower: Float64Array,
  degree: number,
  knots: readonly number[],
  x: number,
): Float64Array {
  const ramp = (j: number): number =>
    lower[j] > 0 ? (x - knots[j]) / (knots[j + degree] - knots[j]) : 0;
  return lower.subarray(1).map((next, j) => ramp(j) * lower[j] + (1 - ramp(j + 1)) * next);
}

/** I-splines: the tail sums of the B-splines, without the two that do not start flat at 0. */
export function iSplines(interior: readonly number[], last: number): Splines {
  const ends = (value: number): number[] => new Array<number>(DEGREE + 1).fill(value);
  const knots = [...ends(0), ...interior.map((knot) => knot / last), ...ends(END)];
  const count = interior.length + DEGREE - 1;
  return {
    count,
    at(time) {
      const x = time / last;
      let cubic: Float64Array = Float64Array.from(knots.slice(1), (next, j) =>
        Number(knots[j] <= x && x < next),
      );
      for (let degree = 1; degree < DEGREE; degree++) cubic = raise(cubic, degree, knots, x);
      const heights = raise(cubic, DEGREE, knots, x).slice(2);
      for (let j = count - 2; j >= 0; j--) heights[j] += heights[j + 1];
      const slopes = heights.map(
        (_, j) => (DEGREE * cubic[j + 2]) / (knots[j + 2 + DEGREE] - knots[j + 2]),
      );
      return { heights, slopes };
    },
  };
}
