import { timeLabel } from "@breakline/core";
import { expect, test } from "vitest";
import { parseSeries } from "../src/index.js";
import { columnsOf, DATES, warningCodes } from "./sample.js";

const numbers = (cells, options) =>
  columnsOf(`v\tnote\n${cells.map((cell) => `${cell}\tx\n`).join("")}`, options).v;

function labels(cells, name = "date", options = {}) {
  const series = parseSeries(
    `${name};v\n${cells.map((cell, i) => `${cell};${(i * i) % 3}\n`).join("")}`,
    options,
  );
  expect(series.columns.map((column) => column.name)).toEqual(["v"]);
  return cells.map((_, row) => timeLabel(series, row));
}

test.each([
  [["1,234.5", "-1,000,000", "7"]],
  [["1.234,5", "-1.000.000", "7"]],
  [["1 234,5", "−1\u00a0000\u202f000", "7"]],
  [["1'234.5", "-1’000’000", "+7"]],
  [["$1,234.50", "-$1,000,000", "$ 7"]],
  [["1234,5 €", "€-1000000", "EUR 7"]],
  [["1234.5%", "(1,000,000)", "7 %"]],
  [["1,2345E3", "1000000-", "７"]],
  [["1,234.5", "-10,00,000", "7."]],
])("%j are the same three numbers", (cells) => {
  expect(numbers(cells)).toEqual([1234.5, -1e6, 7]);
});

test("every way of writing no value is missing, never 0", () => {
  const cells = ["", " ", "NA", "n/a", "NaN", "null", "#N/A", "#DIV/0!", "None", "-"];
  expect(numbers(["1", ...cells, "0"])).toEqual([1, ...cells.map(() => NaN), 0]);
});

test("1,234 throughout is ambiguous until a flag, a cell or another column tells", () => {
  expect(() => numbers(["1,234", "5,678"])).toThrow(/Line 2.*1234 or 1\.234.*`decimal`/);
  expect(numbers(["1,234", "5,678"], { decimal: "point" })).toEqual([1234, 5678]);
  expect(numbers(["1,234", "5,678"], { decimal: "comma" })).toEqual([1.234, 5.678]);
  expect(numbers(["1,234", "0,678"])).toEqual([1.234, 0.678]);
  expect(columnsOf("a;b\n1,234;0.5\n5,678;2").a).toEqual([1234, 5678]);
  expect(columnsOf("a;b\n1.234;0,5\n5.670;2").a).toEqual([1234, 5670]);
  expect(() => columnsOf("a;b\n1.120;7\n2.963;2")).toThrow(/1\.12 or 1120.*`decimal`/);
  expect(numbers(["1.234", "5.678"])).toEqual([1.234, 5.678]);
});

test("small whole numbers beside them, or a dollar sign, show that the marks group thousands", () => {
  expect(numbers(["1,120", "963", "1,161"])).toEqual([1120, 963, 1161]);
  expect(columnsOf("a;b\n1.120;7\n963;2").a).toEqual([1120, 963]);
  expect(numbers(["$1,234", "$5,678"])).toEqual([1234, 5678]);
  expect(() => numbers(["1,125", "2"])).toThrow("ambiguous");
});

test("numbers that contradict each other or the flag are refused", () => {
  expect(() => numbers(["1.5", "2,5", "3.5"])).toThrow('Line 3: column "v" holds "2,5"');
  expect(() => numbers(["1.5", "2.5"], { decimal: "comma" })).toThrow("as `decimal` says");
  expect(() => numbers(["1", "0x1F", "3"])).toThrow("not a number");
});

test.each([
  [["1/3/2020", "1/14/2020", "2/25/2020", "3/1/2020"]],
  [["03/01/20", "14/01/20", "25/02/20", "01/03/20"]],
  [["03.01.2020", "14.1.2020", "25.02.2020", "1.3.2020"]],
  [["2020/01/03", "2020/1/14", "2020.02.25", "2020年3月1日"]],
  [["3 Jan 2020", "14-JAN-20", "25. Februar 2020", "01mar2020"]],
  [["Jan 3, 2020", "January 14th, 2020", "Tue, 25 Feb 2020", "Sunday, March 1 2020"]],
  [["20200103", "20200114", "20200225", "20200301"]],
  [["43833", "43844", "43886", "43891"]],
  ...[1e-3, 1, 1e3, 1e6].map((scale) => [DATES.map((date) => Date.parse(date) * scale)]),
])("%j are the same four days", (cells) => {
  expect(labels(cells)).toEqual(DATES);
});

