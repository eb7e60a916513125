import type { TimeAxis } from "@breakline/core";
import { DAY, dayStart, monthNumber, weekStart } from "../cells/calendar.js";
import type { Table } from "../table/table.js";
import { cellTexts } from "./dates.js";
import type { Field } from "./fields.js";
import { labelledDates } from "./numeric-time.js";
import { areMultiples, direction, within } from "./steps.js";
import { nameWords } from "./time-names.js";

/** Each part's names and range. */
const PARTS = {
  year: [/^(year|yr|yy|yyyy|jahr|année|annee|año|ano|anno|jaar)$/, 0, 9999],
  month: [/^(month|mo|mon|mth|mnth|mn|mm|monat|mois|mes|mese|maand|period)$/, 1, 12],
  quarter: [/^(quarter|qtr|quartal|trimestre|period)$/, 1, 4],
  week: [/^(week|wk|iso week|week of year|woche|kw|semaine|semana)$/, 1, 53],
  day: [/^(day|dy|dd|da|day of month|tag|jour|día|dia|giorno|dag)$/, 1, 31],
  dayOfYear: [/^(doy|yday|day|day of year|dayofyear|julian day)$/, 1, 366],
  weekday: [/^(weekday|wday|dow|day of week|dayofweek)$/, 0, 7],
  hour: [/^(hour|hr|hh|hour ending|stunde|heure|hora)$/, 0, 24],
  minute: [/^(minute|min|mi|mn|mm|mm 2)$/, 0, 59],
  second: [/^(second|sec|ss)$/, 0, 60],
} as const;

type PartName = keyof typeof PARTS;

export interface Part {
  readonly field: Field;
  readonly values: Float64Array;
}

/** A month by name, or a number after a letter as in M01 and Q1. */
function partNumber(text: string, name: PartName): number {
  const [, letter, digits] = /^([a-z]?)(\d+)$/i.exec(text) ?? [];
  if (digits) return letter === "" || letter.toLowerCase() === name[0] ? Number(digits) : NaN;
  return name === "month" ? monthNumber(text) : NaN;
}

