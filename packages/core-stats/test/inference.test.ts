import { expect, it } from "vitest";
import { createRandom } from "../src/index.js";
import { holm, serialDependence } from "../src/internal.js";

it("adjusts p-values by Holm's steps, in their own order", () => {
  expect([...holm([0.25, 0.03125, 0.1875, 0.875])]).toEqual([0.5625, 0.125, 0.5625, 0.875]);
});

it.each([
  [[0, 0], 1],
  [[0.8, 0], 9],
  [[0.3, 0.4], 7],
])("finds how AR(2) noise %j inflates the variance of a mean", ([first, second], inflation) => {
  const values = createRandom(1).normals(100_000);
  for (let i = 2; i < values.length; i++)
    values[i] += first * values[i - 1] + second * values[i - 2];
  expect(serialDependence(values).inflation / inflation).toBeCloseTo(1, 1);
});

it("takes constant values as independent", () => {
  expect(serialDependence(new Float64Array(20)).inflation).toBe(1);
});
