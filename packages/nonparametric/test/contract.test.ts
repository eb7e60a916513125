import { isBreaklineError } from "@breakline/core";
import { checkResultShape, detectorChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { changeforest, cp3o, depthRank, eAgglo, eDivisive } from "../src/index.js";
import { drawRows } from "./oracles.js";

const level = (random, changed) => [0, 1, 2].map(() => random.normal() + (changed ? 3 : 0));
const spread = {
  draw: (random, changed) => [0, 1, 2].map(() => random.normal() * (changed ? 8 : 1)),
  rows: 120,
};

const variants = [
  ["e-divisive", eDivisive, {}],
  ["e-agglo", eAgglo, {}],
  ["cp3o", cp3o, {}],
  ["cp3o with windows", cp3o, { options: { divergence: "energy-window" } }],
  ["cp3o with ks", cp3o, { options: { divergence: "ks" } }],
  ["changeforest", changeforest, {}],
  ["changeforest with knn", changeforest, { draw: level, options: { classifier: "knn" } }],
  ["depth-rank", depthRank, spread],
  ["depth-rank with wbs", depthRank, { ...spread, options: { search: "wbs", intervals: 100 } }],
];

describe.each(variants)("%s", (_, detector, settings) => {
  for (const { name, run } of detectorChecks(detector, settings)) it(name, run);

  it("gives the same change points in units of 1e300 and 1e-300", () => {
    const rows = drawRows(90, 2, [0, 5]).map((row, i) => row.map((x) => x * (i < 45 ? 1 : 9)));
    const inUnits = (unit) =>
      detector(
        rows.map((row) => row.map((x) => x * unit)),
        settings.options,
      ).changePoints;
    expect(inUnits(1e300)).toEqual(inUnits(1));
    expect(inUnits(1e-300)).toEqual(inUnits(1));
  });

  it("answers the same for noise with one enormous value as with one large value", () => {
    const [large, enormous] = [1e3, 1e300].map((value) =>
      detector(drawRows(60, 2).with(20, [value, -value]), settings.options),
    );
    checkResultShape(enormous, 60);
    expect(enormous.changePoints).toEqual(large.changePoints);
    expect(enormous.changePoints.filter((row) => row === 20 || row === 21)).toEqual([]);
  });

  it.each([
    ["more columns than rows", drawRows(24, 60)],
    ["one value among equals", Array(60).fill(0).with(20, 1)],
    ["two values in turn", Array.from({ length: 60 }, (_, i) => i % 2)],
    ["twin columns", drawRows(60, 1).map(([x]) => [x, x])],
  ])("finds nothing in noise with %s", (_, data) => {
    const detection = detector(data, settings.options);
    checkResultShape(detection, data.length);
    expect(detection.changePoints).toEqual([]);
  });
});

describe.each(variants.slice(0, 3))("%s", (_, detector) => {
  it.each([1e13, 9.97e36, 1e300])("sees a change past one value of %d", (value) => {
    const rows = drawRows(120, 1, [0, 5]).with(30, [value]);
    expect(detector(rows).changePoints).toEqual([60]);
  });
});

it("clipping keeps apart levels that are all far from the median", () => {
  expect(eDivisive(drawRows(150, 1, [0, 0, 0, 1e12, 2e12])).changePoints).toEqual([90, 120]);
});

it.each([
  [eDivisive, { permutations: 10 }, "permutations"],
  [eDivisive, { changes: 20 }, "changes"],
  [eDivisive, { changes: 1, maxChanges: 2 }, "maxChanges"],
  [eDivisive, { approximate: true, exponent: 0.5 }, "approximate"],
  [eDivisive, { blockSize: 50 }, "blockSize"],
  [eAgglo, { boundaries: [50, 20] }, "boundaries"],
  [eAgglo, { changes: 10 }, "changes"],
  [eAgglo, { penalty: () => NaN }, "penalty"],
  [cp3o, { select: "knee", maxChanges: 2 }, "select"],
  [cp3o, { changes: 3, maxChanges: 2 }, "changes"],
  [cp3o, { step: 80 }, "step"],
  [cp3o, { divergence: () => undefined }, "divergence"],
  [changeforest, { classifier: () => [0.5] }, "classifier"],
  [changeforest, { classifier: ([x]) => x.map(() => 2) }, "classifier"],
])("names the option at fault in request %#", (detector, options, option) => {
  let error;
  try {
    detector(drawRows(100, 2), options);
  } catch (thrown) {
    error = thrown;
  }
  expect(isBreaklineError(error)).toBe(true);
  expect(error).toMatchObject({ code: "invalid-option", option });
});

it.each([
  [eDivisive, { approximate: false }],
  [changeforest, { classifier: "knn" }],
  [cp3o, { divergence: "energy-window" }],
  [depthRank, { search: "wbs" }],
])("refuses quadratic work on a long series in request %#", (detector, options) => {
  const long = new Float64Array(50_001).map((_, i) => Math.sin(i));
  expect(() => detector(long, options)).toThrow(/at most .* rows/);
});
