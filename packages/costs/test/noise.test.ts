import { toSeries } from "@breakline/core";
import { fromRows } from "@breakline/core-linalg";
import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { gamma, innovationNoise, regressionNoise, riceCovariance } from "../src/index.js";
import { whiten } from "../src/internal.js";

const ROWS = 3000;
const column = (draw) => Float64Array.from({ length: ROWS }, (_, row) => draw(row));
const expectNear = (value, truth) => expect(Math.abs(value / truth - 1)).toBeLessThan(0.15);

it("whitening by the Rice covariance leaves the identity, whatever the level does", () => {
  const random = createRandom(1);
  const first = column((row) => random.normal() + (row < 1000 ? 0 : 3));
  const columns = [first, column((row) => first[row] + 2 * random.normal())];
  const covariance = riceCovariance(columns);
  [1, 1, 1, 5].forEach((truth, cell) => expectNear(covariance.data[cell], truth));
  const { data } = riceCovariance(whiten(columns, covariance));
  [1, 0, 0, 1].forEach((truth, cell) => expect(data[cell]).toBeCloseTo(truth, 10));
});

it("regression noise is not inflated by large changes in the coefficients", () => {
  const random = createRandom(2);
  const rows = Array.from({ length: ROWS }, () => [1, random.normal(), random.normal()]);
  const response = column(
    (row) => (row % 1000 < 500 ? 10 : -8) * (1 + rows[row][1]) + 0.1 * random.normal(),
  );
  expectNear(regressionNoise(fromRows(rows), [response]).data[0], 0.01);
});

it("regression noise falls back to blocks for a rare dummy covariate", () => {
  const random = createRandom(3);
  const rows = Array.from({ length: ROWS }, (_, row) => [1, random.normal(), +(row % 50 === 0)]);
  const response = column((row) => rows[row][1] + 5 * rows[row][2] + 2 * random.normal());
  expectNear(regressionNoise(fromRows(rows), [response]).data[0], 4);
  expect(regressionNoise(fromRows(rows.slice(0, 1)), [response])).toBeUndefined();
});

it("innovation noise recovers the variance of an AR(2) series", () => {
  const random = createRandom(4);
  const series = new Float64Array(ROWS);
  for (let t = 2; t < ROWS; t++)
    series[t] = 0.5 * series[t - 1] - 0.6 * series[t - 2] + 3 * random.normal();
  const { variance, order } = innovationNoise(series, 4);
  expectNear(variance, 9);
  expect(order).toBeGreaterThanOrEqual(2);
});

it("the gamma shape is estimated across a change of scale", () => {
  const random = createRandom(5);
  const series = toSeries(column((row) => random.gamma(4) * (row < 1500 ? 1 : 10)));
  expectNear(gamma().prepare(series).estimates.shape[0], 4);
});
