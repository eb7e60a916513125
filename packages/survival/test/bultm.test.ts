import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { bultmModel, survivalUnder } from "../src/bultm/model.js";
import { chooseKnots, iSplines } from "../src/bultm/splines.js";
import { bultm } from "../src/index.js";
import { derivative, expectGradient, scattered, valueOf } from "./oracles.js";

const splines = iSplines([0.5, 1, 2.5], 4);

describe("the splines", () => {
  it("rise from 0 to 1, with the slopes of finite differences", () => {
    expect([...splines.at(0).heights]).toEqual([0, 0, 0, 0, 0, 0]);
    for (const height of splines.at(4.003999999).heights) expect(height).toBeCloseTo(1, 6);
    for (let time = 0.1; time <= 4; time += 0.1) {
      splines.at(time).slopes.forEach((slope, j) => {
        expect(slope).toBeGreaterThanOrEqual(0);
        expect(slope).toBeCloseTo(4 * derivative((at) => splines.at(at).heights[j], time), 6);
      });
    }
  });

  it("get more knots where censoring moves the distribution", () => {
    const times = Float64Array.from({ length: 100 }, (_, i) => i + 1);
    expect(
      chooseKnots(
        times,
        times.map(() => 1),
        3,
      ),
    ).toEqual([1, 50, 100]);
    expect(
      chooseKnots(
        times,
        times.map((time) => Number(time <= 40)),
        3,
      ),
    ).toEqual([1, 20, 40, 50, 100]);
  });
});

describe("the posterior", () => {
  const random = createRandom(1);
  const times = Float64Array.from({ length: 15 }, () => 4 * random.uniform());
  const events = times.map(() => random.integer(2));
  const covariates = [random.normals(15), random.normals(15)];
  const open = (components, rows = 15) =>
    bultmModel(
      {
        times: times.slice(0, rows),
        events: events.slice(0, rows),
        covariates: covariates.map((z) => z.slice(0, rows)),
        splines,
      },
      { components, splineRate: 0.7 },
    );
  /** From a survival function alone. The model's densities are by the share of the follow-up. */
  const likelihoodOf = (survival) =>
    sum(
      times.map((time, i) => {
        const own = (at) =>
          survival(
            splines.at(at).heights,
            covariates.map((z) => z[i]),
          );
        return Math.log(events[i] ? -4 * derivative(own, time) : own(time));
      }),
    );

  it("has the gradient of central differences", () => {
    const model = open(5);
    for (let trial = 0; trial < 3; trial++) expectGradient(model, scattered(model, random));
  });

  it("has the likelihood of its own predictive curves", () => {
    const model = open(4);
    const position = scattered(model, random);
    const expected = likelihoodOf((heights, z) => survivalUnder(model.read(position), heights, z));
    expect(valueOf(model, position) - valueOf(open(4, 0), position)).toBeCloseTo(expected, 5);
  });

  it("is proportional hazards with one standard exponential component", () => {
    const position = Float64Array.of(0.5, -1, 0, 0, 0, 0, 0, 0, 0, 0);
    const expected = likelihoodOf((heights, [a, b]) =>
      Math.exp(-sum(heights) * Math.exp(b - 0.5 * a)),
    );
    expect(valueOf(open(1), position) - valueOf(open(1, 0), position)).toBeCloseTo(expected, 5);
  });
});

describe("bultm", () => {
  const random = createRandom(1);
  const subjects = Array.from({ length: 120 }, (_, i) => {
    const [dose, arm] = [50 + 10 * random.normal(), i % 2 ? "new" : "old"];
    const time = random.exponential() * Math.exp((50 - dose) / 10 + (i % 2));
    return { time: Math.min(time, 4), event: time < 4, dose, arm };
  });
  const brief = { components: 2, chains: 1, warmUp: 100, draws: 200 };

  it("recovers an exponential regression in the user's units", () => {
    const fit = bultm([...subjects, { time: 1, event: true, dose: null, arm: "new" }], brief);
    expect(fit.warnings[0].message).toMatch(/Skipped 1 of 121 rows/);
    const [dose, arm] = fit.direction;
    expect(arm.name).toBe("arm: new");
    expect(Math.abs(dose.mean + 0.1 / Math.hypot(1, 0.1))).toBeLessThan(3 * dose.sd);
    expect(dose.interval[1]).toBeLessThan(0);

    const subject = { dose: 50, arm: "old" };
    const { times, survival, cumulativeHazard } = fit.predict(subject, [0, 0.3, 1, 2]);
    times.forEach((time, i) => {
      expect(Math.abs(survival.estimate[i] - Math.exp(-time))).toBeLessThanOrEqual(
        survival.high[i] - survival.low[i],
      );
      expect(Math.exp(-cumulativeHazard.high[i])).toBeCloseTo(survival.low[i], 12);
    });
    expect(fit.predict(subject, [fit.quantile(subject, 0.3)]).survival.estimate[0]).toBeCloseTo(
      0.7,
      5,
    );
    expect(fit.quantile({ dose: 10, arm: "new" })).toBeNull();
    expect(() => fit.predict(subject, [5])).toThrow(/from 0 to 4, where the follow-up ends/);
    expect(() => fit.predict({ dose: 50, arm: "other" })).toThrow(
      /"arm" must be one of \["old", "new"\]/,
    );
    expect(() => fit.predict({ arm: "old" })).toThrow(/"dose" must be a number/);
  });

  it("gives the same fit in extreme units", () => {
    const fit = (unit) =>
      bultm(
        subjects.slice(0, 30).map((row) => ({ ...row, time: row.time * unit })),
        { ...brief, warmUp: 20, draws: 10 },
      );
    expect(fit(2 ** 990).direction).toEqual(fit(2 ** -990).direction);
  });

  it.each([
    [() => ({ event: 0 }), /There are no events/],
    [
      (_, i) => (i === 7 ? { time: 0 } : {}),
      /Row 7 of column "time" is 0, but times must be above zero/,
    ],
    [(_, i) => (i === 7 ? { time: -2 } : {}), /Row 7 of column "time" is -2/],
    [(_, i) => (i === 3 ? { event: 2 } : {}), /Row 3 of column "event" is 2/],
    [(_, i) => (i === 3 ? { dose: Infinity } : {}), /Row 3 of column "dose" is Infinity/],
    [() => ({ time: 2 }), /Every event is at time 2/],
    [() => ({ one: 1 }), /Leave "one" out/],
    [({ dose }) => ({ twice: 2 * dose }), /effect of "twice" cannot be estimated/],
    [({ event }) => ({ cured: !event }), /effect of "cured" cannot be estimated/],
    [(_, i) => ({ id: `p${i}` }), /"id" takes at most 50 different texts/],
  ])("names the cause of impossible input: %#", (change, cause) => {
    expect(() => bultm(subjects.map((row, i) => ({ ...row, ...change(row, i) })))).toThrow(cause);
  });
});
