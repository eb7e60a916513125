import type { TimeAxis } from "@breakline/core";
import { DAY } from "../cells/calendar.js";
import type { Table } from "../table/table.js";
import { isCalendarPart } from "./date-parts.js";
import type { Field } from "./fields.js";
import { epochUnit } from "./numeric-time.js";
import { areMultiples, hasSteps, isStrictlyOrdered, within } from "./steps.js";
import { isCounterName, isTimeName, nameWords } from "./time-names.js";

const YEAR = 365.2425 * DAY;
/** No measurement rises by exactly 1 this many times running. */
const LEAST_COUNTED_ROWS = 10;

/** Whole numbers that count the rows: under a name that says so, or one by one. */
export function isRowNumber({ name, values, raw }: Field, table: Table): boolean {
  if (!values || !Number.isInteger(values[0])) return false;
  const isFirst = table.columns[0] === raw;
  // Sorting and filtering in pandas and R leave the old row numbers in any order.
  const isRowName =
    /^(unnamed|index level) 0$/.test(nameWords(name)) ||
    (isFirst && table.isNamed && raw.isUnnamed);
  if (isRowName && areMultiples(values, 1)) return true;
  // At the start of a stream there is only the name to go by, and "n" may as well be a count.
  const isOrdered = values.length < 3 ? name.toLowerCase() !== "n" : isStrictlyOrdered(values);
  if (isCounterName(name)) return areMultiples(values, 1) && isOrdered;
  const sign = Math.sign(values[1] - values[0]);
  return (
    (isFirst || values[0] === 0 || values[0] === 1 || values.length >= LEAST_COUNTED_ROWS) &&
    sign !== 0 &&
    hasSteps(values, (step) => step === sign)
  );
}

/** Years with fractions, at about even steps. */
export function isDecimalYear({ name, raw, values }: Field): boolean {
  if (!raw.isUnnamed && !/year|yr|date|time|dec|frac|^[tx]$/i.test(name)) return false;
  if (!values || values.length < LEAST_COUNTED_ROWS || !within(values, 1500, 2200)) return false;
  const mean = (values[values.length - 1] - values[0]) / (values.length - 1);
  return Math.abs(mean) <= 1 && hasSteps(values, (step) => Math.abs(step / mean - 1) < 0.4);
}

/** Whether `values` lie on a rising straight line through `times`. */
function isLinearIn(values: Float64Array, times: Float64Array): boolean {
  const last = values.length - 1;
  const rise = values[last] - values[0];
  const slope = rise / (times[last] - times[0]);
  const fits = (value: number, row: number): boolean =>
    Math.abs(value - values[0] - slope * (times[row] - times[0])) <= Math.abs(rise / last) / 4;
  return last > 1 && slope > 0 && values.every(fits);
}

/** Whether a column of numbers only tells the time again: a decimal year, an epoch time, a month. */
export function repeatsTime(field: Field, axis: TimeAxis | undefined, table: Table): boolean {
  const { name, values } = field;
  if (!values) return false;
  if (isCalendarPart(field, axis, table) || isDecimalYear(field)) return true;
  const times = axis?.values;
  if (!times) return false;
  const agrees = (toTime: (value: number) => number, margin: number): boolean =>
    values.every((value, row) => Math.abs(toTime(value) - times[row]) < margin);
  if (!axis.isDate && within(times, 1500, 2200) && agrees(Number, 1)) return true;
  if (axis.isDate && agrees((years) => (years - 1970) * YEAR, 0.2 * YEAR)) return true;
  const unit = axis.isDate ? epochUnit(values) : undefined;
  if (unit && agrees((count) => count * unit, DAY)) return true;
  const isTimeLike = isTimeName(name) || /\b(elapsed|julian|m?jd)\b/.test(nameWords(name));
  return isTimeLike && isLinearIn(values, times);
}
