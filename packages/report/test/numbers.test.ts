import fc from "fast-check";
import { expect, test } from "vitest";
import { thin } from "../src/model/thin.js";
import { formatNumber, formatPair } from "../src/text/numbers.js";

test.each([
  [0, "0"],
  [0.012345, "0.01235"],
  [-1097.75, "-1,098"],
  [134848.2, "134,848"],
  [1e300, "1e300"],
  [1.5e-7, "1.5e-7"],
])("%d is written %s", (value, text) => expect(formatNumber(value)).toBe(text));

test("a small step on a large level still shows", () => {
  expect(formatPair(1e9 + 0.25, 1e9 + 0.5)).toEqual(["1,000,000,000.25", "1,000,000,000.5"]);
});

test("a pair shares one resolution", () => {
  expect(formatPair(0.0000401, 1.9934)).toEqual(["0", "1.993"]);
  expect(formatPair(0.07667, -0.227)).toEqual(["0.0767", "-0.227"]);
});

test("thinning keeps real points in order, and both extremes", () => {
  const property = fc.property(
    fc.array(fc.integer(), { minLength: 1, maxLength: 300, size: "max" }),
    fc.integer({ min: 1, max: 20 }),
    (all, pairs) => {
      const { xs: rows, ys: values } = thin(all, undefined, 2 * pairs);
      expect(rows.length).toBeLessThanOrEqual(2 * pairs);
      expect(rows).toEqual(rows.toSorted((a, b) => a - b));
      expect(values).toEqual(rows.map((row) => all[row]));
      expect([Math.min(...values), Math.max(...values)]).toEqual([
        Math.min(...all),
        Math.max(...all),
      ]);
    },
  );
  fc.assert(property, { seed: 1 });
});
