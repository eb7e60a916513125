import { mapValues } from "@breakline/core/internal";
import { fromRows } from "@breakline/core-linalg";
import { cholesky, dot, logDeterminant, solveLower } from "@breakline/core-linalg/internal";
import { createRandom, mean } from "@breakline/core-stats";
import { costChecks } from "@breakline/detector-kit";
import { optimal } from "@breakline/search";
import { describe, expect, it } from "vitest";
import { openKalman } from "../src/costs/recursive/kalman.js";
import { arma, garch } from "../src/index.js";
import { arSeries } from "./sample.js";

/** ln det Γ and xᵀΓ⁻¹x, with the autocovariances Γ of unit shocks summed from the impulse response. */
function denseLikelihood(values, level, ar, ma) {
  const response = [1];
  for (let k = 1; k < 600; k++)
    response.push(
      ar.reduce((total, a, j) => total + a * (response[k - 1 - j] ?? 0), ma[k - 1] ?? 0),
    );
  const lags = Array.from(values, (_, lag) => dot(response.slice(lag), response));
  const factor = cholesky(fromRows(lags.map((_, i) => lags.map((_, j) => lags[Math.abs(i - j)]))));
  const whitened = solveLower(
    factor,
    values.map((value) => value - level),
  );
  return { logVolume: logDeterminant(factor), squares: dot(whitened, whitened) };
}

it.each([
  [[0.9], []],
  [[], [0.8, 0.3]],
  [[0.5, -0.3, 0.2], [-0.6]],
  [[-0.4], [0.5, 0, 0.3]],
])("the Kalman filter has the multivariate normal likelihood of ARMA(%j, %j)", (ar, ma) => {
  const values = createRandom(1).normals(90);
  const shape = { garch: false, constant: true, inputLags: ar.length, stateLags: ma.length };
  const { logVolume, squares } = denseLikelihood(values.slice(10), 0.3, ar, ma);
  const [loss] = openKalman(values, shape, 1.7).totals(Float64Array.of(0.3, ...ar, ...ma), 10, 90);
  expect(loss).toBeCloseTo(squares + 1.7 * logVolume, 7);
});

it("the exact cost is the likelihood of the fit that it reports, which no nearby fit beats", () => {
  const series = mapValues(arSeries(100, [], [[0.7, -0.3]]), ({ values }) =>
    values.map((x) => 7 * x + 50),
  );
  const prepared = arma({ likelihood: "exact" }).prepare(series);
  function deviance([level, ar, ma, sd]) {
    const rows = series.columns[0].values.slice(0, 60);
    const { logVolume, squares } = denseLikelihood(rows, level, [ar], [ma]);
    return 60 * Math.log(2 * Math.PI * sd ** 2) + logVolume + squares / sd ** 2;
  }
  const { ar, ma, intercept, noise } = prepared.fit(0, 60);
  const best = [intercept[0] / (1 - ar[0][0]), ar[0][0], ma[0][0], noise[0]];
  expect(prepared.evaluate(0, 60)).toBeCloseTo(deviance(best), 7);
  best.forEach((value, k) => {
    for (const factor of [0.99, 1.01])
      expect(deviance(best.with(k, factor * value))).toBeGreaterThan(deviance(best));
  });
});

describe("the exact cost", () => {
  const cost = arma({ likelihood: "exact", maOrder: 0 });
  const draw = (random, changed, _, previous) =>
    random.normal() + (changed ? -0.8 : 0.8) * (previous?.[0] ?? 0);
  for (const { name, run } of costChecks(cost, { draw, margin: 5, rows: 120 })) it(name, run);

  it("refuses a long series", () => {
    expect(() => optimal(createRandom(1).normals(1001), { cost })).toThrow(/`likelihood`/);
  });
});

it.each(["conditional", "exact"])(
  "the %s AR(1) fit has the standard error √((1 − φ²) / n)",
  (likelihood) => {
    const { ar, standardErrors } = arma({ likelihood, maOrder: 0 })
      .prepare(arSeries(1000, [], [[0.6]]))
      .fit(0, 1000);
    expect(standardErrors[0][0] / Math.sqrt((1 - ar[0][0] ** 2) / 1000)).toBeCloseTo(1, 1);
  },
);

it("the standard error of an ARCH fit is that of its weighted regression", () => {
  const values = createRandom(1).normals(1000);
  for (let row = 1; row < 1000; row++) values[row] *= Math.sqrt(1 + 0.4 * values[row - 1] ** 2);
  const { omega, alpha, standardErrors } = garch({ varianceOrder: 0, intercept: false })
    .prepare({ rows: 1000, columns: [{ name: "x", values }] })
    .fit(0, 1000);
  const squares = values.slice(0, -1).map((value) => value ** 2);
  const [total, first, second] = [0, 1, 2].map((power) =>
    mean(squares.map((square) => square ** power / (omega[0] + alpha[0][0] * square) ** 2)),
  );
  expect(standardErrors[0][0]).toBeCloseTo(
    Math.sqrt(2 / (1000 * (second - first ** 2 / total))),
    3,
  );
});
