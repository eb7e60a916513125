import { expect, it } from "vitest";
import * as stats from "../src/index.js";

// The expected values are R's.
it.each([
  ["logGamma", [0.1], 2.252712651734206],
  ["logGamma", [7.3], 7.147892523022249],
  ["logGamma", [1e6], 12815504.56914761],
  ["digamma", [0.2], -5.289039896592189],
  ["digamma", [30], 3.384438132685525],
  ["normalCdf", [-1.3], 0.09680048458561034],
  ["logNormalTail", [40], -804.6084420137538],
  ["normalQuantile", [1e-12], -7.034483825301132],
  ["normalQuantile", [0.975], 1.959963984540054],
  ["chiSquaredTail", [3, 1], 0.08326451666355056],
  ["chiSquaredTail", [300, 50], 2.31413641651407e-37],
  ["chiSquaredUpperQuantile", [1e-8, 200], 333.2597044265313],
  ["studentTail", [2.5, 3], 0.04385332350403275],
  ["studentTail", [-1, 10], 0.82955343384897],
  ["studentUpperQuantile", [0.001, 4], 7.173182219782309],
  ["fisherTail", [3, 4, 20], 0.04320099833421411],
  ["incompleteBeta", [0.3, 2.5, 7], 0.6412224629717211],
])("%s%j is right to ten digits", (name, values, expected) => {
  expect(stats[name](...values) / expected).toBeCloseTo(1, 10);
});

it("logSumExp does not overflow", () => {
  expect(stats.logSumExp([1000, 1000, -Infinity])).toBeCloseTo(1000 + Math.LN2, 10);
});
