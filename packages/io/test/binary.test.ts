import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { timeLabel } from "@breakline/core";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readSeries as readInBrowser } from "../src/browser.js";
import { readSeries } from "../src/index.js";
import { CLEAN, EXPECTED } from "./sample.js";
import { workbookOf } from "./workbook.js";

// pandas, pyarrow, polars, NumPy and openpyxl wrote these. Row 20 is 55, on 21 March 2022.
const written = (name) => readFileSync(new URL(`fixtures/written/${name}`, import.meta.url));

async function rowOf(bytes, row, options) {
  const series = await readSeries(bytes, options);
  const values = series.columns.map(({ name, values }) => [name, values[row]]);
  return [timeLabel(series, row), Object.fromEntries(values)];
}

test.each([
  ["dt.feather", "2022-03-21", { v: 55, w: 7.4 }],
  ["shuf.feather", undefined, { v: 55 }],
  ["clock.feather", "2022-03-21 09:20:00.250", { v: 55 }],
  ["tz.parquet", "2022-03-21 00:00:00-04:00", { v: 55 }],
  ["us.parquet", "2022-03-01 00:00:00.000140", { v: 55 }],
  ["td.parquet", "2022-03-21", { took: 55 }],
  ["big.parquet", undefined, { v: 15 }],
  ["years.parquet", "1992", { v: 55 }],
  ["period-Q.parquet", "2006-Q1", { v: 55 }],
  ["period-W-WED.parquet", "2001-07-19", { v: 55 }],
  ...["arrow", "arrows", "parquet"].map((ending) => [
    `polars.${ending}`,
    "2022-03-21 00:00:00+09:00",
    { d: 55, v: 55 },
  ]),
  ["mcol.xlsx", "2022-03-21", { "Close A": 55, "Close B": 7.4, "Vol A": 7.4, "Vol B": 55 }],
  ["dur.xlsx", "2022-03-21", { lap: 27 * 60 + 5, total: 55 * 3600, f: NaN }],
  ["f.npy", undefined, { x1: 55, x2: Math.fround(7.4) }],
  ["h.npy", undefined, { value: 55 }],
  ["rec.npy", "2022-03-21", { v: 55 }],
  ["z.npz", "2022-03-21", { "x.1": 55, "x.2": 7.4 }],
])("%s is read as its writer meant it", async (name, time, values) => {
  expect(await rowOf(written(name), 20)).toEqual([time, values]);
  expect(await readInBrowser(new Blob([written(name)]))).toEqual(await readSeries(written(name)));
});

test("LZ4 blocks may refer to earlier ones", async () => {
  const [{ values }] = (await readSeries(written("long.feather"))).columns;
  expect([values.length, values[20]]).toEqual([19_200, 55]);
  expect(values.every((value, row) => value === values[row % 48])).toBe(true);
});

test("a label merged down its rows belongs to each", async () => {
  const [{ values }] = (await readSeries(written("midx.xlsx"))).textColumns;
  expect([...values]).toEqual([...new Array(48).fill(0), ...new Array(48).fill(1)]);
});

test.each([
  ["obj.npy", "Python objects"],
  ["cube.npy", "shape (3, 4, 5)"],
  ["zc.npz", '"x" has 48, "b" has 2'],
])("%s is refused with its cause", async (name, message) => {
  await expect(readSeries(written(name))).rejects.toThrow(message);
});

test("sheet chooses an array", async () => {
  expect(await rowOf(written("zc.npz"), 20, { sheet: "x" })).toEqual([undefined, { x: 55 }]);
});

const cell = (value, style = 0) =>
  typeof value === "string"
    ? `<x:c t="inlineStr"><x:is><x:r><x:t>${value}</x:t></x:r><x:rPh><x:t>ruby</x:t></x:rPh></x:is></x:c>`
    : `<x:c s="${style}"><x:v>${value}</x:v></x:c>`;
const sheet = (name, values) =>
  [cell("day") + cell(name), ...values.map((value, i) => cell(i + 1, 1) + cell(value))]
    .map((cells) => `<x:row>${cells}</x:row>`)
    .join("");

test("hidden sheets and charts are passed over, and cells need no references", async () => {
  const bytes = workbookOf(
    [
      { name: "Chart", kind: "chartsheet", rows: "" },
      { name: "Lookup", state: "veryHidden", rows: sheet("rate", [1, 2, 3]) },
      { name: "Data", rows: sheet("a &amp; b", [5, 3, 4]) },
    ],
    'date1904="1"',
  );
  expect(await rowOf(bytes, 1)).toEqual(["1904-01-03", { "a & b": 3 }]);
  expect(await rowOf(bytes, 1, { sheet: "lookup" })).toEqual(["1904-01-03", { rate: 2 }]);
});

test.each([0, 6])(
  "a zip of level %i gives its one table, without the notes beside it",
  async (level) => {
    const notes = {
      "README.txt": strToU8("Hello"),
      "__MACOSX/._a.csv": strToU8("x"),
      "Metadata_a.csv": strToU8("a\n1\n"),
    };
    const bytes = zipSync({ ...notes, "data/a.csv": strToU8(CLEAN) }, { level });
    expect(await readSeries(bytes)).toMatchObject(EXPECTED);
    expect(await readInBrowser(gzipSync(bytes))).toMatchObject(EXPECTED);
  },
);

test("of several files in a zip, the user chooses", async () => {
  const bytes = zipSync({ "a.csv": strToU8("a\n1\n"), "b.csv": strToU8(CLEAN) });
  await expect(readSeries(bytes)).rejects.toThrow('several files ("a.csv", "b.csv")');
  expect(await readSeries(bytes, { sheet: "b.csv" })).toMatchObject(EXPECTED);
});

test("a changed byte in a zip is noticed", async () => {
  const bytes = Buffer.from(zipSync({ "a.csv": strToU8(CLEAN) }, { level: 0 }));
  bytes.write("9", bytes.indexOf("1234.5"));
  await expect(readSeries(bytes)).rejects.toThrow("damaged");
});

test("a zip that unpacks past the limit is refused, whatever size it declares", async () => {
  const bytes = Buffer.from(zipSync({ "a.csv": Buffer.alloc(55e6, "\n") }, { level: 6 }));
  await expect(readSeries(bytes)).rejects.toMatchObject({ code: "too-large" });
  bytes.writeUInt32LE(1000, bytes.lastIndexOf("PK\x01\x02") + 24);
  await expect(readSeries(bytes)).rejects.toThrow("longer than it says");
});

test("an Arrow buffer that unpacks past the limit is refused before it is made", async () => {
  const bytes = written("long.feather");
  bytes.writeBigInt64LE(3_000_000_000n, bytes.indexOf("04224d18", 0, "hex") - 8);
  await expect(readSeries(bytes)).rejects.toMatchObject({ code: "too-large" });
});

test("an Arrow file that claims a vast list is refused before the list is made", async () => {
  const bytes = written("polars.arrows");
  // The first list of four entries is that of the columns.
  bytes.writeInt32LE(2e9, bytes.indexOf("04000000", 40, "hex"));
  await expect(readSeries(bytes)).rejects.toThrow("a list is longer than the file");
});
