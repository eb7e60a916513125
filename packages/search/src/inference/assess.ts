import { segmentBounds } from "@breakline/core";
import type { Change, Cost, PreparedCost, SegmentParameters, Series } from "@breakline/core";
import type { Warning } from "@breakline/core";
import { asRates } from "@breakline/core/internal";
import type { Description } from "../frame/describe.js";
import type { Problem } from "../problem.js";
import { costTraits, type CostTraits } from "./cost-traits.js";
import { searchedPValue, type SearchedChange } from "./evidence.js";
import { fitWarnings } from "./fit-warnings.js";
import { locationInterval } from "./interval.js";
import { movedCoefficients } from "./moved-coefficients.js";
import { movedColumns } from "./moved-columns.js";
import { sampleResiduals } from "./residuals.js";

/** A window that holds this much gain fits both sides well enough to place the change. */
const AMPLE_GAIN = 200;
const SLOW_DENSE_REACH = 8;

/** The rows about a change on which a slow cost is profiled. */
function ampleWindow(change: SearchedChange, minSize: number): { start: number; end: number } {
  const { start, index, end, gain, degrees } = change;
  const gainPerRow = (gain * (end - start)) / ((index - start) * (end - index));
  const needed = (2 * (AMPLE_GAIN + 10 * degrees)) / Math.max(0, gainPerRow);
  const reach = Math.ceil(Math.max(needed, 50, 4 * minSize));
  return { start: Math.max(start, index - reach), end: Math.min(end, index + reach) };
}

function intervalOf({ cost, minSize }: Problem, change: SearchedChange): [number, number] {
  const isSlow = cost.rowLimit !== undefined;
  const { start, end } = isSlow ? ampleWindow(change, minSize) : change;
  const scale = cost.penaltyScale ?? 1;
  return locationInterval({
    index: change.index,
    first: start + minSize,
    last: end - minSize,
    deviance: (row) => (cost.evaluate(start, row) + cost.evaluate(row, end)) / scale,
    denseReach: isSlow ? SLOW_DENSE_REACH : undefined,
  });
}

function pValueOf(change: SearchedChange, { options }: Cost, traits: CostTraits): number {
  const isGiven = typeof (options?.noise ?? options?.dispersion) === "number";
  if (!(traits.estimatesNoise || options?.overdispersed) || isGiven) return searchedPValue(change);
  // Neighbouring differences overlap, so they are worth about half as many independent values.
  const available = change.rows / 2;
  // Hotelling's correction, where a whole covariance was estimated.
  const spent = options?.correlated ? change.degrees - 1 : 0;
  const noiseDegrees = available - spent;
  const { start, index, end, rows, degrees } = change;
  const gain = (change.gain * noiseDegrees) / available;
  return searchedPValue({ start, index, end, rows, gain, degrees, noiseDegrees });
}

function columnsOf(
  series: Series,
  cost: PreparedCost,
  traits: CostTraits,
  segments: readonly [number, number][],
  { changes, parameters }: Description,
): (string[] | undefined)[] {
  if (changes.length === 0 || series.columns.length === 0) return [];
  if (series.response?.length) {
    const gains = changes.map(({ score = 0 }) => score);
    return movedCoefficients(series, segments, parameters, gains);
  }
  if (series.columns.length === 1) return changes.map(() => [series.columns[0].name]);
  // Without a fit of its own, a segment's parameters are its columns' moments.
  const moments = (segment: number, column: number): [number, number] | undefined => {
    const { mean, sd }: SegmentParameters = cost.fit ? {} : parameters[segment];
    return mean && sd && [mean[column], sd[column]];
  };
  return movedColumns(series, segments, traits.compares, moments);
}

/** Adds to each change its interval, its p-value and its columns, and checks the residuals. */
export function assessSegmentation(
  counted: Series,
  problem: Problem,
  model: Cost,
  description: Description,
): { changes: Change[]; warnings: Warning[] } {
  const series = asRates(counted);
  const { rows, cost } = problem;
  const traits = costTraits(model.id);
  const changePoints = description.changes.map(({ index }) => index);
  const segments = segmentBounds(changePoints, rows);
  const columns = columnsOf(series, cost, traits, segments, description);
  const changes = description.changes.map((change, i): Change => {
    const { index, score: gain = 0, tentative } = change;
    const start = segments[i][0];
    const end = segments[i + 1][1];
    const searched = { start, index, end, rows, gain, degrees: cost.parameterCount };
    return {
      index,
      score: gain,
      tentative,
      interval: intervalOf(problem, searched),
      pValue: traits.chiSquared ? pValueOf(searched, model, traits) : undefined,
      columns: columns[i],
    };
  });
  if (!traits.residuals) return { changes, warnings: [] };
  const residuals = sampleResiduals(series, segments, description.parameters);
  return { changes, warnings: fitWarnings(series, residuals, traits) };
}