test.each([
  [
    ["1999", "2000"],
    ["1999", "2000"],
  ],
  [
    ["2019-12", "Jan 2020", "02/2020", "2020M03", "Apr-20"],
    ["2019-12", "2020-01", "2020-02", "2020-03", "2020-04"],
  ],
  [
    ["201912", "202001"],
    ["2019-12", "2020-01"],
  ],
  [
    ["2019Q4", "Q1 2020", "2020-q2", "3Q20"],
    ["2019-Q4", "2020-Q1", "2020-Q2", "2020-Q3"],
  ],
  [
    ["2020-W53", "2021W01"],
    ["2020-W53", "2021-W01"],
  ],
  [
    ["1/13/2020 12:05 AM", "1/13/2020 1:05:09 PM"],
    ["2020-01-13 00:05:00", "2020-01-13 13:05:09"],
  ],
  [
    ["43833.5", "43834"],
    ["2020-01-03 12:00:00", "2020-01-04 00:00:00"],
  ],
  [
    ["23:59", "00:01"],
    ["23:59", "00:01"],
  ],
])("%j are labelled in ISO form", (cells, expected) => {
  expect(labels(cells)).toEqual(expected);
});

test("a zone moves the instant, and the label stays as written", () => {
  const { time } = parseSeries("at,v\n2020-03-08T01:30:00-05:00,1\n2020-03-08 07:30:00.25,2");
  expect([...time.values]).toEqual([
    Date.UTC(2020, 2, 8, 6, 30),
    Date.UTC(2020, 2, 8, 7, 30, 0, 250),
  ]);
  expect(time.labels[0]).toBe("2020-03-08T01:30:00-05:00");
});

test("03/04/2020 throughout is ambiguous until the flag tells", () => {
  const cells = ["03/04/2020", "03/05/2020"];
  expect(() => labels(cells)).toThrow(/Line 2.*ambiguous.*`dateOrder`/);
  expect(labels(cells, "date", { dateOrder: "dmy" })).toEqual(["2020-04-03", "2020-05-03"]);
  expect(labels(cells, "date", { dateOrder: "mdy" })).toEqual(["2020-03-04", "2020-03-05"]);
});

test("a day that does not exist is refused with its line", () => {
  expect(() => labels(["2021-02-27", "2021-02-28", "2021-02-29"])).toThrow(/Line 4.*not a date/);
});

test("timeFormat says what the numbers of a time column mean", () => {
  expect(labels(["43833", "43834"], "time", { timeFormat: "number" })).toEqual(["43833", "43834"]);
  expect(labels(["0", "86400"], "time", { timeFormat: "epoch-seconds" })).toEqual([
    "1970-01-01",
    "1970-01-02",
  ]);
});

test.each([
  ["v,Year\n5,1990\n3,1991\n4,1993", "1990", ["v"]],
  [",v\n0,5\n1,3\n2,4", "0", ["v"]],
  ["id,v\n10,5\n20,3\n35,4", "10", ["v"]],
  ["1871,5\n1872,3\n1873,4", "1871", ["x2"]],
  ["row,date,v\n1,2020-01-01,5\n2,2020-01-02,3\n3,2020-01-03,4", "2020-01-01", ["v"]],
  ["year,month,v\n2020,11,5\n2020,12,3\n2021,1,4", "2020-11", ["v"]],
  ["year,quarter,v\n2020,Q3,5\n2020,Q4,3\n2021,Q1,4", "2020-Q3", ["v"]],
  ["Date,Time,v\n13/01/2020,09:30,5\n13/01/2020,09:31,3", "2020-01-13 09:30:00", ["v"]],
  ["month,v\nJan,5\nFeb,3\nMar,4", "Jan", ["v"]],
  ["release,v\n1.2.10,5\n1.2.11,3\n1.2.12,4", undefined, ["v"]],
  ["commit,time\nab1,5\ncd2,6\nef3,7", undefined, ["time"]],
  ["time,memory\n5.5,1\n3.1,8\n4.2,2", undefined, ["time", "memory"]],
  ["value\n1\n2\n3", undefined, ["value"]],
])("%j has its time found, and its data kept", (text, first, names) => {
  const series = parseSeries(text);
  expect(timeLabel(series, 0)).toBe(first);
  expect(series.columns.map(({ name }) => name)).toEqual(names);
});

test("the options decide a column's role", () => {
  const text = "year,build,v\n1990,b1,5\n1991,b2,3\n1992,b3,4";
  expect(parseSeries(text, { time: "BUILD" }).time.labels).toEqual(["b1", "b2", "b3"]);
  expect(columnsOf(text, { columns: ["year"] }).year).toEqual([1990, 1991, 1992]);
});

test("a newest-first file is turned round, and says so", () => {
  const text = "date,v\n2020-01-03,5\n2020-01-02,3\n2020-01-01,4";
  expect(parseSeries(text).time.labels[0]).toBe("2020-01-01");
  expect(columnsOf(text)).toEqual({ v: [4, 3, 5] });
  expect(warningCodes(text)).toEqual(["newest-first"]);
});

test.each([
  ["2020-01-01 00:00", (iso) => iso.slice(0, 16).replace("T", " ")],
  ["2020-01-01T00:00:00.000Z", (iso) => iso],
  ["with an offset", (iso) => `${iso.slice(0, 19)}+02:00`],
  ["that change form", (iso, row) => (row < 20_500 ? iso : iso.slice(0, 19))],
])("many dates such as %s keep their labels", (_, write) => {
  const cells = Array.from({ length: 21_000 }, (_, row) =>
    write(new Date(1.6e12 + 60_000 * row).toISOString(), row),
  );
  expect(labels(cells).join()).toBe(cells.join());
});
