import { expect, test } from "vitest";
import { parseSeries } from "../src/index.js";
import { CLEAN, columnsOf, EXPECTED, HEADER, ROWS, table, warningCodes } from "./sample.js";

const quoted = (row) => row.map((cell) => `"${cell}"`);
const afterLine = (line, added) => CLEAN.split("\n").toSpliced(line, 0, added).join("\n");

test.each(
  Object.entries({
    "semicolons with decimal commas": table(ROWS, ";").replaceAll(".", ","),
    "vertical bars": table(ROWS, "|"),
    "quotes everywhere": table(ROWS.map(quoted), ",", quoted(HEADER)),
    "spaces before quotes": table(ROWS.map(quoted), ", ", quoted(HEADER)),
    "spaces around cells": table(ROWS, " , "),
    "aligned with spaces": table(
      ROWS.map(([date, sales, city]) => [date, sales, `"${city}"`]),
      "   ",
      quoted(HEADER),
    ),
    "a title": `Sales, by city\n\n${CLEAN}`,
    "a padded title": `Sales,,\n,,\n${CLEAN}`,
    "export details": `Source:,ACME\nExported:,2021-01-01\nRows:,4\n\n${CLEAN}`,
    comments: `# made by a script, v2\n# 1,2,3\n${afterLine(2, "# a pause")}`,
    "the header in a comment": `# ${CLEAN}`,
    "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
    "group names above the header": `,Figures,\n${CLEAN}`,
    "units below the header": afterLine(1, ",EUR,"),
    "dashes for units": afterLine(1, ",-,"),
    "Markdown's bars": table([["---", "--:", "---"], ...ROWS], " | ").replace(/.+/g, "| $& |"),
    "empty rows": `\n${afterLine(2, "\n  \n,,")}\n,,\n`,
    "trailing separators": CLEAN.replaceAll("\n", ",,\n"),
    "a sep= line": `sep=:\n${table(ROWS, ":")}`,
    "a repeated header": afterLine(3, HEADER.join()),
    "a total and a footnote": `${CLEAN}Total,99,\nSource: ACME\n`,
    "no final line end": CLEAN.trimEnd(),
  }),
)("a table with %s reads as the clean file does", (_, text) => {
  expect(parseSeries(text)).toMatchObject(EXPECTED);
});

test("what is left out around the table is said", () => {
  expect(warningCodes(`Sales\n${CLEAN}Total,99,\n`)).toEqual([
    "preamble-skipped",
    "footer-skipped",
  ]);
  expect(warningCodes(CLEAN)).toEqual([]);
});

test.each([
  ["5\n3\n4", { value: [5, 3, 4] }],
  ["5,1\n3,8\n4,2", { x1: [5, 3, 4], x2: [1, 8, 2] }],
  [" 5  1\n13  8\n 4  2", { x1: [5, 13, 4], x2: [1, 8, 2] }],
  ["# a b\n5 1\n3 8\n4 2", { a: [5, 3, 4], b: [1, 8, 2] }],
  ['"a" "b"\n"1" 5 1\n"2" 3 8\n"3" 4 2', { a: [5, 3, 4], b: [1, 8, 2] }],
  [
    "time  Volume at Aswan\n1871  1120\n1872  1160\n1873  963",
    { "Volume at Aswan": [1120, 1160, 963] },
  ],
  ["price\n5,1\n3,25\n4", { price: [5.1, 3.25, 4] }],
  ["unit price\n5,1\n3,25\n4,5", { "unit price": [5.1, 3.25, 4.5] }],
  ["price, net\n5,1\n3,25\n4,5", { price: [5, 3, 4], net: [1, 25, 5] }],
  ["Flow (m3/s; daily)\n5.5\n3\n4", { "Flow (m3/s; daily)": [5.5, 3, 4] }],
  ['Sales report\n""\nsales\n5\n3', { sales: [5, 3] }],
  ["NA\n5\n3", { value: [NaN, 5, 3] }],
  ["Title\n\nvalue\n5\n3", { value: [5, 3] }],
  ["5,1;2,5\n3,2;8,5\n4,9;1", { x1: [5.1, 3.2, 4.9], x2: [2.5, 8.5, 1] }],
  [",0,1\n0,5,1\n1,3,8\n2,4,2", { 0: [5, 3, 4], 1: [1, 8, 2] }],
  ["day,2019,2020\n1,5,1\n2,3,8\n3,4,2", { 2019: [5, 3, 4], 2020: [1, 8, 2] }],
  ["a,a,\n5,1,7\n3,8,1", { a: [5, 3], "a (2)": [1, 8], x3: [7, 1] }],
  ["a,b\n5,1\n3\n4,2", { a: [5, 3, 4], b: [1, NaN, 2] }],
  ["a,b\nNA,NA\n3,\n4,2", { a: [NaN, 3, 4], b: [NaN, NaN, 2] }],
  ['a\n5\n""\n#N/A\n4', { a: [5, NaN, NaN, 4] }],
  ["grade,n\ngood,5\naverage,3\npoor,4\naverage,1", { n: [5, 3, 4, 1] }],
  ["stat,n\nmean,5\nmean,3\nmean,4", { n: [5, 3, 4] }],
  ["pr,ms\n#12,5\n#13,3\n#14,4", { ms: [5, 3, 4] }],
  ['part,n\n5" pipe,5\n"two\nlines",3\nx,4', { n: [5, 3, 4] }],
])("%j has the columns it appears to have", (text, columns) => {
  expect(columnsOf(text)).toEqual(columns);
});

