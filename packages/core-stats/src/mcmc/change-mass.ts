import { credibleSet, type CredibleSet } from "./credible.js";

/** The sum of the values within `radius` of `row`. */
export function massAround(probabilities: Float64Array, row: number, radius: number): number {
  const end = Math.min(probabilities.length, row + radius + 1);
  let mass = 0;
  for (let i = Math.max(0, row - radius); i < end; i++) mass += probabilities[i];
  return mass;
}

function isPeak(probabilities: Float64Array, row: number, radius: number): boolean {
  for (let step = 1; step <= radius; step++) {
    if (probabilities[row - step] > probabilities[row]) return false;
    if (probabilities[row + step] > probabilities[row]) return false;
  }
  return probabilities[row] > 0;
}

/**
 * Change points from each row's posterior probability of a change. A sure change in an unsure place
 * shares its probability among several rows, so peaks are judged by the mass within `radius` of
 * them. The heaviest goes first, and no row counts twice. Returns rising rows, never row 0.
 */
export function changesByMass(
  probabilities: Float64Array,
  radius: number,
  threshold = 0.5,
): number[] {
  const left = probabilities.slice().fill(0, 0, 1);
  const reach = Math.min(radius, left.length);
  const found: number[] = [];
  for (let before = -1; found.length > before;) {
    before = found.length;
    const peaks: { row: number; mass: number }[] = [];
    for (let row = 1; row < left.length; row++) {
      const mass = isPeak(left, row, reach) ? massAround(left, row, reach) : 0;
      if (mass > threshold) peaks.push({ row, mass });
    }
    for (const { row } of peaks.sort((a, b) => b.mass - a.mass)) {
      if (left[row] === 0 || massAround(left, row, reach) <= threshold) continue;
      found.push(row);
      left.fill(0, Math.max(0, row - reach), row + reach + 1);
    }
  }
  return found.sort((a, b) => a - b);
}

/** The rows `[start, end)` that are nearer to change `i` than to any other. */
export function rowsNearest(
  changePoints: readonly number[],
  i: number,
  rows: number,
): [start: number, end: number] {
  const after = (j: number): number => ((changePoints[j] + changePoints[j + 1]) >> 1) + 1;
  return [i === 0 ? 1 : after(i - 1), i + 1 === changePoints.length ? rows : after(i)];
}

/** For each change, the credible set among the rows that are nearer to it than to any other. */
export function credibleSetsAround(
  probabilities: Float64Array,
  changePoints: readonly number[],
  level: number,
): CredibleSet[] {
  return changePoints.map((_, i) =>
    credibleSet(probabilities, level, ...rowsNearest(changePoints, i, probabilities.length)),
  );
}
