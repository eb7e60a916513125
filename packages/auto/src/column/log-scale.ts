import { meanAndSd } from "@breakline/core/internal";
import { mean, quantile, riceNoise } from "@breakline/core-stats";
import { differences, standardise } from "@breakline/core-stats/internal";
import { LineSums } from "../fit/line-sums.js";
import { outlineAt } from "../fit/outline.js";
import { plus } from "../fit/signal.js";
import { sampleRows } from "../sample.js";
import { TUNING } from "../tuning.js";
import type { CountKind } from "./counts.js";
import type { ColumnFit } from "./fit-column.js";

/** A scale on which noise with a floor and a long tail is about even. */
export interface LogScale {
  readonly forward: (value: number) => number;
  readonly back: (value: number) => number;
}

/**
 * Where a column is mostly noise that has a floor, as small counts and waiting times have, least
 * squares would chase its peaks. Such a column is read as the log of its height above that floor.
 */
export function logScaleFor(values: Float64Array, kind?: CountKind): LogScale | undefined {
  const sample = sampleRows(values.length, (row) => values[row]);
  const [floor, ceiling] = [kind ? 0 : quantile(sample, 0.02), quantile(sample, 0.98)];
  const heights = sample.map((value) => Math.max(0, Math.min(value, ceiling) - floor));
  const [height, sd] = meanAndSd(heights);
  if (!(riceNoise(heights) > Math.sqrt(TUNING.logNoiseShare) * sd)) return undefined;
  // Second differences keep the noise's skewness, with its sign turned, and lose that of steps.
  const skewness = -mean(
    standardise(differences(differences(heights))).values.map((each) => each * each * each),
  );
  const hasFloor = kind ? sd > height / 3 : skewness > 0.2 + 3 / Math.sqrt(sample.length);
  if (!hasFloor) return undefined;
  const offset = TUNING.logOffset * height;
  return {
    forward: (value) => Math.sign(value - floor) * Math.log1p(Math.abs(value - floor) / offset),
    back: (value) => floor + Math.sign(value) * offset * Math.expm1(Math.abs(value)),
  };
}

/** Changes that were found among logarithms are measured on the values themselves. */
export function inOwnScale(fit: ColumnFit): ColumnFit {
  const { logScale, level, season } = fit;
  if (!logScale) return fit;
  const { sums, changePoints, slopePrice, terms } = level.outline;
  const back = (value: number): number => logScale.back(fit.centre + fit.scale * value);
  const logs = level.curvature ? plus(sums.signal.values, level.curvature) : sums.signal.values;
  const { values, centre, scale } = standardise(logs.map(back));
  const own = new LineSums({ ...sums.signal, values });
  const outline = outlineAt(own, changePoints, terms > 0 ? slopePrice : Infinity);
  const cycle = season?.map((height, row) => (back(logs[row] + height) - back(logs[row])) / scale);
  return { ...fit, centre, scale, season: cycle, level: { outline, findings: level.findings } };
}
