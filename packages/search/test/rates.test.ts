import { createRandom } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import { binomial, l2, mean, negativeBinomial, poisson, rank, trend } from "@breakline/costs";
import { toSeries } from "@breakline/core";
import { describe, expect, it } from "vitest";
import { mid, optimal, penaltyPath } from "../src/index.js";

const fill = (rows, draw) => Array.from({ length: rows }, (_, row) => draw(row));
const successes = (random, trials, chance) =>
  fill(trials, () => random.uniform() < chance).filter(Boolean).length;
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const runs = (count, run) => fill(count, (seed) => run(createRandom(seed + 1)));
const alarms = (results) => results.filter(({ changes }) => changes.length > 0).length;

function conversions(random, chanceAt) {
  const visits = fill(120, (row) => Math.round((200 + 15 * row) * (0.3 + random.uniform())));
  return { visits, sales: visits.map((count, row) => successes(random, count, chanceAt(row))) };
}

describe("trials", () => {
  const options = { cost: binomial(), trials: "visits" };

  it("finds nothing in a steady rate under growing traffic", () => {
    const results = runs(20, (random) =>
      optimal(
        conversions(random, () => 0.05),
        options,
      ),
    );
    expect(alarms(results)).toBeLessThanOrEqual(1);
    expect(results.flatMap(codes)).toEqual([]);
  });

  it("finds 5% to 6.5%, and gives the pooled shares", () => {
    const data = conversions(createRandom(1), (row) => (row < 60 ? 0.05 : 0.065));
    const { changePoints, segments, columns } = optimal(data, options);
    const total = (list) => list.slice(changePoints[0]).reduce((a, b) => a + b);
    expect(Math.abs(changePoints[0] - 60)).toBeLessThan(4);
    expect(columns).toEqual(["sales"]);
    expect(segments[1].parameters.probability[0]).toBeCloseTo(
      total(data.sales) / total(data.visits),
      12,
    );
    expect(penaltyPath(data, options).segmentations[1].changePoints).toEqual(changePoints);
  });

  it("finds a change that lies in the trials alone", () => {
    const data = { sales: fill(20, () => 50), visits: fill(20, (row) => (row < 8 ? 100 : 400)) };
    expect(optimal(data, options).changePoints).toEqual([8]);
  });

  it("warns of a chance that varies by the row, and allows for it on request", () => {
    const draw = (random) => conversions(random, () => random.beta(20, 380));
    expect(codes(optimal(draw(createRandom(1)), options))).toContain("overdispersion");
    const cost = binomial({ overdispersed: true });
    expect(
      alarms(runs(20, (random) => optimal(draw(random), { ...options, cost }))),
    ).toBeLessThanOrEqual(1);
  });

  it("skips rows with no trials, and keeps the user's indices", () => {
    const data = { sales: [5, 0, 5, 6, 60, 61, 59], visits: [100, 0, 100, NaN, 100, 100, 100] };
    const found = optimal(data, options);
    expect(found.changePoints).toEqual([4]);
    expect(codes(found)).toEqual(["unweighted-skipped"]);
  });
});

describe("overdispersed counts", () => {
  const draw = (random, hours = fill(365, () => 1)) => ({
    hours,
    faults: hours.map((each) => random.poisson(each * 20 * random.gamma(5))),
  });

  it("make poisson warn and name the remedy, which plain counts do not", () => {
    const { warnings } = optimal(draw(createRandom(1)).faults, { cost: poisson() });
    expect(warnings.find(({ code }) => code === "overdispersion").message).toMatch(
      /negative-binomial/,
    );
    const plain = (random) => fill(365, (row) => random.poisson(row < 100 ? 100 : 400));
    expect(
      runs(20, (random) => codes(optimal(plain(random), { cost: poisson() }))).flat(),
    ).not.toContain("overdispersion");
  });

  it("give negative-binomial their dispersion and no changes, under any exposure", () => {
    const results = runs(20, (random) =>
      optimal(
        draw(
          random,
          fill(365, () => 0.1 + 3 * random.uniform()),
        ),
        {
          cost: negativeBinomial(),
          exposure: "hours",
        },
      ),
    );
    const estimates = results.map(({ details }) => details.estimates.dispersion[0]);
    expect(estimates.reduce((a, b) => a + b) / 20).toBeCloseTo(0.2, 1);
    expect(alarms(results)).toBeLessThanOrEqual(1);
  });

  it("have the gains of the negative binomial likelihood", () => {
    const counts = [3, 9, 0, 4, 25, 11, 40];
    const deviance = (list, size = 2) => {
      const level = list.reduce((a, b) => a + b) / list.length;
      const chance = size / (size + level);
      const term = (y) =>
        logGamma(y + size) - logGamma(y + 1) + size * Math.log(chance) + y * Math.log(1 - chance);
      return -2 * list.reduce((total, y) => total + term(y), 0);
    };
    const cost = negativeBinomial({ dispersion: 0.5 }).prepare(toSeries(counts));
    expect(cost.evaluate(0, 7) - cost.evaluate(0, 4) - cost.evaluate(4, 7)).toBeCloseTo(
      deviance(counts) - deviance(counts.slice(0, 4)) - deviance(counts.slice(4)),
      9,
    );
  });
});

