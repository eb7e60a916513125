import { createRandom } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { expect, it } from "vitest";
import { drawVarDesign, fixedFactorDesign, simulateVar, varPattern } from "../src/index.js";
import { varLowrankFixed, varTbss } from "../src/index.js";
import { unitRootWarnings } from "../src/shared/lagged.js";
import { arSeries, codes } from "./sample.js";

it("a large root that the rows of a short, wide, stable segment do not bear out is no warning", () => {
  const { series } = drawVarDesign(fixedFactorDesign(90, 20, [30, 60], 2), createRandom(27));
  const found = varLowrankFixed(series);
  expect(
    Math.max(...found.segments.map(({ parameters }) => parameters.spectralRadius)),
  ).toBeGreaterThan(1);
  expect(codes(found)).not.toContain("unit-root");
});

it.each([
  ["explosive growth", [1.08], 100],
  ["a root at -1", [-1], 2000],
  ["a pair of roots on the unit circle", [1, -1], 2000],
])("%s is a warning", (_, lags, rows) => {
  const { warnings } = varTbss(arSeries(rows, [], [lags]), { order: lags.length });
  expect(warnings.map(({ message }) => message).join()).toMatch(/spectral radius/);
});

it("many short stable columns are rarely a warning, but a trend among them is", () => {
  const transition = [varPattern({ columns: 50, pattern: "diagonal", signal: 0.8 })];
  const draws = Array.from(
    { length: 20 },
    (_, seed) => simulateVar([transition], { rows: 60, seed }).series.columns,
  );
  expect(draws.flatMap(unitRootWarnings).length).toBeLessThanOrEqual(2);
  const values = prefixSums(
    createRandom(1)
      .normals(59)
      .map((step) => step + 1),
  );
  expect(unitRootWarnings([...draws[0], { name: "rising", values }])[0].message).toMatch(/rising/);
});