/** The field as that part of a date, if its name and its values both fit. */
export function asPart(field: Field | undefined, name: PartName, table: Table): Part | undefined {
  const [names, low, high] = PARTS[name];
  const words = nameWords(field?.name ?? "").replace(/^# ?/, "");
  if (!field || !names.test(words) || (words === "period" && field.values)) return undefined;
  const values =
    field.values ??
    Float64Array.from(cellTexts(field.raw, table.rows), (text) => partNumber(text, name));
  const fits = (value: number): boolean => Number.isInteger(value) && value >= low && value <= high;
  return values.every(fits) ? { field, values } : undefined;
}

/** Whether a field only repeats a part of the date. Short names such as "hr" and "mm" may be data. */
export function isCalendarPart(field: Field, axis: TimeAxis | undefined, table: Table): boolean {
  const hasClock = axis?.values !== undefined && !areMultiples(axis.values, axis.isDate ? DAY : 1);
  const unlikely = hasClock ? ["second"] : ["hour", "minute", "second"];
  const names = Object.keys(PARTS).filter((name) => !unlikely.includes(name)) as PartName[];
  const isPlainName = /^(?!period$|min$|mon$|tag$).{3}/.test(nameWords(field.name));
  return isPlainName && names.some((name) => asPart(field, name, table));
}

/** An hour, and the minute and second that follow it. "hr" away from the day is a heart rate. */
export function clockParts(fields: readonly Field[], day: Field, table: Table): Part[] {
  const start = fields.findIndex(
    (field, j) => (fields[j - 1] === day || field.name.length > 2) && asPart(field, "hour", table),
  );
  const parts: Part[] = [];
  for (const name of start < 0 ? [] : (["hour", "minute", "second"] as const)) {
    const part = asPart(fields[start + parts.length], name, table);
    if (!part) break;
    parts.push(part);
  }
  return parts;
}

/** Milliseconds since midnight. */
export function clockAt(parts: readonly Part[], row: number): number {
  return parts.reduce((total, { values }, i) => total + (values[row] * 3_600_000) / 60 ** i, 0);
}

type Parts = Partial<Record<PartName, Part>>;

/** With no header, first columns that count through the calendar are a year, a month and a day. */
function unnamedParts(fields: readonly Field[]): Parts {
  const [year, month, day] = fields.slice(0, -1).map((field) => field.values);
  if (!year || !month || !within(year, 1500, 2200) || !within(month, 1, 12)) return {};
  const months = year.map((years, row) => 12 * years + month[row]);
  if (!areMultiples(months, 1) || direction(months) === 0) return {};
  const isDaily = day && within(day, 1, 31) && areMultiples(day, 1);
  const hasDays = isDaily && months.some((each, row) => each === months[row - 1]);
  return {
    year: { field: fields[0], values: year },
    month: { field: fields[1], values: month },
    day: hasDays ? { field: fields[2], values: day } : undefined,
  };
}

/** The fields under the plain names of parts: "ISO year" beside "ISO week", or none above years and months. */
function plainlyNamed(fields: readonly Field[]): Field[] {
  const holdsYears = ({ values }: Field): boolean =>
    values !== undefined && within(values, 1500, 2200);
  const prefixed = fields.find(
    (field) => / year$/.test(nameWords(field.name)) && holdsYears(field),
  );
  const prefix = prefixed && nameWords(prefixed.name).slice(0, -"year".length);
  const namesMonths = (field: Field | undefined): boolean =>
    field?.kind === "text" && field.raw.sample(12).every((cell) => monthNumber(String(cell)) > 0);
  return fields.map((field, j) => {
    const words = nameWords(field.name);
    if (namesMonths(field)) return { ...field, name: "month" };
    if (field.raw.isUnnamed && holdsYears(field) && namesMonths(fields[j + 1]))
      return { ...field, name: "year" };
    return prefix && words.startsWith(prefix)
      ? { ...field, name: words.slice(prefix.length) }
      : field;
  });
}

function namedParts(fields: readonly Field[], table: Table): Parts {
  const plain = plainlyNamed(fields);
  const find = (name: PartName): Part | undefined => {
    const at = plain.findIndex((each) => asPart(each, name, table));
    const part = asPart(plain[at], name, table);
    return part && { ...part, field: fields[at] };
  };
  const year = find("year");
  if (!year) return {};
  const month = find("month");
  const day = month && find("day");
  if (day) return { year, month, day };
  const finer = (["dayOfYear", "week"] as const).find(find);
  if (finer) return { year, [finer]: find(finer) };
  return month ? { year, month } : { year, quarter: find("quarter") };
}

/** The time of a table with a year column, and others for the month, day and so on. */
export function fromDateParts(
  fields: readonly Field[],
  table: Table,
): { axis: TimeAxis; fields: Field[] } | undefined {
  const parts = table.isNamed
    ? namedParts(fields, table)
    : { ...namedParts(fields, table), ...unnamedParts(fields) };
  const { year, month, quarter, week, day, dayOfYear } = parts;
  if (!year || !(month ?? quarter ?? week ?? dayOfYear)) return undefined;
  const daily = day ?? dayOfYear;
  const clock = daily ? clockParts(fields, daily.field, table) : [];
  const isShort = within(year.values, 0, 99) && nameWords(year.field.name).endsWith("yy");
  const values = year.values.map((written, row) => {
    const years = isShort ? written + (written < 69 ? 2000 : 1900) : written;
    if (week) return weekStart(years, week.values[row]);
    const months = quarter ? 3 * quarter.values[row] - 2 : (month?.values[row] ?? 1);
    const start = dayStart(years, months, day?.values[row] ?? 1);
    return start + ((dayOfYear?.values[row] ?? 1) - 1) * DAY + clockAt(clock, row);
  });
  if (!values.every(Number.isFinite)) return undefined;

  const { name } = year.field;
  const used = [year, month, quarter, week, daily, ...clock].flatMap((part) => part?.field ?? []);
  const period = quarter ?? week;
  if (!period) return { axis: labelledDates(name, values, daily ? undefined : 7), fields: used };
  const labels = Array.from(period.values, (number, row) =>
    week
      ? `${year.values[row]}-W${String(number).padStart(2, "0")}`
      : `${year.values[row]}-Q${number}`,
  );
  return { axis: { name, values, labels, isDate: true }, fields: used };
}
