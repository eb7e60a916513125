import { BreaklineError, invalidInput, invalidOption } from "../errors.js";
import type { SeriesOptions } from "../options/common.js";
import { missingValueError } from "./missing.js";
import { mapValues, originalRow, takeRows, WEIGHTING_ROLES, withWarning } from "./series.js";
import type { Column, Series, WeightingRole } from "./series.js";

export interface Weighting extends Column {
  readonly role: WeightingRole;
}

/** The series' trials, exposure or weights, whichever it has. */
export function weightingOf(series: Series): Weighting | undefined {
  const [role, other] = WEIGHTING_ROLES.filter((each) => series[each]);
  if (other) throw invalidOption(other, series[other]?.name, `left out when \`${role}\` is set`);
  const column = role && series[role];
  return column && { ...column, role };
}

function ratios(counts: Float64Array, sizes: Float64Array): Float64Array {
  const rates = new Float64Array(counts.length);
  for (let i = 0; i < counts.length; i++) rates[i] = counts[i] / sizes[i];
  return rates;
}

/** The series with its counts divided by their trials or exposure, which become its weights. */
export function asRates(series: Series): Series {
  const sizes = series.trials ?? series.exposure;
  if (!sizes) return series;
  const rates = mapValues(series, ({ values }) => ratios(values, sizes.values));
  return { ...rates, trials: undefined, exposure: undefined, weights: sizes };
}

const TAKERS = {
  trials: "the method auto or the cost binomial",
  exposure: "the method auto, or the costs poisson and negative-binomial",
  weights: "the method auto, or the costs mean, l2, trend, linear, huber and lasso",
};

/** Refuses a weighting that `subject` would ignore, which would give a wrong answer. */
export function checkWeightingTaken(
  subject: string,
  series: Series,
  taken: readonly WeightingRole[] = [],
): void {
  const role = weightingOf(series)?.role;
  if (!role || taken.includes(role)) return;
  const message = `${subject} takes no \`${role}\`. Leave it out, or use ${TAKERS[role]}.`;
  throw new BreaklineError("invalid-option", message, { option: role });
}

/** Throws at the first row for which `faultOf` has something to say. Missing values pass. */
function checkRows(
  series: Series,
  { name, values }: Column,
  faultOf: (value: number, row: number) => string | undefined,
): void {
  for (let at = 0; at < values.length; at++) {
    const fault = Number.isNaN(values[at]) ? undefined : faultOf(values[at], at);
    if (fault === undefined) continue;
    const row = originalRow(series, at);
    const message = `Row ${row} of column "${name}" is ${values[at]}, ${fault}.`;
    throw invalidInput(message, { row, column: name });
  }
}

function checkValues(series: Series, weighting: Weighting): void {
  const { role, name, values: sizes } = weighting;
  checkRows(series, weighting, (size) => {
    if (size < 0 || size === Infinity) return `but \`${role}\` must be finite and at least 0`;
    const isFraction = role === "trials" && !Number.isInteger(size);
    return isFraction ? "but `trials` must be whole numbers" : undefined;
  });
  if (role === "weights") return;
  for (const column of series.columns) {
    checkRows(series, column, (count, row) => {
      if (count < 0) return `but with \`${role}\` it must be a count of at least 0`;
      if (role === "exposure") {
        return count > 0 && sizes[row] === 0 ? `but its exposure in "${name}" is 0` : undefined;
      }
      if (count > sizes[row]) return `which is more than its ${sizes[row]} trials in "${name}"`;
      return Number.isInteger(count)
        ? undefined
        : "but with `trials` it must be a whole number of successes. For a column of rates, use `weights`";
    });
  }
}

function checkOptions(series: Series, { role }: Weighting, options: SeriesOptions): void {
  const { transform, missing } = options;
  if (transform && !(role === "weights" && transform === "log")) {
    throw invalidOption("transform", transform, `left out when \`${role}\` is set`);
  }
  const hasGaps = (): boolean => series.columns.some(({ values }) => values.some(Number.isNaN));
  if (missing === "interpolate" && role !== "weights" && hasGaps()) {
    throw invalidOption("missing", missing, `skip or error for counts with \`${role}\``);
  }
}

/** Checks the weighting, and leaves out the rows where it is 0 or missing: they hold no evidence. */
export function resolveWeighting(series: Series, options: SeriesOptions): Series {
  const weighting = weightingOf(series);
  if (!weighting) return series;
  checkOptions(series, weighting, options);
  checkValues(series, weighting);
  const { name, values } = weighting;
  if (options.missing === "error" && values.some(Number.isNaN)) {
    throw missingValueError(series, weighting);
  }
  let firstEmpty = 0;
  while (firstEmpty < values.length && values[firstEmpty] > 0) firstEmpty++;
  if (firstEmpty === values.length) return series;
  const kept = new Int32Array(series.rows).map((_, row) => row).filter((row) => values[row] > 0);
  if (kept.length === 0) {
    const message = `Every value of "${name}" is 0 or missing, so there is nothing to analyse.`;
    throw invalidInput(message, { column: name });
  }
  const message = `Skipped ${series.rows - kept.length} of ${series.rows} rows where "${name}" is 0 or missing, such as row ${originalRow(series, firstEmpty)}. Indices still refer to the original rows.`;
  return withWarning(takeRows(series, kept), "unweighted-skipped", message);
}
