import { toSeries } from "@breakline/core";
import { mapValues } from "@breakline/core/internal";
import { fromRows } from "@breakline/core-linalg";
import { createRandom } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { costChecks } from "@breakline/detector-kit";
import { hausdorff } from "@breakline/evaluate";
import { referenceCase } from "@breakline/reference";
import { optimal } from "@breakline/search";
import { describe, expect, it } from "vitest";
import { openRecursion } from "../src/costs/recursive/model.js";
import { ar, arma, garch, vectorAr } from "../src/index.js";
import { spectralRadius } from "../src/shared/spectral-radius.js";
import { arSeries, codes, drawChain } from "./sample.js";

const flip = (random, changed, _, previous) =>
  random.normal() + (changed ? -0.8 : 0.8) * (previous?.[0] ?? 0);
const burst = (random, changed) => random.normal() * (changed ? 6 : 1);

describe.each([
  ["ar", ar(), { draw: flip, margin: 5 }],
  ["var", vectorAr(), { draw: drawChain(3) }],
  ["arma", arma(), { draw: flip, margin: 5, rows: 120 }],
  ["garch", garch(), { draw: burst, rows: 160 }],
])("the cost %s", (_, cost, settings) => {
  for (const { name, run } of costChecks(cost, settings)) it(name, run);

  it.each([1e300, 1e-300])("gives the same changes in units of %d", (unit) => {
    const series = arSeries(240, [120], [[0.97], [-0.3]]);
    const scaled = mapValues(series, ({ values }) => values.map((value) => value * unit));
    expect(optimal(scaled, { cost }).changePoints).toEqual(optimal(series, { cost }).changePoints);
  });

  it("names a unit root, and too few rows for the lag", () => {
    expect(codes(optimal(prefixSums(createRandom(1).normals(200)), { cost }))).toContain(
      "unit-root",
    );
    expect(optimal([1, 3, 2], { cost }).warnings[0].message).toMatch(/too few rows for the lag/);
  });
});

describe("the peers' cases", () => {
  it("ar agrees with ruptures", () => {
    const { data, expected, penalty, minSize } = referenceCase("ruptures-pelt-ar");
    expect(optimal(data, { cost: ar({ order: 2 }), penalty, minSize }).changePoints).toEqual(
      expected,
    );
  });

  it("ar finds the optimum that fastcpd misses", () => {
    const { data, expected } = referenceCase("fastcpd-ar");
    expect(optimal(data, { cost: ar() }).changePoints).toEqual(expected);
  });

  it.each([
    ["fastcpd-var", vectorAr()],
    ["fastcpd-arma", arma()],
    ["fastcpd-garch", garch()],
  ])("%s: as close to the planted changes as the peer", (id, cost) => {
    const { data, planted, changePoints } = referenceCase(id);
    const found = optimal(data, { cost }).changePoints;
    expect(hausdorff(planted, found)).toBeLessThanOrEqual(hausdorff(planted, changePoints));
  });
});

it("ar is the sum of squares of the fit that it reports, with lags from before the segment", () => {
  const series = mapValues(arSeries(300, [], [[0.5, -0.3]]), ({ values }) =>
    values.map((x) => 7 * x + 50),
  );
  const x = series.columns[0].values;
  const prepared = ar({ order: 2 }).prepare(series);
  const {
    ar: [[first, second]],
    intercept: [level],
  } = prepared.fit(100, 250);
  const errors = x
    .slice(100, 250)
    .map((value, k) => value - level - first * x[99 + k] - second * x[98 + k]);
  expect(prepared.evaluate(100, 250)).toBeCloseTo(
    errors.reduce((total, e) => total + e * e, 0),
    6,
  );
  expect(errors.reduce((total, e, k) => total + e * x[98 + k], 0)).toBeCloseTo(0, 5);
});

describe.each([false, true])("the recursion (garch: %s)", (isGarch) => {
  const input = createRandom(3)
    .normals(60)
    .map((value) => (isGarch ? value * value : value));
  const parameters = Float64Array.of(0.3, 0.2, 0.1, 0.25, 0.15);
  const initial = isGarch ? 1.3 : 0;
  function plainLoss([constant, a1, a2, b1, b2]) {
    const lagged = (row) => (isGarch && row < 10 ? initial : input[row]);
    let [last, before, loss] = [initial, initial, 0];
    for (let row = 10; row < 60; row++) {
      const predicted =
        constant + a1 * lagged(row - 1) + a2 * lagged(row - 2) + b1 * last + b2 * before;
      [last, before] = [isGarch ? predicted : input[row] - predicted, last];
      loss += isGarch ? Math.log(last) + input[row] / last : last ** 2;
    }
    return loss;
  }

  it("has the loss of a plain loop, and its finite differences as the gradient", () => {
    const shape = { garch: isGarch, constant: true, inputLags: 2, stateLags: 2 };
    const totals = openRecursion(input, shape).totals(parameters, 10, 60, initial);
    expect(totals[0]).toBeCloseTo(plainLoss(parameters), 9);
    parameters.forEach((value, k) => {
      const rise =
        plainLoss(parameters.with(k, value + 1e-6)) - plainLoss(parameters.with(k, value - 1e-6));
      expect(totals[1 + k]).toBeCloseTo(rise / 2e-6, 5);
    });
  });
});

it.each([
  ["fastcpd-arma", arma, 0, 160],
  ["fastcpd-garch", garch, 0, 320],
])("%s: borrowed fits cost about what full ones do", (id, cost, first, last) => {
  const series = toSeries(referenceCase(id).data);
  const [quick, full] = [false, true].map((refit) => cost({ refit }).prepare(series));
  for (let trim = 1; trim < 30; trim += 3) {
    const [start, end] = [first + trim, last - trim];
    expect(Math.abs(quick.evaluate(start, end) - full.evaluate(start, end))).toBeLessThan(1.5);
  }
});

it("arma recovers its coefficients, and ARIMA places the change in the original rows", () => {
  const shocks = createRandom(2).normals(1200);
  const moving = shocks.map(
    (shock, row) => shock + (row < 600 ? 0.7 : -0.7) * (shocks[row - 1] ?? 0),
  );
  const found = optimal(prefixSums(moving).slice(1), { cost: arma({ order: 0, differences: 1 }) });
  expect(hausdorff([600], found.changePoints)).toBeLessThanOrEqual(5);
  expect(found.segments.map(({ parameters }) => Math.round(parameters.ma[0][0] / 0.175))).toEqual([
    4, -4,
  ]);
});

it("the spectral radius is that of the largest root, complex or not", () => {
  expect(spectralRadius(fromRows([[1, -0.64]]), 2)).toBeCloseTo(0.8, 6);
  expect(
    spectralRadius(
      fromRows([
        [0.5, 3],
        [0, -0.9],
      ]),
      1,
    ),
  ).toBeCloseTo(0.9, 6);
  expect(
    spectralRadius(
      fromRows([
        [0, 2],
        [0, 0],
      ]),
      1,
    ),
  ).toBe(0);
});