describe("weights", () => {
  it.each([l2(), trend({ noise: 1 })])("count as repeated rows do, under $id", (cost) => {
    const [values, repeats] = [
      [1, 4, 2, 8, 5],
      [1, 3, 2, 1, 4],
    ];
    const copies = (list) => list.flatMap((value, row) => fill(repeats[row], () => value));
    const [x, y] = [copies([0, 1, 2, 3, 4]), copies(values)];
    const centred = (list) => list.map((v) => v - list.reduce((a, b) => a + b) / list.length);
    const dot = (a, b) => centred(a).reduce((total, v, i) => total + v * centred(b)[i], 0);
    const weights = { name: "w", values: Float64Array.from(repeats) };
    expect(cost.prepare({ ...toSeries(values), weights }).evaluate(0, 5)).toBeCloseTo(
      dot(y, y) - (cost.id === "trend" ? dot(x, y) ** 2 / dot(x, x) : 0),
      9,
    );
  });

  it("keep imprecise rows from becoming changes", () => {
    const size = fill(300, (row) => (row < 30 ? 2 : 200));
    const draw = (random) => ({ size, score: size.map((n) => random.normal() / Math.sqrt(n)) });
    const weighted = runs(20, (random) => optimal(draw(random), { cost: mean(), weights: "size" }));
    expect(alarms(weighted)).toBeLessThanOrEqual(1);
    expect(weighted.flatMap(codes)).toEqual([]);
    expect(alarms(runs(20, (random) => optimal(draw(random).score)))).toBeGreaterThan(15);
  });
});

describe("bad input", () => {
  it.each([
    ["trials", [1, 9, 2], [5, 5, 5], /Row 1 of column "y" is 9, which is more than its 5 trials/],
    ["trials", [1, 1, 0.4], [5, 5, 5], /Row 2 of column "y" .* use `weights`/],
    ["trials", [1, 1, 2], [5, 5.5, 5], /Row 1 of column "n" .* whole/],
    ["exposure", [1, 1, 2], [5, 5, -1], /Row 2 of column "n" is -1/],
    ["exposure", [1, 3, 2], [5, 0, 1], /Row 1 of column "y" is 3, but its exposure in "n" is 0/],
    ["exposure", [1, -3, 2], [5, 1, 1], /Row 1 of column "y" is -3/],
    ["weights", [1, 3, 2], [Infinity, 1, 1], /Row 0 of column "n" is Infinity/],
    ["weights", [1, 3, 2], [0, 0, 0], /Every value of "n" is 0 or missing/],
  ])("with %s names the row: %j of %j", (role, y, n, message) => {
    const cost = { trials: binomial(), exposure: poisson(), weights: mean() }[role];
    expect(() => optimal({ y, n }, { cost, [role]: "n" })).toThrow(message);
  });

  it("is refused by what would ignore it", () => {
    const data = { y: [1, 2, 3, 4], n: [5, 6, 7, 8], m: [1, 1, 1, 1] };
    expect(() => optimal(data, { cost: rank(), weights: "n" })).toThrow(/rank takes no `weights`/);
    expect(() => optimal(data, { trials: "n" })).toThrow(/mean takes no `trials`.*binomial/);
    expect(() => mid(data, { exposure: "n" })).toThrow(/mid takes no `exposure`/);
    expect(() => optimal(data, { cost: binomial() })).toThrow(/needs `trials`/);
    expect(() => optimal(data, { trials: "n", weights: "m" })).toThrow(
      /`weights` must be left out/,
    );
    expect(() => optimal(data, { weights: "n", transform: "diff" })).toThrow(/`transform` must be/);
  });
});
