import { segmentBounds } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { chiSquaredTail } from "@breakline/core-stats";
import { chiSquaredUpperQuantile, standardise } from "@breakline/core-stats/internal";
import { mean } from "@breakline/costs";
import { locationInterval, searchedPValue } from "@breakline/search/internal";
import type { ColumnFit } from "../column/fit-column.js";
import { seriesRow } from "../column/observed.js";
import { tryDrifts, type DriftTrial } from "../evidence/drift-trial.js";
import { fitUnderDrift } from "../evidence/drift.js";
import { bestRow } from "../fit/best-row.js";
import { pricesAt, type Rules } from "../fit/criterion.js";
import { segment, splitProfile } from "../fit/search.js";
import { FIRM_LEVEL, TUNING } from "../tuning.js";
import type { Sighting } from "./gather.js";

/** Where nothing changes, the pooled gain is about offset + scale · χ²(degrees). */
interface NullLaw {
  readonly offset: number;
  readonly scale: number;
  readonly degrees: number;
}

/**
 * The gain of a split has the same law as one row's squared length, whatever the correlations. The
 * mean and variance of those lengths bound the largest eigenvalue, which sets the tail.
 */
function nullLaw(remainders: readonly Float64Array[]): NullLaw {
  const lengths = new Float64Array(remainders[0].length);
  for (const values of remainders) {
    for (let row = 0; row < values.length; row++) lengths[row] += values[row] * values[row];
  }
  const [trace, sd] = meanAndSd(lengths);
  const squaredEigenvalues = Math.max(trace, (sd * sd) / 2, 1);
  const scale = Math.max(1, Math.sqrt(squaredEigenvalues - trace));
  const degrees = squaredEigenvalues / (scale * scale);
  return { offset: trace - scale * degrees, scale, degrees };
}

/** The white noise that a column's fit leaves, at a variance of 1, and 0 where it has no value. */
export function remainderOf(
  { column, level }: ColumnFit,
  rows: number,
  rules: Rules,
): Float64Array {
  const { outline } = level;
  const values = outline.residuals;
  const white = new Float64Array(values.length);
  // A faint step passes for a wandering level, and would go with it.
  const priced = ({ deviance, drift }: DriftTrial): number =>
    deviance + (drift.share < 1 ? TUNING.pooledWanderPrice : 0);
  const { drift } = tryDrifts(outline, rules, false).reduce((a, b) =>
    priced(b) < priced(a) ? b : a,
  );
  for (const [start, end] of segmentBounds(outline.changePoints, values.length)) {
    fitUnderDrift({ ...outline.signal, values }, start, end, drift, white);
  }
  const remainder = new Float64Array(rows);
  if (outline.variance < 2 * outline.signal.resolution) return remainder;
  standardise(white).values.forEach((value, at) => (remainder[seriesRow(column, at)] = value));
  return remainder;
}

/** Finds shifts too small to see in any one column, from the sum of all columns' gains. */
export function pooledSightings(remainders: readonly Float64Array[], rules: Rules): Sighting[] {
  const rows = remainders[0].length;
  const columns = remainders.map((values) => ({ name: "remainder", values }));
  const squaredError = mean({ noise: 1 }).prepare({ rows, columns });
  const { offset, scale, degrees } = nullLaw(remainders);
  // Each segment pays what a split gains on average, so that screening sees only the excess.
  const slack = offset / scale + degrees;
  const cost = (start: number, end: number): number =>
    squaredError.evaluate(start, end) / scale + slack;
  const search = { cost, slack, rows, minSize: rules.minSize, lastSize: rules.minSize };
  const price = pricesAt(rows, rules).change;
  const threshold = chiSquaredUpperQuantile(chiSquaredTail(price, 1), degrees);
  const changePoints = segment(search, Math.max(threshold - degrees, price));
  const sightings = changePoints.map((found, i): Sighting => {
    const [start, end] = [changePoints[i - 1] ?? 0, changePoints[i + 1] ?? rows];
    const profile = splitProfile(search, start, end);
    const located = { ...profile, index: bestRow(profile, found) };
    const { index } = located;
    const gain = cost(start, end) + degrees - profile.deviance(index);
    const pValue = searchedPValue({ start, index, end, rows, gain, degrees }, rules.columns);
    const prominence = Math.min(1, Math.max(0, ((gain - degrees) * scale) / rows / columns.length));
    const interval = locationInterval(located);
    return { ...located, interval, gain, pValue, prominence, aspects: ["level"], track: search };
  });
  return sightings.filter(({ pValue }) => pValue <= FIRM_LEVEL);
}
