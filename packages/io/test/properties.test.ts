import { Readable } from "node:stream";
import { isBreaklineError } from "@breakline/core";
import fc from "fast-check";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { dayStart } from "../src/cells/calendar.js";
import { readDate } from "../src/cells/date.js";
import { plainNumber, readNumber } from "../src/cells/number.js";
import { formatCsv, parseSeries, readSeries } from "../src/index.js";

const check = (property, numRuns = 200) => fc.assert(property, { seed: 1, numRuns });
const instants = fc.date({
  min: new Date("1000-01-01"),
  max: new Date("9999-01-01"),
  noInvalidDate: true,
});

test("any amount that Intl writes is read back", () => {
  const locales = fc.constantFrom(
    ["en-US", "point"],
    ["en-IN", "point"],
    ["de-CH", "point"],
    ["de-DE", "comma"],
    ["fr-FR", "comma"],
    ["sv-SE", "comma"],
    ["pt-BR", "comma"],
  );
  const styles = fc.constantFrom(
    {},
    { style: "currency", currency: "EUR" },
    { style: "currency", currency: "GBP", currencySign: "accounting" },
  );
  check(
    fc.property(
      fc.integer({ min: -1e13, max: 1e13 }),
      locales,
      styles,
      (cents, [locale, mark], style) => {
        expect(readNumber((cents / 100).toLocaleString(locale, style))?.[mark]).toBe(cents / 100);
      },
    ),
  );
});

test("a plain number is read to the same double as by Number", () => {
  check(
    fc.property(fc.stringMatching(/^-?\d{0,10}\.?\d{1,10}(e-?\d\d?)?$/), (text) => {
      expect(plainNumber(text)).toBe(Number(text));
    }),
    3000,
  );
});

test("the calendar agrees with Date.UTC", () => {
  check(
    fc.property(
      fc.integer({ min: 100, max: 9999 }),
      fc.integer({ min: 1, max: 12 }),
      fc.integer({ min: 1, max: 31 }),
      (year, month, day) => {
        const at = Date.UTC(year, month - 1, day);
        expect(dayStart(year, month, day)).toBe(new Date(at).getUTCDate() === day ? at : NaN);
      },
    ),
    2000,
  );
});

test("any instant that Date or Intl writes is read back", () => {
  const forms = [
    ["en-US", "mdy"],
    ["en-GB", "dmy"],
    ["de-DE", "dmy"],
    ["sv-SE", "ymd"],
  ].map(([locale, order]) => {
    const format = new Intl.DateTimeFormat(locale, {
      timeZone: "UTC",
      year: "numeric",
      month: "numeric",
      day: "numeric",
      hour: "numeric",
      minute: "numeric",
      second: "numeric",
    });
    return [(date) => format.format(date), order];
  });
  check(
    fc.property(instants, (date) => {
      const second = Math.floor(+date / 1000) * 1000;
      expect(readDate(date.toISOString(), "dmy").at).toBe(+date);
      expect(readDate(date.toUTCString(), "mdy").at).toBe(second);
      for (const [write, order] of forms) expect(readDate(write(date), order).at).toBe(second);
    }),
  );
});

test("any doubles survive any separator and line end", () => {
  const rows = fc.array(fc.tuple(fc.double({ noNaN: true }), fc.double({ noNaN: true })), {
    minLength: 1,
  });
  check(
    fc.property(
      rows,
      fc.constantFrom(",", ";", "\t", " ", "|"),
      fc.constantFrom("\n", "\r\n", "\r"),
      (cells, separator, end) => {
        const text = [["a", "b"], ...cells].map((row) => row.join(separator)).join(end);
        const { columns } = parseSeries(text, { columns: ["a", "b"] });
        expect(columns.map(({ values }) => [...values])).toEqual(
          [0, 1].map((j) => cells.map((row) => row[j] + 0)),
        );
      },
    ),
  );
});

test("where a long file is cut into pieces never matters", async () => {
  const notes = ["é€😀", 'say "a, b"', "two\r\nlines", "x"];
  const rows = Array.from({ length: 6000 }, (_, i) => [(i * 7) % 11, notes[i % 4]]);
  const bytes = Buffer.from(formatCsv([["n", "note"], ...rows]).replace(/(?<!\r)\n/g, "\r\n"));
  const whole = await readSeries(bytes);
  expect([...whole.columns[0].values]).toEqual(rows.map(([n]) => n));
  expect(whole.textColumns[0].levels).toEqual(notes.map((note) => note.replace("\r", "")));
  await check(
    fc.asyncProperty(fc.integer({ min: 5, max: 300 }), async (size) => {
      const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      expect(await readSeries(Readable.from(pieces))).toEqual(whole);
    }),
    6,
  );
});

test("any text gives a whole Series or a message of ours", () => {
  const tokens = fc.constantFrom(
    ...',;\t"[]{}#-:% '.split(""),
    "\n",
    "\n",
    "1",
    "2.5",
    "2020-01-02",
    "3/4/20",
    "date",
    "year",
    "month",
    "NA",
    "1e400",
    "12:30",
    "Total",
  );
  check(
    fc.property(fc.array(tokens, { maxLength: 40, size: "max" }), (parts) => {
      let series;
      try {
        series = parseSeries(parts.join(""));
      } catch (error) {
        if (isBreaklineError(error)) return;
        throw error;
      }
      for (const { values } of [...series.columns, ...series.textColumns])
        expect(values).toHaveLength(series.rows);
    }),
    1500,
  );
});

test("written CSV keeps any text, and none of it is a formula", () => {
  check(
    fc.property(
      fc.array(fc.string({ unit: fc.constantFrom(...'=+-@,"\n\t a1') }), { minLength: 2 }),
      (texts) => {
        const [cells] = Papa.parse(formatCsv([texts]), { delimiter: ",", newline: "\n" }).data;
        expect(cells.map((cell) => cell.replace(/^'/, ""))).toEqual(texts);
        for (const cell of cells)
          expect(/^\s*[=+\-@]/.test(cell) && Number.isNaN(Number(cell))).toBe(false);
      },
    ),
  );
});

test("written CSV spells out what would steer a terminal", () => {
  expect(formatCsv([["a\x1b[2J", "\x07", "b\rc", "\x9b"]])).toBe(
    "a\\u001b[2J,\\u0007,b\\u000dc,\\u009b\n",
  );
});
