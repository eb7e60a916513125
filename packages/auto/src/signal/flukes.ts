import { segmentBounds } from "@breakline/core";
import { countBelow, standardise } from "@breakline/core-stats";
import { sampleRows } from "../sample.js";
import { heightAt, subtractLines, type Line, type Signal } from "./signal.js";

/** The mean of more rows than this is near enough to normal. */
const LONGEST_FLUKE = 30;
/** Noise with less skewness than this, and few outliers, needs no second opinion. */
const LEAST_SKEWNESS = 0.7;
const LEAST_OUTLIER_SHARE = 0.01;

function skewness(values: Float64Array): number {
  let cubes = 0;
  for (const value of standardise(values).values) cubes += value * value * value;
  return cubes / values.length;
}

/** The -2 log-likelihood ratio for `count` events in `trials`, against a chance of `chance` each. */
function binomialDeviance(count: number, trials: number, chance: number): number {
  const share = count / trials;
  if (share <= chance) return 0;
  const misses = count < trials ? (trials - count) * Math.log((1 - share) / (1 - chance)) : 0;
  return 2 * (count * Math.log(share / chance) + misses);
}

/** How surprising it is that so many of the distances are so far out, by Berk and Jones' statistic. */
function surprise(distances: Float64Array, chanceBeyond: (distance: number) => number): number {
  const chances = distances.map(chanceBeyond).sort();
  return Math.max(...chances.map((chance, i) => binomialDeviance(i + 1, chances.length, chance)));
}

/**
 * Skewed noise throws up short runs of large values, which a symmetric likelihood takes for two
 * changes. This returns the change points without the short episodes that the residuals' own tail
 * explains: those whose surprise is under `price` for each of their ends.
 */
export function withoutFlukes(
  signal: Signal,
  changePoints: readonly number[],
  lines: readonly Line[],
  price: number,
): readonly number[] {
  const { values, positions, outlierShare } = signal;
  const segments = segmentBounds(changePoints, values.length);
  if (changePoints.length === 0 || segments.every(([start, end]) => end - start > LONGEST_FLUKE)) {
    return changePoints;
  }
  const residuals = subtractLines(signal, segments, lines, new Float64Array(values.length));
  const sample = sampleRows(values.length, (row) => residuals[row]).sort();
  const isSkewed = Math.abs(skewness(sample)) > LEAST_SKEWNESS;
  if (!isSkewed && outlierShare < LEAST_OUTLIER_SHARE) return changePoints;

  const flukeEnds = segments.flatMap(([start, end], i) => {
    if (end - start > LONGEST_FLUKE) return [];
    const neighbours = [lines[i - 1], lines[i + 1]].filter(Boolean);
    // A short stretch on the way from one level to another is no episode: a change would be lost.
    const sides = neighbours.map((line) => lines[i].level > heightAt(line, lines[i].centre));
    const [isAbove] = sides;
    if (sides.includes(!isAbove)) return [];
    const isFluke = neighbours.every((line) => {
      const distances = values
        .subarray(start, end)
        .map((value, k) => value - heightAt(line, positions[start + k]));
      const chanceBeyond = (distance: number): number => {
        const below = countBelow(sample, distance);
        return outlierShare + ((isAbove ? sample.length - below : below) + 1) / (sample.length + 1);
      };
      return surprise(distances, chanceBeyond) < price * neighbours.length;
    });
    if (!isFluke) return [];
    // One end stays between two neighbours, in case they differ. A later search may drop it.
    return [start === 0 ? end : start];
  });
  const dropped = new Set(flukeEnds);
  return changePoints.filter((index) => !dropped.has(index));
}
