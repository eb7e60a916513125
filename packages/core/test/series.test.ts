import { describe, expect, it } from "vitest";
import { timeLabel, toSeries } from "../src/index.js";
import { prepareSeries, rowPositions } from "../src/internal.js";

const plain = ({ columns }) =>
  Object.fromEntries(columns.map(({ name, values }) => [name, [...values]]));

describe("input shapes", () => {
  it.each([
    ["numbers", [1, 2], { value: [1, 2] }],
    ["a typed array", Int32Array.of(1, 2), { value: [1, 2] }],
    [
      "rows",
      [
        [1, 3],
        [2, 4],
      ],
      { x1: [1, 2], x2: [3, 4] },
    ],
    ["objects", [{ a: 1 }, { a: 2, b: true }], { a: [1, 2], b: [NaN, 1] }],
    ["columns", { a: [1, null], b: Float64Array.of(3, 4) }, { a: [1, NaN], b: [3, 4] }],
    ["a matrix", { to2DArray: () => [[1], [2]] }, { value: [1, 2] }],
  ])("reads %s", (_, data, expected) => expect(plain(toSeries(data))).toEqual(expected));

  it.each([
    [[1, "2", 3], /Row 1 of column "value" holds "2"/],
    [[[1, 2], [3]], /Row 0 has 2 values, but row 1 has 1/],
    [{ a: [1, 2], b: [1] }, /Column "b" has 1 values/],
    [[Array(100).fill(1), Array(100).fill(2)], /look swapped/],
    [[1, Infinity], /Row 1 of column "value" is Infinity/],
    [[{ name: "a" }], /no numeric column/],
    ["1,2", /Give an array/],
  ])("names what is wrong with bad input %#", (data, message) =>
    expect(() => prepareSeries(data)).toThrow(message),
  );
});

describe("time", () => {
  it("is found, never analysed, and gives labels and spacing in days", () => {
    const series = toSeries({ when: ["2020-01-01", "2020-01-03 12:00"], a: [1, 2] });
    expect(plain(series)).toEqual({ a: [1, 2] });
    expect(timeLabel(series, 1)).toBe("2020-01-03 12:00");
    const { values, unit } = rowPositions(series);
    expect([values[1] - values[0], unit]).toEqual([2.5, "day"]);
  });

  it("is reported when out of order or repeated", () => {
    const { series } = prepareSeries({ time: [1, 3, 2, 2], a: [1, 2, 3, 4] });
    expect(series.warnings.map(({ code }) => code)).toEqual(["time-disorder", "time-duplicates"]);
    expect(rowPositions(series).unit).toBe("row");
  });
});

describe("preparation", () => {
  const data = { time: [0, 1, 4, 5], A: [1, null, 9, 27], b: [5, 6, 7, 8] };

  it("chooses columns in any letter case, and suggests a mistyped one", () => {
    const { series } = prepareSeries(data, { columns: [" B "], response: "a" });
    expect([series.columns[0].name, series.response[0].name]).toEqual(["b", "A"]);
    expect(() => prepareSeries({ price: [1] }, { columns: ["prcie"] })).toThrow(
      /Did you mean "price"/,
    );
  });

  it("skips, interpolates or refuses missing values", () => {
    expect([...prepareSeries(data).series.originalRows]).toEqual([0, 2, 3]);
    expect(plain(prepareSeries(data, { missing: "interpolate" }).series).A).toEqual([1, 3, 9, 27]);
    expect(() => prepareSeries(data, { missing: "error" })).toThrow(
      /Row 1 of column "A" is missing/,
    );
  });

  it("gives each difference to the later of its rows", () => {
    const { series } = prepareSeries(data, { columns: ["A"], transform: "log-returns" });
    expect([...series.originalRows]).toEqual([2, 3]);
    expect(series.columns[0].values[1]).toBeCloseTo(Math.log(3), 12);
    expect(() => prepareSeries([1, 0], { transform: "log" })).toThrow(
      /row 1 of column "value" is 0/,
    );
  });
});