test("an empty line in a single column is no row, which is said", () => {
  expect(columnsOf("a\n5\n\n3\n")).toEqual({ a: [5, 3] });
  expect(warningCodes("a\n5\n\n3\n")).toEqual(["empty-lines"]);
  expect(warningCodes("a\n5\n3\n\n")).toEqual([]);
});

test("options overrule what is worked out", () => {
  expect(columnsOf("7,9\n5,1\n3,8", { header: true })).toEqual({ 7: [5, 3], 9: [1, 8] });
  expect(columnsOf("5,1\n3,8", { delimiter: "none" })).toEqual({ value: [5.1, 3.8] });
  expect(columnsOf("99\n98\na\n5\n3", { skipLines: 2 })).toEqual({ a: [5, 3] });
  expect(columnsOf("a\n5\n-999\nERR\n3", { missingWords: ["-999", "ERR"] })).toEqual({
    a: [5, NaN, NaN, 3],
  });
});

test.each([
  ['n,note\n1,"a\nb"\n\n2,c\noops,d\n4,e\n5,f', 'Line 6: column "n" holds "oops"'],
  ["date,v\n2020-01-01,oops\n2020-01-02,2\n2020-01-03,3", 'Line 2: column "v" holds "oops"'],
  ["name,v\na,oops\nb,2\nc,3\nd,4", 'Line 2: column "v" holds "oops"'],
  ["v\noops\n2\n3\n4", 'Line 2: column "v" holds "oops"'],
  ["year net sales\n2001 5\n2002 3", "Line 1 has 3 names for 2 columns"],
  ["1\n2\n5\noops", 'Line 4: column "value" holds "oops"'],
  ["a,b\n1,2\n3,4,5\n6,7\n8,9", "Line 3 has 3 cells, but the table has 2 columns"],
  ["date,v\n2020-01-01,1,5\n2020-01-02,2,5\n", "Line 2 has 3 cells"],
  ['a,b\n1,2\n3,"x\n5,6\n7,8\n', "Line 3 has a quote that is not closed"],
])("%j is refused with its line", (text, message) => {
  expect(() => parseSeries(text)).toThrow(message);
});

test("a stray word far down is found, but only matters in a column that is analysed", () => {
  const rows = Array.from(
    { length: 30_000 },
    (_, i) => `${i % 7},${i === 25_000 ? "oops" : i % 5}`,
  );
  const text = `a,b\n${rows.join("\n")}`;
  expect(() => parseSeries(text)).toThrow('Line 25002: column "b" holds "oops"');
  expect(Object.keys(columnsOf(text, { columns: [" A "] }))).toEqual(["a"]);
});
