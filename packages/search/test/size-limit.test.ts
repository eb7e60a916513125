import { mean } from "@breakline/costs";
import { expect, test } from "vitest";
import { optimal } from "../src/index.js";

test("too many rows for the exact search are refused before the cost is prepared on them", () => {
  const values = new Float64Array(110e6);
  for (let row = 0; row < 1000; row++) values[row] = Math.sin(row * row);
  const base = mean();
  const prepared = [];
  const cost = { ...base, prepare: (series) => (prepared.push(series.rows), base.prepare(series)) };
  expect(() => optimal(values, { cost })).toThrow(/at most 103,600,000 rows.*binseg/);
  expect(prepared).toEqual([1000]);
});
