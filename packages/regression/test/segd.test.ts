import { toSeries } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { segd } from "../src/index.js";
import { denseModel } from "../src/segd/families.js";
import { ExactFitter } from "../src/segd/model.js";
import { RefreshTracker, StepBuffers } from "../src/segd/refresh.js";
import { steppingEngine } from "../src/segd/stepping.js";
import { distance, sample } from "./sample.js";

const response = "y";

function fitterFor(family, settings, ridge?) {
  const { rows, columns } = toSeries(sample({ family, ...settings }));
  return new ExactFitter(
    denseModel(
      { rows, columns: columns.slice(1), response: [columns[0]] },
      { family, intercept: true, ridge },
    ),
  );
}

describe("segd", () => {
  it.each([
    ["linear", 1e-8],
    ["logistic", 1.5],
    ["poisson", 1.5],
  ])("tracks the exact %s cost, growing either way, to %d", (family, error) => {
    const fitter = fitterFor(family, { rows: 400, changes: [] }, 0.3);
    const [forward, backward] = [0, 1].map(() => new RefreshTracker(fitter, new StepBuffers(3), 0));
    for (let length = 20; length <= 400; length++) {
      expect(Math.abs(forward.growTo(0, length) - fitter.cost(0, length))).toBeLessThan(error);
      expect(
        Math.abs(backward.growTo(400 - length, 400) - fitter.cost(400 - length, 400)),
      ).toBeLessThan(error);
    }
  });

  it.each([false, true])(
    "never gives a stepped cost below the exact one (gradient steps: %s)",
    (isGradient) => {
      const fitter = fitterFor("logistic", { rows: 300, changes: [] });
      const options = {
        lineSearch: [1],
        momentum: 0,
        epsilon: 0.01,
        pilotBlocks: 3,
        epochs: 0,
        exactShare: 0,
      };
      const tracker = steppingEngine(fitter, options, isGradient)(10);
      for (let end = 30; end <= 300; end += 9)
        expect(tracker.growTo(10, end)).toBeGreaterThanOrEqual(fitter.cost(10, end) - 1e-6);
    },
  );

  it("recovers from a poor pilot faster with an extra epoch", () => {
    const fitter = fitterFor("linear", { changes: [150] });
    const options = {
      lineSearch: [1],
      momentum: 0,
      epsilon: 5,
      pilotBlocks: 1,
      epochsBelow: 100,
      exactShare: 0,
    };
    const [plain, repeated] = [0, 1].map(
      (epochs) =>
        steppingEngine(fitter, { ...options, epochs }, false)(150).growTo(150, 190) -
        fitter.cost(150, 190),
    );
    expect(repeated).toBeLessThan(plain / 2);
  });

  it.each(["refresh", "quasi-newton"])(
    "is optimal partitioning where all fits of %s are exact",
    (engine) => {
      const settings = { rows: 60, changes: [20, 41] };
      const fitter = fitterFor("logistic", settings);
      const truth = exhaustiveSearch({
        rows: 60,
        cost: (start, end) => fitter.cost(start, end),
        minSize: 8,
        penalty: 4,
      });
      const found = segd(sample({ family: "logistic", ...settings }), {
        response,
        engine,
        exactShare: 1,
        refine: false,
        minSize: 8,
        penalty: 4,
      });
      expect(found.changePoints).toEqual(truth.changePoints);
      expect(found.objective).toBeCloseTo(truth.objective, 5);
      expect(found.details.exact).toBe(true);
    },
  );

  it.each([
    { engine: "quasi-newton", refine: false, lineSearch: [1, 0.1] },
    { engine: "quasi-newton", refine: false, exactShare: 0.2 },
    { engine: "quasi-newton", momentum: 0.1, lower: [-5], upper: [5] },
    { engine: "gradient", family: "linear" },
    { engine: "quasi-newton", family: "huber" },
    { engine: "quasi-newton", family: "lasso" },
  ])("finds a change with %j", (options) => {
    const found = segd(sample(), { response, stride: 4, ...options });
    expect(distance(found.changePoints, [83])).toBeLessThanOrEqual(5);
  });

  it("gives the built-in answer for a logistic loss passed as functions", () => {
    const data = sample({ family: "logistic", rows: 300, changes: [140] });
    const chance = ([a, b], [x1, x2]) => 1 / (1 + Math.exp(-a * x1 - b * x2));
    const loss = {
      initial: [0, 0],
      value: (theta, x, y) => -Math.log(y ? chance(theta, x) : 1 - chance(theta, x)),
      gradient: (theta, x, y) => x.map((value) => (chance(theta, x) - y) * value),
      hessian: (theta, x) =>
        Array.from(x, (a) => x.map((b) => a * b * chance(theta, x) * (1 - chance(theta, x)))),
    };
    const [own, builtIn] = [{ loss }, { intercept: false, ridge: 0 }].map((options) =>
      segd(data, { response, ...options }),
    );
    expect(own.changePoints).toEqual(builtIn.changePoints);
    expect(own.objective).toBeCloseTo(builtIn.objective, 5);
    expect(
      distance(own.segments[1].parameters.estimate, builtIn.segments[1].parameters.coefficients),
    ).toBeLessThan(1e-6);
    expect(own.segments[1].parameters.standardErrors[0]).toBeCloseTo(
      builtIn.segments[1].parameters.standardErrors.x1,
      5,
    );
    expect(() => segd(data, { response, loss: { ...loss, gradient: () => [0] } })).toThrow(
      /`loss` fails in row 0.*gradient must be 2/,
    );
  });

  it("takes a loss with a bounded domain and no response", () => {
    const random = createRandom(2);
    const waits = Array.from(
      { length: 300 },
      (_, row) => random.exponential() * (row < 120 ? 1 : 12),
    );
    const loss = {
      initial: [1],
      value: ([rate], [wait]) => rate * wait - Math.log(rate),
      gradient: ([rate], [wait]) => [wait - 1 / rate],
      hessian: ([rate]) => [[rate ** -2]],
    };
    expect(distance(segd(waits, { loss }).changePoints, [120])).toBeLessThanOrEqual(3);
  });
});

it("steps a lasso to near its exact fit, and refuses steps that would take hours", () => {
  const options = { response, family: "lasso", engine: "quasi-newton", refine: false };
  const data = sample({ rows: 160, covariates: 8, changes: [80] });
  expect(segd(data, { ...options, stride: 20 }).changePoints).toEqual([80]);
  const wide = sample({ rows: 600, covariates: 200, changes: [] });
  expect(() => segd(wide, options)).toThrow(/Raise `step`/);
});
