import { type TimeAxis, type Warning } from "@breakline/core";
import { readClock } from "../cells/date.js";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { clockAt, clockParts, fromDateParts } from "./date-parts.js";
import { cellTexts, clockAxis, dateAxis, scanOf, type TextScan } from "./dates.js";
import type { Field } from "./fields.js";
import { isDecimalYear, isRowNumber } from "./not-data.js";
import { epochUnit, labelledDates, numericAxis } from "./numeric-time.js";
import { direction, hasSteps, isStrictlyOrdered, within } from "./steps.js";
import { isCalendarName, isClockName, isCounterName, isDurationName } from "./time-names.js";
import { isTimeName, mayNameEpoch, nameWords } from "./time-names.js";

/** The fields that hold the time, and a way to read them. */
export interface FoundTime {
  readonly fields: readonly Field[];
  readonly readAxis: () => TimeAxis;
}

export interface TimeContext {
  readonly table: Table;
  readonly settings: ReadSettings;
  readonly warnings: Warning[];
}

const SAMPLED_CELLS = 60;
const LONGEST_DURATION = 5 * 3_600_000;
/** When the data was handled, not observed. */
const STAMP_NAME = /updat|modif|export|publish|vintage|realtime|retriev|download|extract|as of/;

/** Statistical offices give their years under this name, and in any order. */
function holdsPeriods({ name, values }: Field): boolean {
  return (
    /^(time )?period$/.test(nameWords(name)) &&
    values !== undefined &&
    values[0] > 0 &&
    within(values, 1500, 2200)
  );
}

/** With no name to go by, a first column of even steps or of rising epoch times is the time. */
function looksLikeTime({ values, raw }: Field, table: Table): boolean {
  if (!values || table.columns[0] !== raw || !raw.isUnnamed) return false;
  const first = values[1] - values[0];
  if (first !== 0 && hasSteps(values, (step) => Math.abs(step / first - 1) < 1e-6)) return true;
  return epochUnit(values) !== undefined && isStrictlyOrdered(values);
}

function axisOf(field: Field, { table, settings, warnings }: TimeContext): TimeAxis {
  const { name, raw, kind, values } = field;
  if (values) return numericAxis(name, values, settings, warnings);
  if (kind === "date") return dateAxis(name, scanOf(raw), table, settings);
  const labels = cellTexts(raw, table.rows);
  return kind === "clock" ? clockAxis(name, labels) : { name, labels };
}

export function timeIn(field: Field, context: TimeContext): FoundTime {
  return { fields: [field], readAxis: () => axisOf(field, context) };
}

function distinctShare({ raw }: Field): number {
  const cells = raw.sample(SAMPLED_CELLS);
  return new Set(cells).size / cells.length;
}

/** Whether a column of hours and minutes tells when things happened, not how long they took. */
export function isTimeOfDay({ name, raw }: Field): boolean {
  if (raw.isTimeOfDay) return true;
  if (isDurationName(name)) return false;
  const cells = raw.sample(SAMPLED_CELLS).map(String);
  if (isClockName(name) || cells.some((cell) => /[a-z+]/i.test(cell))) return true;
  // "time" is a duration if it is always short, and neither runs on nor stands still.
  const clocks = Float64Array.from(cells, readClock);
  const wavers = direction(clocks) === 0 && new Set(clocks).size > 2;
  return (isTimeName(name) || raw.isUnnamed) && !(wavers && within(clocks, 0, LONGEST_DURATION));
}

/** The times of day that go with a date column. Others are left to be read as durations. */
function clockOf(date: Field, fields: readonly Field[], { table }: TimeContext): Field | undefined {
  const position = fields.indexOf(date);
  const repeatsDays = distinctShare(date) < 1;
  const hasData = table.columns.length > fields.length || fields.some(isNumeric);
  return [fields[position + 1], fields[position - 1]].find(
    (field) =>
      field?.kind === "clock" &&
      (repeatsDays ? !isDurationName(field.name) : hasData && isTimeOfDay(field)),
  );
}

