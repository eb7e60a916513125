import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { strToU8, unzipSync, zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { parseSeries, readSeries } from "../src/index.js";
import { CITIES, CLEAN, columnsOf, DATES, EXPECTED, HEADER, ROWS, SALES, table } from "./sample.js";

const records = ROWS.map((row) => Object.fromEntries(HEADER.map((name, j) => [name, row[j]])));
const utf16 = (text) => Buffer.from(text, "utf16le");
const typedRows = ROWS.map(([date, ...rest]) => [
  { value: new Date(date), format: "dd/mm/yyyy" },
  ...rest,
]);
const workbook = (data) => writeWorkbook(data).toBuffer();
const parquet = () =>
  new Uint8Array(
    parquetWriteBuffer({
      rowGroupSize: 3,
      columnData: [
        { name: "date", data: DATES.map((date) => new Date(date)), type: "TIMESTAMP" },
        { name: "Total sales", data: SALES, type: "DOUBLE" },
        { name: "city", data: CITIES, type: "STRING" },
      ],
    }),
  );

test.each(
  Object.entries({
    "UTF-8": () => CLEAN,
    "UTF-8 with a byte-order mark": () => `\ufeff${CLEAN}`,
    "UTF-16": () => utf16(`\ufeff${CLEAN}`),
    "big-endian UTF-16": () => utf16(`\ufeff${CLEAN}`).swap16(),
    "UTF-16 with no mark": () => utf16(CLEAN),
    "Windows-1252": () => Buffer.from(CLEAN.replace("–", "\x96").replace("€", "\x80"), "latin1"),
    CRLF: () => CLEAN.replaceAll("\n", "\r\n"),
    CR: () => CLEAN.replaceAll("\n", "\r"),
    TSV: () => table(ROWS, "\t"),
    gzip: () => gzipSync(CLEAN),
    "JSON objects": () => JSON.stringify(records, null, 2),
    "JSON in a code fence": () => `\`\`\`json\n// sales\n${JSON.stringify(records)}\n\`\`\`\n`,
    "JSON rows": () => JSON.stringify([HEADER, ...ROWS]),
    "JSON columns": () => JSON.stringify({ date: DATES, "Total sales": SALES, city: CITIES }),
    "wrapped JSON": () => JSON.stringify({ count: 4, result: { data: records } }),
    "split JSON from pandas": () =>
      JSON.stringify({ columns: HEADER, index: [0, 1, 2, 3], data: ROWS }),
    "JSON Lines": () => records.map((record) => JSON.stringify(record)).join("\n\n"),
    "gzipped JSON Lines": () =>
      gzipSync(records.map((record) => `${JSON.stringify(record)}\r\n`).join("")),
    Parquet: parquet,
    xlsx: () => workbook([HEADER, ...typedRows]),
    "xlsx with a title and a margin": () =>
      workbook([["Sales"], [], HEADER, ...typedRows].map((row) => [null, ...row])),
  }),
)("%s reads as the clean file does", async (_, make) => {
  const bytes = Buffer.from(await make());
  expect(await readSeries(bytes)).toMatchObject(EXPECTED);
  const trickle = Readable.from(Array.from(bytes, (byte) => Uint8Array.of(byte)));
  expect(await readSeries(trickle)).toMatchObject(EXPECTED);
});

test("JSON may be bare numbers or rows, with null and Python's NaN for missing", () => {
  expect(columnsOf("[5, null, NaN, 2,]")).toEqual({ value: [5, NaN, NaN, 2] });
  expect(columnsOf("[[5, 1], [null, null], [2, 7]]")).toEqual({ x1: [5, NaN, 2], x2: [1, NaN, 7] });
});

test("JSON records may nest, and lack fields", () => {
  const text = '[{"cpu": {"user": 4}}, {"cpu": {"user": 2}, "ok": true}, {"ok": false}]';
  expect(columnsOf(text)).toEqual({ "cpu.user": [4, 2, NaN], ok: [NaN, 1, 0] });
});

test("JSON may be keyed by row or by date", () => {
  expect(columnsOf('{"a": {"0": 5, "1": 3, "2": 4}}')).toEqual({ a: [5, 3, 4] });
  expect(parseSeries('{"2020-01-01": 5, "2020-01-02": 3}').time.labels).toEqual([
    "2020-01-01",
    "2020-01-02",
  ]);
});

test.each([
  ['{"a": [1, 2], "b": [1]}', 'Column "b" has 1 values, but "a" has 2'],
  ['{"a": 1}', "holds no table"],
  ['[1, 2, "x", 4]', 'Item 3: column "value" holds "x"'],
  ['[{"a": 1}, 2]', "Item 2 is 2, but the first is an object"],
  ['{"a": 1}\n\n{"a": 2}\n{"a": }\n', "Line 4 is not valid JSON"],
  ['{"a": 1}\n\n{"a": 2}\n{"a": "x"}\n', 'Line 4: column "a" holds "x"'],
  ['[\n{"a": 1}\n{"a": 2}]', "Line 3 is not valid JSON"],
  ["[]", "empty"],
  ["", "empty"],
  ["a,b\n", "a header but no rows"],
])("%j is refused with its cause", (text, message) => {
  expect(() => parseSeries(text)).toThrow(message);
});

test("a sheet is chosen by name, and a choice made for the user is said", async () => {
  const bytes = await workbook([
    { sheet: "Notes", data: [["Read me"]] },
    { sheet: "North", data: [["n"], [4], [2]] },
    { sheet: "South", data: [["s"], [7], [1]] },
  ]);
  expect(await readSeries(bytes)).toMatchObject({
    columns: [{ name: "n" }],
    warnings: [{ code: "other-sheets" }],
  });
  expect((await readSeries(bytes, { sheet: "south" })).columns[0].name).toBe("s");
  await expect(readSeries(bytes, { sheet: "Suoth" })).rejects.toThrow('such as "South"');
});

test.each(
  Object.entries({
    "gzip data is damaged": () => gzipSync(CLEAN).subarray(0, 40),
    "as Parquet": () => parquet().subarray(0, 200),
    "as xlsx": async () => (await workbook([HEADER, ...typedRows])).subarray(0, -300),
    "holds no table": () => zipSync({ "a.pdf": strToU8("a"), "b.pdf": strToU8("b") }),
    "old xls": () => Buffer.from("d0cf11e0a1b11ae1", "hex"),
    "not text": () => Uint8Array.from({ length: 999 }, (_, i) => i * 7),
  }),
)("a broken file is bad input: %s", async (message, make) => {
  const failure = { code: "invalid-input", message: expect.stringContaining(message) };
  await expect(readSeries(await make())).rejects.toMatchObject(failure);
});

async function workbookWith(edit) {
  const files = unzipSync(await workbook([["a"], [1], [2]]));
  const sheet = "xl/worksheets/sheet1.xml";
  return zipSync(
    { ...files, [sheet]: Buffer.from(edit(Buffer.from(files[sheet]).toString())) },
    { level: 1 },
  );
}

test.each(
  Object.entries({
    "100,000 columns": () => "1,".repeat(100_001),
    "100,000 characters in one cell": () => `a,b\n1,2\n3,${"x".repeat(100_001)}\n`,
    "10,000,000 characters in one row": () => "x".repeat(10_100_000),
    "64 levels": () => "[".repeat(100_000),
    "500 times": () => gzipSync(Buffer.alloc(55e6, "\n")),
    "200 cells for each": () => Array.from({ length: 3000 }, (_, i) => `{"k${i}":1}`).join("\n"),
    "50,000,000 cells": () => workbookWith((xml) => xml.replace('r="A3"', 'r="XFD1048576"')),
  }),
)("input over the limit of %s is refused", async (limit, make) => {
  const failure = { code: "too-large", message: expect.stringContaining(limit) };
  await expect(readSeries(Buffer.from(await make()))).rejects.toMatchObject(failure);
});

test("a file that does not exist is named", async () => {
  await expect(readSeries("no-such.csv")).rejects.toThrow('Cannot read "no-such.csv"');
});
