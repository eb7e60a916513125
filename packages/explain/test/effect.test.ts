import { createRandom } from "@breakline/core-stats";
import { arNoise } from "@breakline/evaluate";
import { expect, it } from "vitest";
import { explain } from "../src/index.js";
import { filter, fit } from "../src/pattern/least-squares.js";

const fill = (rows, valueAt) => Float64Array.from({ length: rows }, (_, row) => valueAt(row));
const runs = (count, draw, options) =>
  Array.from({ length: count }, (_, seed) =>
    explain(draw(createRandom(seed)), { at: 100, ...options }),
  );
const findings = (results) => results.filter(({ pValue }) => pValue <= 0.05).length;

it("filters noise as the inverse of its covariance matrix does", () => {
  const noise = { coefficient: 0.6, share: 0.3 };
  const [variance, covariance] = [0.3 / 0.64 + 0.7, (0.6 * 0.3) / 0.64];
  const determinant = variance ** 2 - covariance ** 2;
  const filtered = filter([Float64Array.of(1, 1), Float64Array.of(2, 5)], noise, 1, 1);
  expect(filtered.logDeterminant).toBeCloseTo(Math.log(determinant), 12);
  expect(filtered.products.data[3]).toBeCloseTo(
    (29 * variance - 20 * covariance) / determinant,
    12,
  );
  expect(fit(filtered, [0]).coefficients[0]).toBeCloseTo(3.5, 9);
});

it("measures a step on a trend and a cycle against the earlier pattern", () => {
  const pattern = (row) => 50 + 0.1 * row + 5 * Math.sin((2 * Math.PI * row) / 24);
  const draw = (random) => fill(200, (row) => pattern(row) + random.normal() - (row < 100 ? 0 : 3));
  const effects = runs(20, draw, { regions: false, links: false }).map(({ effect }) => effect);
  expect(effects.filter(({ pValue }) => pValue < 0.001)).toHaveLength(20);
  expect(
    effects.filter(({ interval }) => interval[0] < -3 && -3 < interval[1]).length,
  ).toBeGreaterThan(16);
  const [{ allowsFor, counterfactual, relative, difference, expected }] = effects;
  expect(allowsFor).toEqual(["trend", "season"]);
  expect(relative).toBeCloseTo(difference / expected, 12);
  const misses = counterfactual.rows.map((row, i) =>
    Math.abs(counterfactual.values[i] - pattern(row)),
  );
  expect(Math.max(...misses)).toBeLessThan(1.5);
});

it("gives a noiseless step exactly, and as a ratio under the transform log", () => {
  const values = fill(200, (row) => (row < 100 ? 10 : 8));
  expect(explain(values, { at: 100 }).effect).toMatchObject({
    difference: expect.closeTo(-2, 6),
    relative: expect.closeTo(-0.2, 6),
  });
  expect(explain(values, { at: 100, transform: "log" }).effect.relative).toBeCloseTo(-0.2, 6);
  expect(
    explain(
      fill(200, (row) => 3 * row),
      { at: 100 },
    ).pValue,
  ).toBeGreaterThan(0.5);
});

it.each([
  ["an unbroken trend", (random) => fill(200, (row) => row / 20 + random.normal())],
  ["a random walk", (random) => arNoise(random, 200, [1])],
])("finds nothing in %s", (_, draw) => {
  // A binomial count at 5% exceeds 5 of 40 about once in 70 times.
  expect(findings(runs(40, draw))).toBeLessThanOrEqual(5);
});

it("tests a regression's coefficients, and is not misled by its covariates or by autocorrelation", () => {
  const draw = (slopeAfter) => (random) => {
    const x = arNoise(random, 200, [0.8]).map((value, row) => 10 * value + (row < 100 ? 0 : 30));
    const other = random.normals(200);
    const noise = arNoise(random, 200, [0.8]);
    return {
      x,
      other,
      y: x.map((value, row) => (row < 100 ? 0.2 : slopeAfter) * value + other[row] + noise[row]),
    };
  };
  expect(findings(runs(40, draw(0.2), { response: "y" }))).toBeLessThanOrEqual(5);
  const [{ regression }] = runs(1, draw(0.35), { response: "y" });
  expect(regression.pValue).toBeLessThan(1e-6);
  expect(regression.coefficients).toMatchObject([
    { name: "x", before: expect.closeTo(0.2, 1), after: expect.closeTo(0.35, 1) },
    { name: "other" },
  ]);
  expect(regression.coefficients[1].pValue).toBeGreaterThan(0.05);
});

it("says which coefficients it could not compare", () => {
  const random = createRandom(1);
  const data = {
    law: fill(200, (row) => Number(row >= 100)),
    x: random.normals(200),
    y: random.normals(200),
  };
  const { regression, warnings } = explain(data, { at: 100, response: "y" });
  expect(regression.coefficients.map(({ name }) => name)).toEqual(["x"]);
  expect(warnings).toMatchObject([
    { code: "collinear-columns", message: expect.stringContaining('"law"') },
  ]);
  expect(() => explain(data, { at: 5, response: "y" })).toThrow(
    /can compare 1 covariates, but there are 2/,
  );
});

it("ranks faint steps above idle columns, even where one of them could be a trend", () => {
  const draw = (random) =>
    Array.from({ length: 200 }, (_, row) =>
      Array.from(random.normals(10), (noise, j) => noise + (j < 3 && row >= 100 ? 0.85 : 0)),
    );
  const results = runs(20, draw, { regions: false, links: false, neighbours: false });
  const leaders = results.map(({ columns }) => columns.slice(0, 3).map(({ name }) => name));
  const right = leaders.filter((names) => names.toSorted().join() === "x1,x2,x3");
  expect(right.length).toBeGreaterThanOrEqual(18);
  // Each stepped column is a finding, or is named as unclear.
  const unclear = results.filter(({ columns }) => columns[2].moved.length === 0);
  expect(unclear.length).toBeGreaterThan(0);
  for (const { columns, warnings } of unclear) {
    const warning = warnings.find(({ code }) => code === "unclear-level");
    expect(warning.message).toContain(`"${columns[2].name}"`);
  }
});
