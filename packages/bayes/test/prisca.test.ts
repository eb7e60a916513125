import { createRandom } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { prisca } from "../src/index.js";
import { ascend } from "../src/prisca/ascent.js";
import { halfCauchyEvidence, modalVariance } from "../src/prisca/half-cauchy.js";
import { filterTrend, flatteningPenalty } from "../src/prisca/trend-filter.js";
import { EffectUpdater } from "../src/prisca/updater.js";
import { expectNear, expectRising, range, total } from "./oracles.js";

const SHAPE = 2;
const LOG_FACTORS = range(240).map((i) => -8 + 0.05 * i);
/** The gamma prior's mass at each point of the grid. */
const MASSES = LOG_FACTORS.map(
  (log) => 0.05 * Math.exp(SHAPE * (Math.log(SHAPE) + log - Math.exp(log)) - logGamma(SHAPE)),
);

function fit(squares, effects, priorShape = SHAPE, prior = "gamma") {
  const updater = new EffectUpdater(
    squares.map(() => 1),
    { prior, priorShape },
    false,
  );
  const settings = { updater, prior, tolerance: 1e-9, maxIterations: 200, level: 0.9, tick() {} };
  return ascend(
    range(effects).map(() => squares.map(() => 1)),
    { squares, penalty: 0 },
    settings,
  );
}

const someSquares = (rows, factor) =>
  createRandom(1)
    .normals(rows)
    .map((y, row) => (2 * row >= rows ? factor * y : y) ** 2);
const logLikelihood = (squares, log) => (squares.length * log - Math.exp(log) * total(squares)) / 2;

describe("one effect", () => {
  it("matches quadrature over its size, and its bound is the evidence", () => {
    const squares = someSquares(9, 3);
    const joint = range(9).map((c) => {
      const tail = LOG_FACTORS.map(
        (log, i) => MASSES[i] * Math.exp(logLikelihood(squares.slice(c), log)),
      );
      return (Math.exp(logLikelihood(squares.slice(0, c), 0)) * total(tail)) / 9;
    });
    const { posteriors, trace } = fit(squares, 1);
    expectNear(
      posteriors[0].probabilities,
      joint.map((p) => p / total(joint)),
      1e-8,
    );
    expectNear(trace.at(-1), Math.log(total(joint)), 1e-8);
  });

  it.each([1e-6, 1.5, 1e5])(
    "is the same in the kernel as in plain code, at a factor of %d",
    (factor) => {
      const squares = someSquares(101, factor);
      const shapes = range(101).map((c) => 0.001 + (101 - c) / 2);
      const rates = range(101).map((c) => 0.001 + total(squares.slice(c)) / 2);
      const logs = shapes.map(
        (a, c) => logGamma(a) - a * Math.log(rates[c]) - total(squares.slice(0, c)) / 2,
      );
      const weights = logs.map((log) => Math.exp(log - Math.max(...logs)));
      const chances = weights.map((weight) => weight / total(weights));
      const expected = range(101).map((t) =>
        total(chances.map((p, c) => (c <= t ? (p * shapes[c]) / rates[c] : p))),
      );
      const { posteriors, effects } = fit(squares, 1, 0.001);
      expectNear(posteriors[0].probabilities, chances, 1e-11);
      expectNear(effects[0].map(Math.log), expected.map(Math.log), 1e-9);
    },
  );

  it("is close under Laplace's approximation", () => {
    const [exact, laplace] = ["gamma", "gamma-laplace"].map((prior) =>
      fit(someSquares(100, 2), 1, 0.001, prior),
    );
    expectNear(laplace.posteriors[0].probabilities, exact.posteriors[0].probabilities, 1e-3);
  });

  it.each([
    [40, 90],
    [200, 3],
    [60, 1e6],
  ])("has the half-Cauchy mode and evidence of a grid (%d, %d)", (count, squares) => {
    const sds = range(20_000).map((i) => Math.exp(-4 + 0.0005 * i));
    const logs = sds.map(
      (sd) =>
        Math.log(50 / Math.PI / (625 + sd * sd)) - count * Math.log(sd) - squares / 2 / sd ** 2,
    );
    const peak = Math.max(...logs);
    const variance = modalVariance(count, squares);
    expectNear(Math.sqrt(variance) / sds[logs.indexOf(peak)], 1, 0.0005);
    const evidence =
      peak + Math.log(total(logs.map((log, i) => 0.0005 * sds[i] * Math.exp(log - peak))));
    expectNear(halfCauchyEvidence(count, squares, variance), evidence, 0.05);
  });
});

it("the bound of two effects lies a little below the enumerated evidence", () => {
  const squares = someSquares(8, 3);
  let evidence = 0;
  for (const [a, b] of range(64).map((i) => [i >> 3, i & 7].sort())) {
    const [head, middle, tail] = [squares.slice(0, a), squares.slice(a, b), squares.slice(b)];
    const tails = range(480).map((i) => Math.exp(logLikelihood(tail, -16 + 0.05 * i)));
    LOG_FACTORS.forEach((log, i) => {
      const front = MASSES[i] * Math.exp(logLikelihood(head, 0) + logLikelihood(middle, log));
      evidence += (front * MASSES.reduce((sum, mass, j) => sum + mass * tails[i + j], 0)) / 64;
    });
  }
  const { trace } = fit(squares, 2);
  expectRising(trace);
  expect(trace.at(-1)).toBeLessThan(Math.log(evidence));
  expect(trace.at(-1)).toBeGreaterThan(Math.log(evidence) - 1);
});

