import { option } from "@breakline/core";
import { madNoise, mean, median, riceNoise } from "@breakline/core-stats";
import { laplaceNoise } from "@breakline/core-stats/internal";

const estimators = { rice: riceNoise, mad: madNoise, laplace: laplaceNoise };

export type NoiseChoice = number | keyof typeof estimators;

const noiseSpec = {
  description:
    "The sd of the noise, or how to estimate it from neighbouring rows: by their mean square (rice), median (mad) or mean absolute difference (laplace).",
  above: 0,
  or: ["rice", "mad", "laplace"],
} as const;

export const efficientNoiseOption = option.number({ ...noiseSpec, default: "rice" });
export const robustNoiseOption = option.number({ ...noiseSpec, default: "mad" });

/** The sd of a column's noise; 0 only where the column is constant. */
export function columnNoise(values: Float64Array, choice: NoiseChoice): number {
  return typeof choice === "number" ? choice : estimators[choice](values);
}

const SAMPLE_SIZE = 1000;

/** `valueAt` of up to `SAMPLE_SIZE` evenly spread indices below `count`. */
function sample(count: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(Math.max(0, Math.min(SAMPLE_SIZE, count)));
  for (let k = 0; k < values.length; k++)
    values[k] = valueAt(Math.floor((k * count) / values.length));
  return values;
}

/** Roughly the median distance between neighbouring rows, in constant time. */
export function typicalStep(values: Float64Array): number {
  return median(sample(values.length - 1, (i) => Math.abs(values[i + 1] - values[i]))) || 0;
}

/** Roughly the mean, in constant time. Subtracting it keeps running sums small. */
export function typicalLevel(values: Float64Array): number {
  return values[0] + mean(sample(values.length, (i) => values[i] - values[0]));
}
