import { transpose } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { describe, expect, it } from "vitest";
import { createRandom, digamma, effectiveSampleSize, mean, sampleNuts } from "../../src/index.js";

function run(density, start, settings = {}) {
  const chain = sampleNuts(
    density,
    start,
    { warmUp: 500, draws: 8000, ...settings },
    createRandom(1),
  );
  const traces = transpose(chain.draws);
  return { ...chain, traces: start.map((_, j) => rowOf(traces, j)) };
}

/** Within four Monte Carlo standard errors. */
function expectMean(draws, truth) {
  const centre = mean(draws);
  const variance = mean(draws.map((draw) => (draw - centre) ** 2));
  const effective = effectiveSampleSize([draws]);
  expect(effective).toBeGreaterThan(500);
  expect(Math.abs(centre - truth)).toBeLessThan(4 * Math.sqrt(variance / effective));
}

const standardNormal = ([x], gradient) => ((gradient[0] = -x), -0.5 * x * x);

describe("sampleNuts", () => {
  it("gives the moments of a correlated Gaussian whose scales differ 10,000-fold", () => {
    const { traces, divergences, saturations } = run(
      ([first, second], gradient) => {
        const [x, y] = [first / 100, second / 0.01];
        gradient.set([(0.9 * y - x) / 0.19 / 100, (0.9 * x - y) / 0.19 / 0.01]);
        return -(x * x - 1.8 * x * y + y * y) / 0.38;
      },
      [1, 1],
    );
    const [x, y] = traces;
    expectMean(x, 0);
    expectMean(
      x.map((value) => value ** 2),
      1e4,
    );
    expectMean(
      y.map((value) => value ** 2),
      1e-4,
    );
    expectMean(
      x.map((value, i) => value * y[i]),
      0.9,
    );
    expect([divergences, saturations]).toEqual([0, 0]);
  });

  it("gives the moments of a skewed density, even with coarse steps", () => {
    const logOfGamma = ([x], gradient) => ((gradient[0] = 2 - Math.exp(x)), 2 * x - Math.exp(x));
    const [logs] = run(logOfGamma, [0], { draws: 40_000, targetAcceptance: 0.55 }).traces;
    expectMean(logs, digamma(2));
    expectMean(logs.map(Math.exp), 2);
  });

  it("takes smaller steps for a higher target acceptance", () => {
    const [loose, tight] = [0.6, 0.95].map((targetAcceptance) =>
      run(standardNormal, [0], { targetAcceptance, draws: 1000 }),
    );
    expect(tight.stepSize).toBeLessThan(loose.stepSize);
    expect(tight.acceptance).toBeGreaterThan(0.93);
  });

  it("rejects positions of undefined density, and counts them as divergences", () => {
    const half = (position, gradient) =>
      position[0] < 0 ? NaN : standardNormal(position, gradient);
    const { traces, divergences } = run(half, [1]);
    expect(Math.min(...traces[0])).toBeGreaterThan(0);
    expectMean(traces[0], Math.sqrt(2 / Math.PI));
    expect(divergences).toBeGreaterThan(0);
    expect(() => run(half, [-1])).toThrow(/must start where/);
  });
});