/** A date column, joined with the time of day or the hour where other columns hold that. */
function withClock(date: Field, fields: readonly Field[], context: TimeContext): FoundTime {
  const { table, settings } = context;
  if (date.raw.sample(5).some((cell) => String(cell).includes(":"))) return timeIn(date, context);
  const clock = clockOf(date, fields, context);
  if (clock) {
    const readAxis = (): TimeAxis => {
      const clocks = cellTexts(clock.raw, table.rows);
      const scan: TextScan = (visit) =>
        scanOf(date.raw)((day, row) => visit(day && `${day} ${clocks[row]}`.trim(), row));
      return dateAxis(date.name, scan, table, settings);
    };
    return { fields: [date, clock], readAxis };
  }
  const parts = table.rows < 3 || distinctShare(date) < 1 ? clockParts(fields, date, table) : [];
  if (parts.length === 0) return timeIn(date, context);
  const readAxis = (): TimeAxis => {
    const { values: days = new Float64Array() } = axisOf(date, context);
    const times = days.map((day, row) => day + clockAt(parts, row));
    return labelledDates(date.name, times);
  };
  return { fields: [date, ...parts.map(({ field }) => field)], readAxis };
}

function isNumeric({ kind }: Field): boolean {
  return kind === "number";
}

/** Whether a column names the export and not its rows: it is constant, or says when it was made. */
function isStamp(field: Field): boolean {
  const cells = field.raw.sample(SAMPLED_CELLS);
  return (cells.length > 2 && new Set(cells).size === 1) || STAMP_NAME.test(nameWords(field.name));
}

/** Of the date columns that vary about as much as any, the first with a name that says so. */
function bestDate(dates: readonly Field[]): Field | undefined {
  if (dates.length < 2) return dates[0];
  const most = Math.max(...dates.map(distinctShare));
  const varied = dates.filter((date) => distinctShare(date) * 2 >= most);
  return (
    varied.find(({ raw }) => raw.isIndex) ??
    varied.find(({ name }) => isTimeName(name)) ??
    varied[0]
  );
}

/** Finds what labels the rows. A column of numbers qualifies only if something else is left to analyse. */
export function findTime(fields: readonly Field[], context: TimeContext): FoundTime | undefined {
  const { table } = context;
  if (table.columns.length < 2) return undefined;
  const dates = fields.filter(({ kind }) => kind === "date");
  const date = bestDate(dates.filter((field) => !isStamp(field)));
  if (date) return withClock(date, fields, context);
  const parts = fromDateParts(fields, table);
  if (parts) return { fields: parts.fields, readAxis: () => parts.axis };
  const stamp = bestDate(dates);
  const stamped = stamp && withClock(stamp, fields, context);
  if (stamped && stamped.fields.length > 1) return stamped;

  // Too few rows to show an order, as at the start of a stream, leave it to the name.
  const isOrdered = ({ values }: Field): boolean =>
    values !== undefined && (table.rows < 3 || direction(values) !== 0);
  const mayBeData = (field: Field): boolean =>
    isNumeric(field) || (field.kind === "clock" && !isTimeOfDay(field));
  const hasOtherNumbers =
    table.columns.length > fields.length || fields.filter(mayBeData).length > 1;
  const isCalendar = (field: Field): boolean =>
    isCalendarName(field.name) &&
    (isOrdered(field) || (isNumeric(field) && nameWords(field.name) !== "epoch"));
  const isEpoch = (field: Field): boolean =>
    (mayNameEpoch(field.name) || field.raw.isIndex) &&
    isOrdered(field) &&
    epochUnit(field.values ?? new Float64Array()) !== undefined;
  const tests: ((field: Field) => boolean)[] = [
    (field) => isCalendar(field) && field.values !== undefined && isStrictlyOrdered(field.values),
    (field) => hasOtherNumbers && isDecimalYear(field),
    (field) => isCalendar(field) && !isStamp(field),
    (field) => field === stamp && distinctShare(field) > 0.5,
    (field) =>
      isTimeName(field.name) && hasOtherNumbers && (isOrdered(field) || holdsPeriods(field)),
    (field) =>
      field.kind === "clock" &&
      (field === fields[0]
        ? !isDurationName(field.name)
        : isTimeOfDay(field) && fields.some(isNumeric)),
    (field) => hasOtherNumbers && isEpoch(field),
    (field) => field.kind === "text" && isTimeName(field.name),
    (field) => field === stamp || isCalendar(field),
    (field) =>
      field.raw.isIndex &&
      (isOrdered(field) || (field.kind === "text" && distinctShare(field) === 1)),
    (field) =>
      isRowNumber(field, table) &&
      isOrdered(field) &&
      (hasOtherNumbers || isCounterName(field.name)),
    (field) => hasOtherNumbers && looksLikeTime(field, table),
  ];
  for (const test of tests) {
    const field = fields.find(test);
    if (field?.error && isNumeric(field)) throw field.error;
    if (field) return timeIn(field, context);
  }
  return undefined;
}
