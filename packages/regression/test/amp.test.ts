import { fromRows, gram, transpose } from "@breakline/core-linalg";
import { dot, multiplyVector, cholesky, solveCholesky } from "@breakline/core-linalg/internal";
import { createRandom, normalCdf } from "@breakline/core-stats";
import { logSumExp, sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { changeMarginals, likeliest, logTotal } from "../src/amp/chain.js";
import { linearChannel, logisticChannel, reluChannel } from "../src/amp/channels.js";
import { createLayouts } from "../src/amp/layouts.js";
import { passMessages } from "../src/amp/iterate.js";
import { denoise, gaussianPrior, sparseDifferencePrior, sparsePrior } from "../src/amp/priors.js";
import { amp } from "../src/index.js";
import { distance, respond } from "./sample.js";

const density = (x, variance) =>
  Math.exp(-(x * x) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

/** Dense coefficients that are drawn afresh at the change; the predictor has this sd. */
function dense(family, sd, { rows = 400, covariates = 60, change = 240 } = {}) {
  const random = createRandom(5);
  const signals = [0, 1].map(() =>
    random.normals(covariates).map((value) => (sd * value) / Math.sqrt(covariates)),
  );
  const data = Array.from({ length: rows }, (_, row) => {
    const x = random.normals(covariates);
    return {
      y: respond[family](dot(x, signals[+(row >= change)]), random),
      ...Object.fromEntries(Array.from(x, (value, j) => [`x${j}`, value])),
    };
  });
  return { data, signals };
}

describe("amp's parts", () => {
  it.each([
    ["linear", linearChannel(0.3), (y, z) => density(y - z, 0.3)],
    ["relu", reluChannel(0.3), (y, z) => density(y - Math.max(0, z), 0.3)],
    [
      "logistic",
      logisticChannel(0.2),
      (y, z) => normalCdf(((2 * y - 1) * (z + 0.2)) / Math.sqrt(8 / Math.PI)),
    ],
  ])("the %s channel matches quadrature and its differences", (_, channel, likelihood) => {
    for (const [y, mean] of [
      [0, 0.4],
      [1, -1.2],
    ]) {
      const grid = Array.from({ length: 4001 }, (_, k) => (k - 2000) / 250);
      const integral = (at) => sum(grid.map((z) => likelihood(y, z) * density(z - at, 0.7))) / 250;
      const [below, centre, above] = [-1e-3, 0, 1e-3].map((step) => integral(mean + step));
      const out = {};
      channel.observe(y, mean, 0.7, out);
      expect(out.logDensity).toBeCloseTo(Math.log(centre), 4);
      expect(out.first).toBeCloseTo((above - below) / 2e-3 / centre, 4);
      expect(out.second).toBeCloseTo((above - 2 * centre + below) / 1e-6 / centre, 4);
    }
  });

  it("the chain's total, marginals and mode equal enumeration", () => {
    const random = createRandom(1);
    const densities = [0, 1, 2].map(() => random.normals(20));
    const spacing = { rows: 20, minSize: 3, canBreak: (row) => row !== 9 };
    const all = [];
    for (let a = 3; a <= 14; a++)
      for (let b = a + 3; b <= 17; b++) if (a !== 9 && b !== 9) all.push([a, b]);
    const logs = all.map(
      ([a, b]) =>
        sum(densities[0].slice(0, a)) + sum(densities[1].slice(a, b)) + sum(densities[2].slice(b)),
    );
    expect(logTotal(densities, spacing)).toBeCloseTo(logSumExp(logs), 10);
    expect(likeliest(densities, spacing)).toEqual(all[logs.indexOf(Math.max(...logs))]);
    changeMarginals(densities, spacing).forEach((marginal, k) => {
      const expected = marginal.map((_, row) =>
        sum(logs.map((log, i) => (all[i][k] === row ? Math.exp(log - logSumExp(logs)) : 0))),
      );
      expect(distance(marginal, expected)).toBeLessThan(1e-12);
    });
  });

  it.each([
    gaussianPrior(2, 1.5, [0.4]),
    sparsePrior(2, 1.5, 0.3),
    sparseDifferencePrior(2, 1.5, 0.3, 4),
  ])("the denoiser's covariance is its Jacobian (%#)", (prior) => {
    const at = (first) =>
      denoise(
        prior,
        fromRows([
          [2, 0.3],
          [0.3, 1],
        ]),
        fromRows([[first], [-1.1]]),
      );
    const slopes = at(0.8 + 1e-5).means.data.map(
      (value, a) => (value - at(0.8 - 1e-5).means.data[a]) / 2e-5,
    );
    expect(distance(slopes, at(0.8).covariance.data.subarray(0, 2))).toBeLessThan(1e-7);
    expect(prior.covariance.data[0]).toBeCloseTo(1.5, 12);
  });

  it("one linear signal converges to ridge regression", () => {
    const random = createRandom(2);
    const design = {
      rows: 200,
      columns: 80,
      data: random.normals(16_000).map((value) => value / Math.sqrt(200)),
    };
    const y = multiplyVector(design, random.normals(80)).map(
      (value) => value + 0.5 * random.normal(),
    );
    const layouts = createLayouts({ rows: 200, minSize: 1, canBreak: () => true }, [[0]]);
    const hypothesis = {
      layouts,
      prior: gaussianPrior(1, 1),
      channel: linearChannel(0.25),
      signalVariance: 0.4,
    };
    const [{ state }] = passMessages(transpose(design), y, [hypothesis], {
      iterations: 100,
      progress() {},
    });
    const normal = gram(design);
    for (let j = 0; j < 80; j++) normal.data[81 * j] += 0.25;
    expect(
      distance(
        state.coefficients.means.data,
        solveCholesky(cholesky(normal), multiplyVector(transpose(design), y)),
      ),
    ).toBeLessThan(1e-6);
  });
});

describe("amp", () => {
  it.each([
    ["linear", 3, {}],
    ["linear", 3, { prior: "sparse", maxChanges: 2 }],
    ["linear", 3, { prior: "sparse-difference", maxChanges: 2 }],
    ["linear", 3, { changes: 1, estimator: "least-squares" }],
    ["linear", 3, { preset: "paper", maxChanges: 2, signalVariance: 9, noise: 1 }],
    ["logistic", 8, {}],
    ["relu", 2, { family: "relu" }],
  ])("finds a change in a %s model of sd %i with %j", (family, sd, options) => {
    const found = amp(dense(family, sd).data, { response: "y", ...options });
    expect(distance(found.changePoints, [240])).toBeLessThanOrEqual(10);
    expect(found.details.countProbabilities[1]).toBeGreaterThan(0.5);
    expect(sum(found.details.countProbabilities)).toBeCloseTo(1, 9);
  });

  it("predicts its own error, and gives posterior sds of that size", () => {
    const { data, signals } = dense("linear", 3, { rows: 800, covariates: 200, change: 480 });
    const found = amp(data, {
      response: "y",
      changes: 1,
      signalVariance: 9,
      noise: 1,
      stateEvolution: true,
    });
    signals.forEach((signal, k) => {
      const { coefficients, posteriorSd } = found.segments[k].parameters;
      const errors = signal.map((value, j) => value - coefficients[j]);
      expect(
        Math.abs(
          Math.log(dot(errors, errors) / 9 / found.details.stateEvolution.coefficientErrors[k]),
        ),
      ).toBeLessThan(0.4);
      expect(Math.abs(Math.log(dot(errors, errors) / dot(posteriorSd, posteriorSd)))).toBeLessThan(
        0.4,
      );
    });
  });

  it("puts the exact posterior's mode at the change", () => {
    const found = amp(dense("linear", 3).data, {
      response: "y",
      changes: 1,
      minSize: 150,
      iterations: 5,
      exactPosterior: true,
    });
    expect(found.details.exactPosterior[0].changePoints).toEqual([240]);
  });
});
