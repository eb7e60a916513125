import { expect, test } from "vitest";
import { parseSeries, readSeries } from "../src/index.js";

test("a clean CSV gives its time, numbers and text", async () => {
  const text = "date,sales,region\n2020-01-03,1.5,north\n2020-01-14,,south\n2020-02-25,-3,north\n";
  const series = parseSeries(text);
  expect(series.time.labels).toEqual(["2020-01-03", "2020-01-14", "2020-02-25"]);
  expect(series.time.values[0]).toBe(Date.UTC(2020, 0, 3));
  expect(series.columns).toEqual([{ name: "sales", values: Float64Array.of(1.5, NaN, -3) }]);
  expect(series.textColumns).toEqual([
    { name: "region", values: Float64Array.of(0, 1, 0), levels: ["north", "south"] },
  ]);
  expect(await readSeries(Buffer.from(text))).toEqual(series);
});

test("a file that does not exist is named", async () => {
  await expect(readSeries("no-such.csv")).rejects.toThrow('Cannot read "no-such.csv"');
});
