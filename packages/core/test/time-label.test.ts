import { expect, test } from "vitest";
import { timeLabel } from "../src/index.js";

test.each([
  ["1999-01", "2020-03"],
  ["1999-01-02 03:04", "2020-03-14 15:09"],
  ["1999-01-02T03:04:05.600Z", "2020-03-14T15:09:26.535Z"],
])("dates labelled like %s keep that layout", (labelExample, label) => {
  const values = Float64Array.of(Date.parse("2020-03-14T15:09:26.535Z"));
  const time = { name: "at", values, isDate: true, labelExample };
  expect(timeLabel({ rows: 1, columns: [], time }, 0)).toBe(label);
});
