import { toSeries } from "@breakline/core";
import { createRandom, median } from "@breakline/core-stats";
import { costChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { cosine, rbf } from "../src/index.js";

const squared = (x, y) => x.reduce((total, value, j) => total + (value - y[j]) ** 2, 0);
const gaussian = (gamma) => (x, y) => Math.exp(-gamma * squared(x, y));

function draw(rows, width) {
  const random = createRandom(rows);
  return Array.from({ length: rows }, () => Array.from(random.normals(width)));
}

function byDefinition(rows, kernel) {
  let cost = 0;
  for (const x of rows) {
    cost += kernel(x, x);
    for (const y of rows) cost -= kernel(x, y) / rows.length;
  }
  return cost;
}

describe.each([
  ["rbf", rbf(), {}],
  ["rbf with random features", rbf({ features: 64 }), {}],
  [
    "cosine",
    cosine(),
    {
      draw: (random, changed) => [random.normal() + 4, random.normal() + (changed ? 4 : -1)],
      invariantTo: ["units"],
    },
  ],
])("%s", (_, cost, settings) => {
  for (const { name, run } of costChecks(cost, settings)) it(name, run);
});

describe("rbf", () => {
  it("equals its definition for any order of requests, as tables come and go", () => {
    const rows = draw(701, 3);
    const kernel = gaussian(0.3);
    const sums = Array.from({ length: 702 }, () => new Float64Array(702));
    rows.forEach((x, i) =>
      rows.forEach((y, j) => {
        sums[i + 1][j + 1] = kernel(x, y) + sums[i][j + 1] + sums[i + 1][j] - sums[i][j];
      }),
    );
    const expected = (s, e) => e - s - (sums[e][e] - 2 * sums[s][e] + sums[s][s]) / (e - s);
    const cost = rbf({ gamma: 0.3 }).prepare(toSeries(rows));
    const random = createRandom(5);
    const out = new Float64Array(702);
    let worst = 0;
    for (let trial = 0; trial < 3000; trial++) {
      const start = random.integer(701);
      const end = start + 1 + random.integer(Math.min(trial + 1, 701 - start));
      const count = 1 + random.integer(Math.min(80, end - start));
      worst = Math.max(worst, Math.abs(cost.evaluate(start, end) - expected(start, end)));
      cost.evaluateStarts(start, count, end, out);
      for (let i = 0; i < count; i++)
        worst = Math.max(worst, Math.abs(out[i] - expected(start + i, end)));
      cost.evaluateEnds(start, end - count + 1, count, out);
      for (let i = 0; i < count; i++)
        worst = Math.max(worst, Math.abs(out[i] - expected(start, end - count + 1 + i)));
    }
    expect(worst).toBeLessThan(1e-8);
  });

  it("takes gamma from the median squared distance", () => {
    const rows = draw(40, 2);
    const squares = rows.flatMap((x, i) => rows.slice(0, i).map((y) => squared(x, y)));
    expect(rbf().prepare(toSeries(rows)).estimates.gamma).toBeCloseTo(1 / median(squares), 12);
  });

  it("has a bandwidth where most rows are equal", () => {
    const cost = rbf().prepare(toSeries([...Array(30).fill(0), 3, 3, 3]));
    expect(cost.estimates.bandwidth).toBeCloseTo(3, 12);
  });

  it.each([1e300, 1e-300])("gives the same costs in units of %d", (unit) => {
    const rows = draw(50, 2);
    const scaled = rbf().prepare(toSeries(rows.map((row) => row.map((x) => x * unit))));
    expect(scaled.evaluate(3, 47)).toBeCloseTo(rbf().prepare(toSeries(rows)).evaluate(3, 47), 9);
  });

  it("ignores each column's units when it standardises", () => {
    const rows = draw(50, 2);
    const costOf = (data) => rbf({ standardise: true }).prepare(toSeries(data)).evaluate(0, 50);
    expect(costOf(rows.map(([x, y]) => [x, 1e6 * y]))).toBeCloseTo(costOf(rows), 9);
  });

  it("comes close with random features, and says that it is approximate", () => {
    const rows = draw(100, 3);
    const cost = rbf({ gamma: 0.2, features: 4000 }).prepare(toSeries(rows));
    expect(cost.evaluate(0, 100) / byDefinition(rows, gaussian(0.2))).toBeCloseTo(1, 1);
    expect(cost.warnings).toMatchObject([{ code: "approximate" }]);
  });

  it("refuses to be exact beyond its limit", () => {
    const series = toSeries(createRandom(1).normals(200_001));
    expect(() => rbf({ gamma: 1, features: "exact" }).prepare(series)).toThrow(/200,000 rows/);
  });
});

it("cosine equals its definition, with rows of zeros at right angles to all", () => {
  const rows = [...draw(30, 4), [0, 0, 0, 0]];
  const dot = (x, y) => x.reduce((total, value, j) => total + value * y[j], 0);
  const kernel = (x, y) => dot(x, y) / (Math.sqrt(dot(x, x) * dot(y, y)) || 1);
  const cost = cosine().prepare(toSeries(rows));
  expect(cost.evaluate(4, 31)).toBeCloseTo(byDefinition(rows.slice(4), kernel), 10);
});
