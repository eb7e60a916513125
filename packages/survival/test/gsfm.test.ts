import { createContext } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { logNormalTail, sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { baselineSurvival } from "../src/gsfm/baselines.js";
import { gsfmModel } from "../src/gsfm/model.js";
import { unknownScore } from "../src/gsfm/predict.js";
import { gsfm } from "../src/index.js";
import { samplePosterior } from "../src/posterior.js";
import { derivative, expectGradient, scattered, valueOf } from "./oracles.js";

function dataOf(strata, logTimes, events, covariate) {
  return {
    strata,
    logTimes: Float64Array.from(logTimes),
    events: Float64Array.from(events),
    covariates: [Float64Array.from(covariate)],
    stratumOf: logTimes.map((_, row) => row % strata.length),
    subjects: 5,
    subjectOf: logTimes.map((_, row) => row % 5),
  };
}
const single = [{ recurrence: 1, group: [] }];
const likelihood = (data, components, position) =>
  valueOf(gsfmModel(data, components), position) -
  valueOf(gsfmModel(dataOf(data.strata, [], [], []), components), position);

describe("the posterior", () => {
  const random = createRandom(1);
  const cells = [
    [1, "a", 0],
    [1, "b", 0],
    [1, "b", 1],
    [2, "a", 1],
  ];

  it.each([1, 2])(
    "with %i group columns has its curves' likelihood, and the right gradient",
    (factors) => {
      const strata = cells.map(([recurrence, ...group]) => ({
        recurrence,
        group: group.slice(0, factors),
      }));
      const logTimes = Array.from(random.normals(30), Math.round);
      const data = dataOf(
        strata,
        logTimes,
        logTimes.map(() => random.integer(2)),
        random.normals(30),
      );
      const model = gsfmModel(data, 3);
      const position = scattered(model, random);
      expectGradient(model, position);

      const { baseline, coefficients, frailtySd, scores } = model.read(position);
      const terms = logTimes.map((logTime, row) => {
        const risk = Math.exp(
          coefficients[0] * data.covariates[0][row] + frailtySd * scores[row % 5],
        );
        const survival = (time) => baselineSurvival(baseline(row % 4), Math.log(time)) ** risk;
        return Math.log(
          data.events[row] ? -derivative(survival, Math.exp(logTime)) : survival(Math.exp(logTime)),
        );
      });
      expect(likelihood(data, 3, position)).toBeCloseTo(sum(terms), 5);
    },
  );

  it("is the censored lognormal with one component, far into both tails", () => {
    const position = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, Math.log(0.95));
    for (let x = -20; x <= 20; x += 1.25) {
      expect(likelihood(dataOf(single, [x], [0], [0]), 1, position)).toBeCloseTo(
        logNormalTail(x),
        9,
      );
      const logDensity = -(x * x) / 2 - x - Math.log(2 * Math.PI) / 2;
      expect(likelihood(dataOf(single, [x], [1], [0]), 1, position)).toBeCloseTo(logDensity, 9);
    }
  });

  it("is the prior where there are no rows", () => {
    const settings = { chains: 2, warmUp: 300, draws: 1500, level: 0.95 };
    const posterior = samplePosterior(
      gsfmModel(dataOf(single, [], [], []), 3),
      settings,
      createContext(),
    );
    const cauchyTail = (x) => 1 - (2 / Math.PI) * Math.atan(x / 5);
    for (const [read, truth] of [
      [(draw) => draw.coefficients[0] ** 2, 1000],
      [(draw) => Number(draw.frailtySd > 5), 0.5],
      [(draw) => draw.baseline(0).weights[1], 0.25],
      [(draw) => draw.baseline(0).locations[2] ** 2, 1],
      [(draw) => Number(draw.baseline(0).scales[0] > 2), cauchyTail(2) / cauchyTail(0.05)],
    ]) {
      const { mean, sd, effectiveSampleSize } = posterior.estimate("", read);
      expect(Math.abs(mean - truth)).toBeLessThan((4 * sd) / Math.sqrt(effectiveSampleSize));
    }
  });

  it("integrates over a new subject's frailty", () => {
    const { values, weights } = unknownScore()();
    expect(sum(values.map((score, k) => weights[k] * Math.exp(score)))).toBeCloseTo(
      Math.exp(0.5),
      10,
    );
  });
});

