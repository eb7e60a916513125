import { option } from "@breakline/core";
import { laplaceNoise, madNoise, mean, median, riceNoise } from "@breakline/core-stats";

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

/** Up to `SAMPLE_SIZE` evenly spread indices below `count`. */
function sampleRows(count: number): number[] {
  const size = Math.min(SAMPLE_SIZE, count);
  return Array.from({ length: size }, (_, k) => Math.floor((k * count) / size));
}

/** Roughly the median distance between neighbouring rows, in constant time. */
export function typicalStep(values: Float64Array): number {
  const steps = sampleRows(values.length - 1).map((i) => Math.abs(values[i + 1] - values[i]));
  return median(steps) || 0;
}

/** Roughly the mean, in constant time. Subtracting it keeps running sums small. */
export function typicalLevel(values: Float64Array): number {
  return values[0] + mean(sampleRows(values.length).map((i) => values[i] - values[0]));
}
