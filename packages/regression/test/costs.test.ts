import { toSeries } from "@breakline/core";
import { createRandom, mean, standardDeviation } from "@breakline/core-stats";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { referenceCase } from "@breakline/reference";
import { optimal } from "@breakline/search";
import { describe, expect, it } from "vitest";
import {
  huber,
  lasso,
  linear,
  linearIntervals,
  logistic,
  poissonRegression,
  segd,
} from "../src/index.js";
import { distance, sample } from "./sample.js";

const response = "y";

function prepare(cost, data) {
  const { rows, columns } = toSeries(data);
  return cost.prepare({ rows, columns: columns.slice(1), response: [columns[0]] });
}

describe("the peers' answers", () => {
  it("matches ruptures", () => {
    const { data, penalty, minSize, expected, objective } = referenceCase("ruptures-pelt-linear");
    const found = optimal(data, { cost: linear(), response, penalty, minSize });
    expect(found.changePoints).toEqual(expected);
    expect(found.objective).toBeCloseTo(objective, 6);
  });

  it("matches strucchange for every count, with its coefficients and both kinds of interval", () => {
    const { data, minSize, expected, extra } = referenceCase("strucchange-regression");
    const options = { cost: linear({ intercept: false }), response, minSize };
    for (const { nChanges, rss, changePoints } of extra.byCount) {
      const found = optimal(data, { ...options, changes: nChanges });
      expect(found.changePoints).toEqual(changePoints);
      expect(found.objective).toBeCloseTo(rss, 6);
    }
    const { segments } = optimal(data, { ...options, penalty: "bic" });
    expect(
      distance(
        segments.flatMap(({ parameters }) => parameters.coefficients),
        extra.coefficients.flat(),
      ),
    ).toBeLessThan(1e-9);
    expect(linearIntervals(data, expected, { response })).toEqual(extra.confidenceIntervals);
    expect(linearIntervals(data, expected, { response, pooled: true })).toEqual(
      extra.confidenceIntervalsPooled,
    );
    expect(
      segd(data, { response, minSize, penalty: "bic" }).changes.map(({ interval }) => interval),
    ).toEqual(extra.confidenceIntervals);
  });

  it.each([
    ["fastcpd-lm", linear, "linear"],
    ["fastcpd-binomial", logistic, undefined],
    ["fastcpd-poisson", poissonRegression, "poisson"],
  ])("reaches the optimum that the peer misses in %s", (id, cost, family) => {
    const { data, n, penalty, costParams, objective, check } = referenceCase(id);
    const minSize = check.bruteForceMinSize;
    const found = optimal(data, {
      cost: cost({ intercept: false }),
      response,
      minSize,
      penalty: 2 * penalty + costParams.p * Math.log(n),
      lengthWeight: costParams.p,
    });
    // The peer's costs are half of ours, and its length term is ln m where ours is ln(m / n).
    const onPeerScale = (found.objective + costParams.p * Math.log(n)) / 2;
    expect(found.changePoints).toEqual(check.optimalChangePoints);
    expect(onPeerScale).toBeCloseTo(check.optimalObjective, 4);
    expect(onPeerScale).toBeLessThan(objective);
    expect(segd(data, { response, family, minSize, intercept: false }).changePoints).toEqual(
      optimal(data, { cost: cost({ intercept: false }), response, minSize }).changePoints,
    );
  });

  it("does better than the peer in fastcpd-lasso", () => {
    const { data, planted, changePoints } = referenceCase("fastcpd-lasso");
    const cost = prepare(lasso({ intercept: false }), data);
    const total = ([first, second]) =>
      cost.evaluate(0, first) + cost.evaluate(first, second) + cost.evaluate(second, 400);
    const found = segd(data, { response, family: "lasso", intercept: false }).changePoints;
    expect(distance(found, planted)).toBeLessThanOrEqual(2);
    expect(total(found)).toBeLessThanOrEqual(total(changePoints));
  });
});

describe("the regression costs", () => {
  it.each([
    ["linear", linear(), "linear"],
    ["logistic", logistic(), "logistic"],
    ["poisson", poissonRegression(), "poisson"],
    ["huber", huber(), "linear"],
  ])("are segmented exactly: %s", (_, cost, family) => {
    const data = sample({ rows: 90, changes: [30, 55], family });
    const prepared = prepare(cost, data);
    const truth = exhaustiveSearch({
      rows: 90,
      cost: (start, end) => prepared.evaluate(start, end),
      minSize: 9,
      penalty: 7,
    });
    expect(optimal(data, { cost, response, minSize: 9, penalty: 7 }).objective).toBeCloseTo(
      truth.objective,
      5,
    );
  });

  it.each([
    ["linear", linear(), "linear"],
    ["logistic", logistic(), "logistic"],
    ["poisson", poissonRegression(), "poisson"],
    ["huber", huber(), "linear"],
  ])("give standard errors that match the spread over samples: %s", (_, cost, family) => {
    const fits = Array.from({ length: 100 }, (_, seed) => {
      const data = sample({ rows: 300, changes: [], family, seed });
      return prepare(cost, { ...data, x2: data.x2.map((value) => 10 * value + 30) }).fit(0, 300);
    });
    const ratio = (error, value) => mean(fits.map(error)) / standardDeviation(fits.map(value));
    expect(
      Math.abs(
        ratio(
          (fit) => fit.standardErrors.x2,
          (fit) => fit.coefficients[1],
        ) - 1,
      ),
    ).toBeLessThan(0.25);
    expect(
      Math.abs(
        ratio(
          (fit) => fit.interceptError,
          (fit) => fit.intercept,
        ) - 1,
      ),
    ).toBeLessThan(0.25);
  });

  it("weighs several responses by their noise, whatever their units", () => {
    const data = sample();
    const other = createRandom(9)
      .normals(200)
      .map((value) => 1e9 * value);
    const found = optimal({ ...data, other }, { cost: linear(), response: ["y", "other"] });
    expect(distance(found.changePoints, [83])).toBeLessThanOrEqual(2);
    expect(found.segments[1].parameters.responses[0].coefficients[0]).toBeCloseTo(-2, 0);
  });

  it("finds the change of noiseless data, against epoch times", () => {
    const time = Float64Array.from({ length: 3000 }, (_, row) => 1.7e9 + 60 * row);
    const y = time.map((_, row) => (row < 1234 ? 2 * row : 3000 - row));
    expect(optimal({ y, at: time }, { cost: linear(), response }).changePoints).toEqual([1234]);
  });

  it("ignores outliers under huber that make changes under linear", () => {
    const data = sample({ changes: [] });
    for (const row of [20, 77, 140]) data.y[row] += 12;
    expect(optimal(data, { cost: linear(), response }).changePoints).not.toEqual([]);
    expect(optimal(data, { cost: huber(), response }).changePoints).toEqual([]);
  });

  it("allows for overdispersed counts on request", () => {
    const random = createRandom(4);
    const data = {
      y: Array.from({ length: 600 }, () => random.poisson(20 * random.gamma(2))),
      x: random.normals(600),
    };
    expect(segd(data, { response, family: "poisson" }).changePoints).not.toEqual([]);
    expect(segd(data, { response, family: "poisson", dispersion: "auto" }).changePoints).toEqual(
      [],
    );
  });
});
