import type { TimeAxis, Warning } from "@breakline/core";
import { dayStart, monthNumber } from "../cells/calendar.js";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { cellTexts, clockAxis, dateAxis, scanOf, type TextScan } from "./dates.js";
import type { Field } from "./fields.js";
import { epochUnit, labelledDates, numericAxis } from "./numeric-time.js";
import { isCalendarName, isCounterName, isTimeName, nameWords } from "./time-names.js";

/** The time axis, and the fields that it was made from. */
export interface FoundTime {
  readonly axis: TimeAxis;
  readonly fields: readonly Field[];
}

export interface TimeContext {
  readonly table: Table;
  readonly settings: ReadSettings;
  readonly warnings: Warning[];
}

/** 1 where nearly all steps that move go up, -1 where they go down, and otherwise 0. */
export function direction(values: Float64Array): number {
  let [rises, falls, previous] = [0, 0, NaN];
  for (const value of values) {
    if (value > previous) rises++;
    else if (value < previous) falls++;
    if (!Number.isNaN(value)) previous = value;
  }
  if (rises > 0 && rises >= 4 * falls) return 1;
  return falls > 0 && falls >= 4 * rises ? -1 : 0;
}

function hasSteps(values: Float64Array, fits: (step: number) => boolean): boolean {
  return (
    values.length > 2 && values.every((value, row) => row === 0 || fits(value - values[row - 1]))
  );
}

/** Whole numbers that count the rows: under a name that says so, or one by one from 0 or 1. */
export function isRowNumber({ name, values }: Field, table: Table): boolean {
  if (!values || !Number.isInteger(values[0])) return false;
  const sign = Math.sign(values[1] - values[0]);
  if (isCounterName(name))
    return hasSteps(values, (step) => Number.isInteger(step) && step * sign > 0);
  const isFirst = table.columns[0].name === name;
  return (
    (isFirst || values[0] === 0 || values[0] === 1) &&
    sign !== 0 &&
    hasSteps(values, (step) => step === sign)
  );
}

/** With no names to go by, a first column of even steps or of rising epoch times is the time. */
function looksLikeTime({ name, values }: Field, table: Table): boolean {
  if (!values || table.columns[0].name !== name) return false;
  const first = values[1] - values[0];
  if (table.isNamed && name !== "x1") return false;
  if (first !== 0 && hasSteps(values, (step) => Math.abs(step / first - 1) < 1e-6)) return true;
  return epochUnit(values) !== undefined && hasSteps(values, (step) => step * first > 0);
}

export function axisOf(field: Field, { table, settings, warnings }: TimeContext): TimeAxis {
  const { name, raw, kind, values } = field;
  if (values) return numericAxis(name, values, settings, warnings);
  if (kind === "date") return dateAxis(name, scanOf(raw), table, settings);
  const labels = cellTexts(raw, table.rows);
  return kind === "clock" ? clockAxis(name, labels) : { name, labels };
}

function fromDateColumn(fields: readonly Field[], context: TimeContext): FoundTime | undefined {
  const dates = fields.filter(({ kind }) => kind === "date");
  const date = dates.find(({ name }) => isTimeName(name)) ?? dates[0];
  if (!date) return undefined;
  const { table, settings } = context;
  const clock = fields[fields.indexOf(date) + 1];
  const hasOwnClock = date.raw.sample(5).some((cell) => String(cell).includes(":"));
  if (clock?.kind !== "clock" || hasOwnClock)
    return { axis: axisOf(date, context), fields: [date] };
  const clocks = cellTexts(clock.raw, table.rows);
  const scan: TextScan = (visit) =>
    scanOf(date.raw)((day, row) => visit(day && `${day} ${clocks[row]}`.trim(), row));
  return { axis: dateAxis(date.name, scan, table, settings), fields: [date, clock] };
}

/** A year column with a month or quarter column, and perhaps a day and an hour. */
function fromDateParts(fields: readonly Field[], { table }: TimeContext): FoundTime | undefined {
  const [year, month, quarter, day, hour] = ["year", "month", "quarter", "day", "hour"].map(
    (word) => fields.find(({ name }) => nameWords(name) === word),
  );
  const part = month ?? quarter;
  if (!year?.values || !part) return undefined;
  const texts = cellTexts(part.raw, table.rows);
  const days = month && day?.values;
  const hours = days && hour?.values;
  const values = year.values.map((years, row) => {
    const number = Number(texts[row].replace(/^Q/i, "")) || monthNumber(texts[row]);
    const start = dayStart(years, month ? number : 3 * number - 2, days?.[row] ?? 1);
    return start + (hours?.[row] ?? 0) * 3_600_000;
  });
  if (!values.every((at) => Math.abs(at) < 2e14)) return undefined;
  const used = [year, part, days && day, hours && hour].filter((field) => field !== undefined);
  if (month) return { axis: labelledDates(year.name, values, days ? undefined : 7), fields: used };
  const labels = Array.from(year.values, (years, row) => `${years}-Q${texts[row].slice(-1)}`);
  return { axis: { name: year.name, values, labels, isDate: true }, fields: used };
}

/** Finds what labels the rows. A column of numbers qualifies only if something else is left to analyse. */
export function findTime(fields: readonly Field[], context: TimeContext): FoundTime | undefined {
  const { table } = context;
  if (table.columns.length < 2) return undefined;
  const dated = fromDateColumn(fields, context) ?? fromDateParts(fields, context);
  if (dated) return dated;

  const isOrdered = ({ values }: Field): boolean => values !== undefined && direction(values) !== 0;
  const hasOtherNumbers =
    table.columns.length > fields.length ||
    fields.filter(({ kind }) => kind === "number").length > 1;
  const tests: ((field: Field) => boolean)[] = [
    (field) =>
      isCalendarName(field.name) &&
      (isOrdered(field) || (field.kind === "number" && nameWords(field.name) !== "epoch")),
    (field) => isTimeName(field.name) && hasOtherNumbers && isOrdered(field),
    (field) => field.kind === "clock" && (isTimeName(field.name) || field === fields[0]),
    (field) => field.kind === "text" && isTimeName(field.name),
    (field) => isRowNumber(field, table) && (hasOtherNumbers || isCounterName(field.name)),
    (field) => hasOtherNumbers && looksLikeTime(field, table),
  ];
  for (const test of tests) {
    const field = fields.find(test);
    if (field?.error) throw field.error;
    if (field) return { axis: axisOf(field, context), fields: [field] };
  }
  return undefined;
}
