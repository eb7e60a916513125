import { parseSeries } from "../src/index.js";

export const DATES = ["2020-01-03", "2020-01-14", "2020-02-25", "2020-03-01"];
export const SALES = [1234.5, -2234.25, 1234567, 8];
export const CITIES = ["Zürich", "Köln – €", "Zürich", "a b"];
export const ROWS = DATES.map((date, i) => [date, SALES[i], CITIES[i]]);
export const HEADER = ["date", "Total sales", "city"];

export function table(rows = ROWS, separator = ",", header = HEADER) {
  return [header, ...rows].map((row) => `${row.join(separator)}\n`).join("");
}

export const CLEAN = table();

/** What the clean file means, written out by hand. */
export const EXPECTED = {
  rows: 4,
  time: {
    name: "date",
    labels: DATES,
    values: Float64Array.from(DATES, (date) => Date.parse(date)),
    isDate: true,
  },
  columns: [{ name: "Total sales", values: Float64Array.from(SALES) }],
  textColumns: [
    { name: "city", values: Float64Array.of(0, 1, 0, 2), levels: ["Zürich", "Köln – €", "a b"] },
  ],
};

export function columnsOf(text, options) {
  return Object.fromEntries(
    parseSeries(text, options).columns.map(({ name, values }) => [name, [...values]]),
  );
}

export function warningCodes(text, options) {
  return parseSeries(text, options).warnings.map(({ code }) => code);
}
