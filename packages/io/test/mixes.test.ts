import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { timeLabel } from "@breakline/core";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readSeries, streamRows } from "../src/index.js";

const NAMES = ["latency", "Net sales", "cpu"];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const pad = (number) => String(number).padStart(2, "0");
const isoDay = (row) => new Date(Date.UTC(2021, 10, 20 + row)).toISOString().slice(0, 10);
const pick = (choices) => fc.constantFrom(...Object.keys(choices));

/** Each gives the header cells of the time, a row's cells, and the label that they mean. */
const TIMES = {
  iso: [["date"], (row) => [isoDay(row)], isoDay],
  american: [["Day"], (row) => [isoDay(row).replace(/(\d+)-(\d+)-(\d+)/, "$2/$3/$1")], isoDay],
  parts: [["YEAR", "MO", "DY"], (row) => isoDay(row).split("-").map(Number), isoDay],
  epoch: [["timestamp"], (row) => [Date.parse(isoDay(row)) / 1000], isoDay],
  counted: [["", "date"], (row) => [row, isoDay(row)], isoDay],
  stamped: [
    ["LAST UPDATE", "TIME_PERIOD"],
    (row) => ["21/03/24 23:00:00", 1900 + row],
    (row) => `${1900 + row}`,
  ],
  decimal: [
    ["year", "month", "decimal date"],
    (row) => [1990 + Math.floor(row / 12), (row % 12) + 1, 1990 + (row + 0.5) / 12],
    (row) => `${1990 + Math.floor(row / 12)}-${pad((row % 12) + 1)}`,
  ],
};

/** Each writes a value with one decimal. Most cells keep the column's unit. */
const NOTATIONS = {
  plain: (value) => value.toFixed(1),
  grouped: (value) => value.toLocaleString("en-US", { minimumFractionDigits: 1 }),
  money: (value) => `$${value.toFixed(2)}`,
  time: (value, row) =>
    row % 4 === 1 ? `${(value / 1000).toFixed(4)} s` : `${value.toFixed(1)} ms`,
  size: (value, row) =>
    row % 4 === 2 ? `${(value * 1024).toFixed(1)} KiB` : `${value.toFixed(1)} MiB`,
  short: (value, row) => (row % 4 === 3 ? `${(value / 1000).toFixed(4)}K` : value.toFixed(1)),
  flagged: (value, row) => value.toFixed(1) + ["", " p", "", "*", " be"][row % 5],
  duration: (value) =>
    `00:${pad(Math.floor(value / 60))}:${(value % 60).toFixed(1).padStart(4, "0")}`,
};