describe("gsfm", () => {
  const random = createRandom(1);
  const rows = Array.from({ length: 50 }, (_, subject) => {
    const [age, frailty, arm] = [
      10 * random.normal(),
      random.normal(),
      subject % 2 ? "drug" : "none",
    ];
    return [1, 2, 3].map((recurrence) => {
      const time = 30 * random.exponential() * Math.exp(1.5 * (subject % 2) - age / 10 - frailty);
      return { subject, recurrence, arm, age, time, event: 1 };
    });
  }).flat();
  const brief = { group: "arm", components: 3, chains: 1, warmUp: 100, draws: 200 };

  it("recovers the effect, the frailty and the baselines in the user's units", () => {
    const fit = gsfm([...rows, { ...rows[0], recurrence: 4 }], brief);
    expect(fit.warnings[0].message).toBe("Left out recurrences with under 10 events: 4.");
    expect(fit.strata[0]).toEqual({ recurrence: 1, group: ["none"], rows: 25, events: 25 });
    expect(Math.abs(fit.coefficients[0].mean - 0.1)).toBeLessThan(3 * fit.coefficients[0].sd);
    expect(Math.abs(fit.frailtySd.median - 1)).toBeLessThan(3 * fit.frailtySd.sd);
    for (const [group, scale] of [
      ["none", 30],
      ["drug", 30 * Math.exp(1.5)],
    ]) {
      const { estimate, low, high } = fit.baseline({ recurrence: 2, group }, [60]).survival;
      expect(Math.abs(estimate[0] - Math.exp(-60 / scale))).toBeLessThan(high[0] - low[0]);
    }

    const given = { recurrence: 1, group: "drug", covariates: { age: 0 } };
    const byFrailty = fit.frailties
      .toSorted((a, b) => a.mean - b.mean)
      .map(({ name }) => Number(name));
    const [hardy, unknown, frail] = [byFrailty[0], undefined, byFrailty[49]].map(
      (subject) => fit.predict({ ...given, subject }, [60]).survival.estimate[0],
    );
    expect(hardy).toBeGreaterThan(unknown);
    expect(unknown).toBeGreaterThan(frail);
    expect(() => fit.baseline({ recurrence: 4, group: "drug" })).toThrow(
      /No baseline.*\(1, "none"\)/,
    );
  });

  it("takes zeros as half a step on request", () => {
    const fit = (first, options) =>
      gsfm(
        rows.map((row, i) => ({ ...row, time: i ? 2 * Math.ceil(row.time) : first })),
        { ...brief, warmUp: 20, draws: 10, ...options },
      );
    expect(fit(0, { zeroTimes: "half-step" }).coefficients).toEqual(fit(1).coefficients);
  });

  it.each([
    [() => ({ event: 0 }), /There are no events/],
    [(_, i) => (i === 7 ? { time: 0 } : {}), /Row 7 of column "time" is 0.*`zeroTimes`/],
    [(_, i) => (i === 7 ? { time: 1e300 } : {}), /in row 7 is more than a factor of a billion/],
    [(_, i) => (i === 1 ? { recurrence: 1 } : {}), /Subject 0 has recurrence 1 twice/],
    [(_, i) => ({ event: i < 9 }), /No recurrence has the 10 events/],
    [
      ({ arm }) => ({ treated: arm === "drug" }),
      /"treated" cannot be estimated.*follows from the groups/,
    ],
  ])("names the cause of impossible input: %#", (change, cause) => {
    expect(() =>
      gsfm(
        rows.map((row, i) => ({ ...row, ...change(row, i) })),
        brief,
      ),
    ).toThrow(cause);
  });
});
