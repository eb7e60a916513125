import { createRandom, mean } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import { describe, expect, it } from "vitest";
import { arma, tarDp, varFused, varLowrankFixed, varTbss } from "../src/index.js";
import { codes } from "./sample.js";

/** Each column follows the next at one lag, with the weight that `weightOf` gives it. */
function chain(rows, columns, changes, weightOf, { lags = 1, constant = 0 } = {}) {
  const random = createRandom(1);
  return drawSeries(rows, changes, (segment, _, lag) =>
    random
      .normals(columns)
      .map(
        (z, j) => constant + z + (j + 1 < columns ? weightOf(segment, j) * lag(lags, j + 1) : 0),
      ),
  );
}
const flipping = (segment) => (segment % 2 ? -0.6 : 0.6);

describe.each([varTbss, varFused, tarDp])("$id on a change that only lag 2 shows", (detector) => {
  const series = chain(300, 16, [150], flipping, { lags: 2 });

  it("raises its order and finds it", () => {
    const found = detector(series);
    expect([found.options.order, found.changePoints, codes(found)]).toEqual([2, [150], []]);
  });

  it("warns where the order is held at 1", () => {
    expect(codes(detector(series, { order: 1 }))).toContain("deeper-lags");
  });

  it("stays at order 1 where that is enough", () => {
    expect(detector(chain(300, 16, [150], flipping)).options.order).toBe(1);
  });
});

it.each([varTbss, varFused, varLowrankFixed])(
  "$id gives segments an intercept where the means move with the dynamics",
  (detector) => {
    const { changePoints, segments } = detector(
      chain(300, 10, [100, 200], flipping, { constant: 5 }),
    );
    expect(changePoints.map((row, k) => Math.abs(row - 100 * (k + 1)) <= 1)).toEqual([true, true]);
    for (const { parameters } of segments) expect(mean(parameters.intercept)).toBeCloseTo(5, -0.3);
  },
);

it("tar-dp finds a second change that is too faint to pay for selecting again", () => {
  const weightOf = (segment, j) => (segment === 0 ? -0.4 : segment === 2 && j < 5 ? 0.6 : 0.3);
  const series = chain(600, 20, [150, 380], weightOf);
  const { changePoints, options } = tarDp(series);
  expect(changePoints.map((row, k) => Math.abs(row - [150, 380][k]) <= 30)).toEqual([true, true]);
  expect(tarDp(series, { penalty: options.penalty }).changePoints).toHaveLength(1);
});

it.each([
  ["coefficient", [-0.6, 0, 1], { level: "shared", sharedNoise: true }],
  ["level", [0.6, 2, 1], { level: "own" }],
  ["noise", [0.6, 0, 3], { level: "shared", sharedNoise: false }],
])("arma shares what a change of %s leaves as it was", (_, after, estimates) => {
  const random = createRandom(1);
  const series = drawSeries(300, [150], (segment, __, lag) => {
    const [weight, constant, sd] = segment ? after : [0.6, 0, 1];
    return constant + weight * lag(1) + sd * random.normal();
  });
  const { changePoints, details } = optimal(series, { cost: arma() });
  expect(changePoints.map((row) => Math.abs(row - 150) <= 8)).toEqual([true]);
  expect(details.estimates).toMatchObject(estimates);
});
