import { createRandom, mean, standardDeviation } from "@breakline/core-stats";
import { meanProducts } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import * as evaluate from "../src/index.js";

const { drawSeries, scenarios, simulate } = evaluate;

describe("building blocks", () => {
  it("draw every allowed segmentation equally often", () => {
    const random = createRandom(1);
    const counts = {};
    for (let i = 0; i < 6000; i++) {
      const key = evaluate.randomChanges(random, 8, 2, 2).join();
      counts[key] = (counts[key] ?? 0) + 1;
    }
    expect(Object.keys(counts).sort()).toEqual(["2,4", "2,5", "2,6", "3,5", "3,6", "4,6"]);
    for (const count of Object.values(counts)) expect(Math.abs(count - 1000)).toBeLessThan(120);
  });

  it("start each new segment at its change point", () => {
    expect([...evaluate.piecewiseConstant(4, [1], [5, 7])]).toEqual([5, 7, 7, 7]);
    expect([...evaluate.piecewiseLinear(5, [2], [1, -1], [10])]).toEqual([0, 1, 12, 11, 10]);
    const series = drawSeries(4, [2], (segment, _, lag) => [segment, lag(1, 1) + 1], {
      response: true,
    });
    expect([...series.response[0].values]).toEqual([0, 0, 1, 1]);
    expect([...series.columns[0].values]).toEqual([1, 2, 3, 4]);
  });

  it("give autoregressive noise its stationary variance", () => {
    const noise = evaluate.arNoise(createRandom(1), 50_000, [0.6]);
    expect(standardDeviation(noise)).toBeCloseTo(1.25, 1);
  });

  it("give normal rows the covariance asked for", () => {
    const random = createRandom(1);
    const covariance = evaluate.toeplitzCovariance(3, 0.7);
    const draw = evaluate.multivariateNormal(covariance);
    const { columns } = drawSeries(20_000, [], () => draw(random));
    const products = meanProducts(columns.map(({ values }) => values));
    products.data.forEach((product, i) => expect(product).toBeCloseTo(covariance.data[i], 1));
  });
});

describe("simulate", () => {
  it.each(scenarios.map(({ id }) => id))(
    "draws %s by its seed, changed from the change on",
    (id) => {
      const first = (options) => simulate(id, { rows: 60, ...options }).series.columns[0].values;
      expect(first({ seed: 3 })).toEqual(first({ seed: 3 }));
      expect(first({ seed: 3 })).not.toEqual(first({ seed: 4 }));
      expect(first({ at: [20] }).slice(0, 20)).toEqual(first({ changes: 0 }).slice(0, 20));
      expect(first({ at: [20] }).slice(20)).not.toEqual(first({ changes: 0 }).slice(20));
    },
  );

  it("plants steps of the size asked for", () => {
    const { series, changePoints } = simulate("steps", { rows: 30_000, changes: 2, size: 5 });
    expect(changePoints).toEqual([10_000, 20_000]);
    expect(mean(series.columns[0].values.subarray(10_000, 20_000))).toBeCloseTo(5, 1);
  });

  it("explains a request that cannot be met", () => {
    expect(() => simulate("stpes")).toThrow(/Did you mean "steps"/);
    expect(() => simulate("steps", { rows: 5, changes: 5 })).toThrow(/from 0 to 4 for 5 rows/);
  });
});
