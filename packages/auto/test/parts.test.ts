import { createProblem, segmentationCost, segmentOptimally } from "@breakline/search";
import { createRandom } from "@breakline/core-stats";
import { arNoise, simulate } from "@breakline/evaluate";
import { mean } from "@breakline/costs";
import { describe, expect, it } from "vitest";
import { fitAutoregression } from "../src/noise/autoregression.js";
import { heavyTailedDeviance } from "../src/noise/heavy-tails.js";
import { fitSlowWander } from "../src/noise/slow-wander.js";
import { powerSpectrum } from "../src/season/power-spectrum.js";
import { LineSums } from "../src/signal/line-sums.js";
import { segment } from "../src/signal/search.js";

const residualsOf = (values, segments = [[0, values.length]]) => ({
  values,
  weights: values.map(() => 1),
  segments,
  floor: 0,
});

/** The weighted squared innovations of a stationary AR(1) process. */
function innovationError(errors, weights, memory) {
  return errors.reduce((total, error, i) => {
    const square = i === 0 ? (1 - memory ** 2) * error ** 2 : (error - memory * errors[i - 1]) ** 2;
    return total + weights[i] * square;
  }, 0);
}

describe("the line of a segment", () => {
  it("has the error that it states, and no nearby line has less", () => {
    const random = createRandom(1);
    let position = -50;
    const positions = new Float64Array(60).map(() => (position += random.exponential()));
    const weights = positions.map(() => 0.2 + random.uniform());
    const values = positions.map((at) => at / 10 + random.normal());
    const sums = new LineSums({ values, positions, weights });
    for (const memory of [0, 1 - Math.exp(-0.5), 1 - Math.exp(-3)]) {
      sums.setMemory(memory);
      sums.select(7, 41);
      for (const sloped of [false, true]) {
        const { centre, level, slope } = sums.line(sloped);
        const error = (lift, tilt) => {
          const errors = values.map(
            (y, i) => y - level - lift - (slope + tilt) * (positions[i] - centre),
          );
          return innovationError(errors.subarray(7, 41), weights.subarray(7), memory);
        };
        expect(sloped ? sums.yy - sums.slopeGain() : sums.flatError(7, 41)).toBeCloseTo(
          error(0, 0),
          8,
        );
        expect(error(1e-3, 0)).toBeCloseTo(error(-1e-3, 0), 9);
        if (sloped) expect(error(0, 1e-3)).toBeCloseTo(error(0, -1e-3), 9);
      }
    }
  });

  it("keeps its slope on a short segment far into a long series", () => {
    const positions = new Float64Array(400_000).map((_, row) => row - 199_999.5);
    const values = positions.map((_, row) => Math.max(0, row - 399_980));
    const sums = new LineSums({ values, positions, weights: values.map(() => 0.7) });
    sums.setMemory(0.4);
    sums.select(399_980, 400_000);
    expect(sums.line(true).slope).toBeCloseTo(1, 4);
  });
});

describe("noise models", () => {
  it("find the AR(1) coefficient that a grid search of the likelihood does", () => {
    const values = arNoise(createRandom(2), 200, [0.6]);
    const ones = values.map(() => 1);
    const deviance = (memory) => {
      const parts = [values.subarray(0, 80), values.subarray(80)];
      const error = parts.reduce((total, part) => total + innovationError(part, ones, memory), 0);
      return 200 * Math.log(error / 200) - 2 * Math.log(1 - memory ** 2);
    };
    const least = Math.min(...Array.from({ length: 9000 }, (_, i) => deviance(i / 10_000)));
    const fit = fitAutoregression(
      residualsOf(values, [
        [0, 80],
        [80, 200],
      ]),
    );
    expect(fit.deviance).toBeCloseTo(least, 4);
    expect(deviance(fit.memory)).toBeCloseTo(least, 4);
  });

  it("credit Cauchy noise with its likelihood, and a little for the fitted parameters", () => {
    const random = createRandom(3);
    const residuals = residualsOf(new Float64Array(20_000).map(() => random.studentT(1)));
    const constant = 20_000 * (Math.log(2 * Math.PI) + 1);
    const fitted = heavyTailedDeviance(residuals, fitAutoregression(residuals)) + constant;
    const atTruth = residuals.values.reduce(
      (total, x) => total + 2 * Math.log(Math.PI * (1 + x * x)),
      0,
    );
    expect(Math.abs(atTruth - fitted)).toBeLessThan(10);
  });

  it("recover the long-run variance of a slow level under white noise", () => {
    const random = createRandom(4);
    const values = arNoise(random, 100_000, [0.97]).map((level) => 0.1 * level + random.normal());
    const { longRunVariance } = fitSlowWander(residualsOf(values), 0.9);
    expect(longRunVariance / (1 + (0.1 / 0.03) ** 2)).toBeCloseTo(1, 0);
  });
});

it("the power spectrum is that of the plain Fourier sums", () => {
  const values = createRandom(5).normals(32);
  powerSpectrum(values).forEach((power, k) => {
    const sum = (wave) =>
      values.reduce((total, x, t) => total + x * wave((Math.PI * k * t) / 16), 0);
    expect(power).toBeCloseTo(sum(Math.cos) ** 2 + sum(Math.sin) ** 2, 9);
  });
});

it("the screened search is nearly always the exact optimum, and never far from it", () => {
  const excesses = Array.from({ length: 40 }, (_, seed) => {
    const { series } = simulate("steps", { rows: 2000, changes: 15, size: 1.2, seed });
    const search = { rows: 2000, cost: mean({ noise: 1 }).prepare(series), minSize: 4 };
    const problem = createProblem(search);
    const total = (points) => segmentationCost(problem, points) + 15 * points.length;
    return (
      total(segment(search, 15)) - total(segmentOptimally(problem, { penalty: 15 }).changePoints)
    );
  });
  expect(excesses.filter((excess) => excess < 1e-6).length).toBeGreaterThanOrEqual(34);
  expect(Math.max(...excesses)).toBeLessThan(5);
});