const ABOVE = {
  nothing: [],
  title: [["Monthly figures"], []],
  details: [["Data Source", "ACME"], [], ["Last Updated Date", "2024-06-28"], []],
  comments: [["# Start date: 20220301"], ["# End date: 20220417"]],
};
const BELOW = {
  nothing: [],
  notes: [[], ["Source: ACME"], ["p", "provisional"]],
  table: [[], ["Country", "Users", "Share"], ["Chad", 5, 1], ["Peru", 3, 2]],
};
const PACKINGS = {
  none: (text) => Buffer.from(text),
  windows: (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  gzip: gzipSync,
  zip: (text) => zipSync({ "a.csv": strToU8(text) }),
};

const value = fc.integer({ min: 100, max: 30_000 }).map((tenths) => tenths / 10);
const tables = fc.record({
  rows: fc.array(fc.tuple(value, value, value), { minLength: 24, maxLength: 260, size: "max" }),
  notations: fc.array(pick(NOTATIONS), { minLength: 1, maxLength: 3 }),
  gap: fc.constantFrom("NA", "***", ":", "..", ""),
  separator: fc.constantFrom(",", ";", "\t"),
  above: pick(ABOVE),
  below: pick(BELOW),
  packing: pick(PACKINGS),
});
const isGap = (row, j) => row % 11 === 5 + j;

function cellsOf({ rows, notations, gap, separator }) {
  // Files with semicolons have decimal commas.
  const localise = (text) =>
    text.replace(/[.,]/g, (mark) => (separator !== ";" ? mark : mark === "." ? "," : "."));
  return rows.map((values, row) =>
    notations.map((name, j) => (isGap(row, j) ? gap : localise(NOTATIONS[name](values[j], row)))),
  );
}

function write(lines, { separator, above, below, packing }) {
  const quote = (cell) => (String(cell).includes(separator) ? `"${cell}"` : cell);
  const all = [...ABOVE[above], ...lines, ...BELOW[below]];
  return PACKINGS[packing](all.map((cells) => `${cells.map(quote).join(separator)}\n`).join(""));
}

const rounded = (values) => Array.from(values, (each) => Math.round(each * 1e6) / 1e6);
const valuesOf = ({ rows }, j) => rows.map((values, row) => (isGap(row, j) ? NaN : values[j]));

async function expectRead(bytes, labels, columns) {
  const series = await readSeries(bytes);
  expect(series.columns.map(({ name, values }) => [name, rounded(values)])).toEqual(columns);
  expect(Array.from({ length: series.rows }, (_, row) => timeLabel(series, row))).toEqual(labels);
  const streamed = [];
  for await (const rows of streamRows(bytes)) streamed.push(...rows);
  const watched = Object.keys(streamed[0].values);
  expect(
    watched.map((name) => [name, rounded(streamed.map(({ values }) => values[name]))]),
  ).toEqual(columns);
}

const check = (...args) =>
  fc.assert(fc.asyncProperty(...args), { seed: 1, numRuns: Number(process.env.MIXES ?? 60) });

test("any mix of layouts, times and notations is read back, whole and as a stream", () =>
  check(
    tables,
    pick(TIMES),
    fc.boolean(),
    fc.boolean(),
    async (table, time, hasLevels, isBackwards) => {
      const [timeNames, timeCells, label] = TIMES[time];
      const names = NAMES.slice(0, table.notations.length);
      const header =
        hasLevels && timeNames.length === 1
          ? [
              ["Price", ...names],
              ["Ticker", ...names.map(() => "ABC")],
              [...timeNames, ...names.map(() => "")],
            ]
          : [[...timeNames, ...names]];
      const body = cellsOf(table).map((cells, row) => [...timeCells(row), ...cells]);
      await expectRead(
        write([...header, ...(isBackwards ? body.toReversed() : body)], table),
        body.map((_, row) => label(row)),
        names.map((name, j) => [name, valuesOf(table, j)]),
      );
    },
  ));

test("any table with its years across is read back", () =>
  check(tables, async (table) => {
    const cells = cellsOf(table);
    const years = cells.map((_, row) => String(1750 + row));
    const names = NAMES.slice(0, table.notations.length);
    const body = names.map((name, j) => [name, `C${j}`, ...cells.map((row) => row[j])]);
    await expectRead(
      write([["Name", "Code", ...years], ...body], table),
      years,
      names.map((name, j) => [name, valuesOf(table, j)]),
    );
  }));

test("any table of years by months is read back", () =>
  check(tables, async (table) => {
    const cells = cellsOf(table).map(([first]) => first);
    const body = Array.from({ length: Math.ceil(cells.length / 12) }, (_, year) => [
      1990 + year,
      ...MONTHS.map((_, month) => cells[12 * year + month] ?? table.gap),
      year,
    ]);
    const values = valuesOf(table, 0);
    if (Number.isNaN(values.at(-1))) values.pop();
    await expectRead(
      write([["Year", ...MONTHS, "J-D"], ...body], table),
      values.map((_, row) => TIMES.decimal[2](row)),
      [["value", values]],
    );
  }));

const ORIENTS = {
  columns: (index, rows) =>
    Object.fromEntries(
      NAMES.map((name, j) => [
        name,
        Object.fromEntries(index.map((at, row) => [at, rows[row][j]])),
      ]),
    ),
  index: (index, rows) => Object.fromEntries(index.map((at, row) => [at, recordOf(rows[row])])),
  split: (index, data) => ({ columns: NAMES, index, data }),
  records: (index, rows) => index.map((date, row) => ({ date, ...recordOf(rows[row]) })),
  graphite: (index, rows) =>
    NAMES.map((target, j) => ({ target, datapoints: index.map((at, row) => [rows[row][j], at]) })),
};
const recordOf = (values) => Object.fromEntries(NAMES.map((name, j) => [name, values[j]]));
const WRAPPERS = {
  none: (table) => table,
  data: (data) => ({ status: "ok", data, links: [{ rel: "next" }] }),
  deep: (table) => ({ results: [{ id: 1, frame: { table } }] }),
};

test("any JSON table, however it is wrapped, is read back", () =>
  check(tables, pick(ORIENTS), pick(WRAPPERS), async ({ rows }, orient, wrapper) => {
    const labels = rows.map((_, row) => isoDay(row));
    const document = WRAPPERS[wrapper](ORIENTS[orient](labels.map(Date.parse), rows));
    const columns = NAMES.map((name, j) => [name, rows.map((values) => values[j])]);
    await expectRead(Buffer.from(JSON.stringify(document)), labels, columns);
  }));

test("rows that arrive a line at a time are read as those of a whole file", () =>
  check(
    tables,
    fc.constantFrom("iso", "american", "epoch", "parts", "counted"),
    async (table, time) => {
      const [timeNames, timeCells] = TIMES[time];
      const names = NAMES.slice(0, table.notations.length);
      const body = cellsOf(table).map((cells, row) => [...timeCells(row), ...cells]);
      const above = table.above === "details" ? "title" : table.above;
      const text = String(
        write([[...timeNames, ...names], ...body], { ...table, above, packing: "none" }),
      );
      const streamed = [];
      for await (const rows of streamRows(Readable.from(text.split(/(?<=\n)/))))
        streamed.push(...rows);
      expect(Object.keys(streamed[0].values)).toEqual(names);
      expect(names.map((name) => rounded(streamed.map(({ values }) => values[name])))).toEqual(
        names.map((_, j) => valuesOf(table, j)),
      );
    },
  ));