describe("the trend filter", () => {
  it.each([
    [60, 1e-3],
    [500, 1e-4],
    [3000, 1e-3],
  ])("meets the optimality conditions on %d rows", (rows, share) => {
    const random = createRandom(2);
    const values = random.normals(rows).map((noise, t) => noise + 5 * Math.sin((9 * t) / rows));
    const weights = values.map(() => 0.2 + 3 * random.uniform());
    const penalty = share * flatteningPenalty(values, weights);
    const { fit: trend, knots, roughness } = filterTrend(values, weights, penalty);
    // Three running sums undo the transposed differences, and so give the dual variables.
    let dual = Array.from(values, (value, t) => (-weights[t] * (value - trend[t])) / penalty);
    for (let order = 0, sum = 0; order < 3; order++, sum = 0) dual = dual.map((x) => (sum += x));
    const thirds = range(rows - 3).map(
      (t) => trend[t + 3] - 3 * trend[t + 2] + 3 * trend[t + 1] - trend[t],
    );
    expectNear(dual.slice(-3), [0, 0, 0], 1e-5);
    expect(Math.max(...dual.map(Math.abs))).toBeLessThan(1 + 1e-5);
    expectNear(total(thirds.map((third, t) => third * dual[t])) / roughness, 1, 1e-3);
    expectNear(total(thirds.map(Math.abs)) / roughness, 1, 1e-2);
    expect(knots).toBeLessThan(20);
    expect(filterTrend(values, weights, (1.01 * penalty) / share).knots).toBe(0);
  });
});

describe("prisca", () => {
  const noise = Array.from(createRandom(3).normals(300), (y, row) =>
    row >= 100 && row < 200 ? 5 * y : y,
  );
  let last = 0;
  const lagged = noise.map((innovation) => (last = 0.8 * last + innovation));
  const trending = noise.map((y, row) => y + 30 * Math.sin(row / 60));

  it.each([
    [noise, {}],
    [noise, { preset: "paper" }],
    [noise, { power: 0.8 }],
    [noise, { bins: 60 }],
    [lagged, { order: 1 }],
    [trending, { trend: true }],
  ])("finds a burst with a bound that never falls (case %#)", (data, options) => {
    const { changePoints, details, segments } = prisca(data, {
      ...options,
      effects: 4,
      tolerance: 1e-6,
    });
    expectNear(changePoints, [100, 200], 4);
    expectRising(details.elbo);
    expect(details.converged).toBe(true);
    expectNear(
      segments.map(({ parameters }, i) => parameters.sd[0] / [1, 5, 1][i]),
      [1, 1, 1],
      0.25,
    );
  });

  it.each(["gamma-laplace", "half-cauchy"])("finds it under the %s prior", (prior) => {
    expect(prisca(noise, { prior }).changePoints).toEqual(prisca(noise).changePoints);
  });

  it("picks the order of an autoregression", () => {
    const { options, details } = prisca(lagged, { order: "auto" });
    expect(options.order).toBe(1);
    expectNear(details.coefficients, [0.8], 0.06);
  });

  it("finds changes within a cycle, whatever rows are missing", () => {
    const cycles = Array.from(createRandom(4).normals(960), (y, row) =>
      row % 24 >= 9 ? 3 * y : y,
    );
    expect(prisca(cycles.with(9, NaN).with(30, NaN), { period: 24 }).changePoints).toEqual([9]);
  });

  it("takes ties in rounded data for no evidence", () => {
    const rounded = createRandom(5)
      .normals(400)
      .map((y) => Math.round(1.5 * y));
    expect(prisca(rounded).changePoints).toEqual([]);
  });

  it("says when it stops early, or runs out of effects", () => {
    const codes = (options) => prisca(noise, options).warnings.map(({ code }) => code);
    expect(codes({ effects: 4, maxIterations: 1 })).toContain("not-converged");
    expect(codes({ effects: 1 })).toContain("too-few-effects");
  });
});

it("takes heavy tails for no change, and still finds one among them", () => {
  const random = createRandom(1);
  const draw = (factor) =>
    Array.from({ length: 500 }, (_, row) => random.studentT(3) * (row < 250 ? 1 : factor));
  const quiet = Array.from({ length: 20 }, () => draw(1));
  const alarms = (options) => quiet.filter((each) => prisca(each, options).changes.length).length;
  expect(alarms({})).toBeLessThanOrEqual(3);
  expect(alarms({ normalScores: false })).toBeGreaterThan(10);
  const { changePoints, segments } = prisca(draw(4));
  expect(changePoints.map((row) => Math.abs(row - 250) <= 15)).toEqual([true]);
  expect(segments[1].parameters.sd[0] / segments[0].parameters.sd[0]).toBeCloseTo(4, -0.2);
});
