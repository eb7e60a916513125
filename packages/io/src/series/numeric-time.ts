import { invalidOption, type TimeAxis, type Warning } from "@breakline/core";
import { DAY, dayStart, isoLabel } from "../cells/calendar.js";
import type { ReadSettings } from "../options.js";
import { MOST_LABELS_KEPT } from "./dates.js";
import { areMultiples, within } from "./steps.js";
import { isCalendarName, isTimeName, nameWords } from "./time-names.js";

/** Excel's serial number for 1 January 1970. */
const EXCEL_1970 = 25_569;
/** The years 0 to 9999, which ISO labels can show. */
const [EARLIEST, LATEST] = [-62_167_219_200_000, 253_402_300_799_999];

/** Dates with their labels in ISO form, cut to `length` characters where that is given. */
export function labelledDates(name: string, values: Float64Array, length?: number): TimeAxis {
  const withClock = values.some((at) => Math.abs(at % DAY) > 0);
  const label = (at = NaN): string =>
    Number.isNaN(at) ? "" : isoLabel(at, withClock).slice(0, length);
  if (values.length > MOST_LABELS_KEPT) {
    return { name, values, isDate: true, labelExample: label(values.find(Number.isFinite)) };
  }
  const labels = Array.from(values, (at) => label(at));
  return { name, values, labels, isDate: true };
}

function fromExcel(serials: Float64Array): Float64Array {
  return serials.map((serial) => Math.round(((serial - EXCEL_1970) * DAY) / 1000) * 1000);
}

/** Digits run together, as in 20200131 or, with `digits` of 6, 202001. */
function fromDigits(values: Float64Array, digits: 6 | 8): Float64Array | undefined {
  const scale = 10 ** (digits - 4);
  if (!within(values, 1500 * scale, 2200 * scale)) return undefined;
  const dates = values.map((value) => {
    const full = digits === 6 ? value * 100 + 1 : value;
    if (!Number.isInteger(value)) return NaN;
    return dayStart(Math.floor(full / 10_000), Math.floor(full / 100) % 100, full % 100);
  });
  const allRead = dates.every((at, row) => Number.isNaN(at) === Number.isNaN(values[row]));
  return allRead ? dates : undefined;
}

/**
 * Milliseconds in one unit, where the values count from 1970. Between 1973 and 2100 their size
 * tells the unit; earlier times are known by falling on whole days or minutes.
 */
export function epochUnit(values: Float64Array): number | undefined {
  const reaches = (size: number): boolean => values.some((value) => Math.abs(value) > size);
  const isEarly = (unit: number): boolean => within(values, -1e13 / unit, 4.1e12 / unit);
  if (areMultiples(values, DAY) && isEarly(1) && reaches(DAY)) return 1;
  const late = [1000, 1, 1e-3, 1e-6].find((unit) => within(values, 1e11 / unit, 4.1e12 / unit));
  if (late) return late;
  if (areMultiples(values, 86_400) && isEarly(1000) && reaches(1e7)) return 1000;
  return areMultiples(values, 60_000) && isEarly(1) && reaches(1e10) ? 1 : undefined;
}

function statedAxis(
  name: string,
  values: Float64Array,
  format: ReadSettings["timeFormat"],
): TimeAxis {
  if (format === "number") return { name, values };
  const unit = format === "epoch-seconds" ? 1000 : 1;
  const dates = format === "excel" ? fromExcel(values) : values.map((value) => value * unit);
  if (!within(dates, EARLIEST, LATEST)) {
    throw invalidOption("timeFormat", format, "a format that puts the times before the year 10000");
  }
  return format === "excel" ? labelledDates(name, dates) : { name, values: dates, isDate: true };
}

/** A time column of numbers: dates in one of their numeric forms, or else plain positions. */
export function numericAxis(
  name: string,
  values: Float64Array,
  settings: ReadSettings,
  warnings: Warning[],
): TimeAxis {
  if (settings.timeFormat) return statedAxis(name, values, settings.timeFormat);
  const days = fromDigits(values, 8);
  if (days) return labelledDates(name, days);
  const months = /date|month|period/.test(nameWords(name)) && fromDigits(values, 6);
  if (months) return labelledDates(name, months, 7);
  const unit = epochUnit(values);
  if (unit) return { name, values: values.map((value) => value * unit), isDate: true };
  if (isCalendarName(name) && within(values, 3000, 80_000))
    return labelledDates(name, fromExcel(values));
  if (isTimeName(name) && within(values, 20_000, 60_000)) {
    const message = `Read the numbers in ${JSON.stringify(name)} as Excel dates. If they are not, set \`timeFormat\` to number.`;
    warnings.push({ code: "excel-dates", message });
    return labelledDates(name, fromExcel(values));
  }
  return { name, values };
}
