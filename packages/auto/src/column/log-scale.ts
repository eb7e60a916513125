import { meanAndSd } from "@breakline/core/internal";
import { dot } from "@breakline/core-linalg/internal";
import { quantile, riceNoise } from "@breakline/core-stats";
import { differences, standardise } from "@breakline/core-stats/internal";
import { times } from "../fit/rows.js";
import { sampleOf } from "../sample.js";
import { TUNING } from "../tuning.js";
import type { CountKind } from "./counts.js";

/** A scale on which noise with a floor and a long tail is about even. */
export interface LogScale {
  readonly forward: (value: number) => number;
  readonly back: (value: number) => number;
}

function heightsAbove(values: Float64Array, floor: number, ceiling: number): Float64Array {
  const heights = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    heights[i] = Math.max(0, Math.min(values[i], ceiling) - floor);
  }
  return heights;
}

/**
 * Where a column is mostly noise that has a floor, as small counts and waiting times have, least
 * squares would chase its peaks. Such a column is read as the log of its height above that floor.
 */
export function logScaleFor(values: Float64Array, kind?: CountKind): LogScale | undefined {
  const sample = sampleOf(values);
  const [floor, ceiling] = [kind ? 0 : quantile(sample, 0.02), quantile(sample, 0.98)];
  const heights = heightsAbove(sample, floor, ceiling);
  const [height, sd] = meanAndSd(heights);
  if (!(riceNoise(heights) > Math.sqrt(TUNING.logNoiseShare) * sd)) return undefined;
  // Second differences keep the noise's skewness, with its sign turned, and lose that of steps.
  const { values: bends } = standardise(differences(differences(heights)));
  const skewness = -dot(times(bends, bends), bends) / bends.length;
  const hasFloor = kind
    ? sd > height / 3
    : skewness > TUNING.leastSkewness + 3 / Math.sqrt(sample.length);
  if (!hasFloor) return undefined;
  const offset = TUNING.logOffset * height;
  return {
    forward: (value) => Math.sign(value - floor) * Math.log1p(Math.abs(value - floor) / offset),
    back: (value) => floor + Math.sign(value) * offset * Math.expm1(Math.abs(value)),
  };
}
