import { describe, expect, it } from "vitest";
import { acceptMove, createRandom, drawFromLogWeights } from "../../src/index.js";
import { mean, sliceSample, standardDeviation } from "../../src/index.js";

function chain(logDensity, start, settings) {
  const random = createRandom(1);
  let value = start;
  return Array.from({ length: 40_000 }, () => {
    return (value = sliceSample(logDensity, value, random, settings));
  });
}

describe("sliceSample", () => {
  it.each([{ width: 0.3 }, { width: 100 }, { width: 10, maxWidths: 1 }, { maxWidths: 4 }])(
    "has the moments of a gamma density with %o",
    (settings) => {
      const draws = chain((x) => 2 * Math.log(x) - x, 1, { lower: 0, ...settings });
      expect(Math.abs(mean(draws) - 3)).toBeLessThan(0.1);
      expect(Math.abs(standardDeviation(draws) - Math.sqrt(3))).toBeLessThan(0.1);
    },
  );

  it("stays within its bounds", () => {
    const draws = chain((x) => (x >= 2 && x <= 3 ? 0 : expect.unreachable()), 2.5, {
      lower: 2,
      upper: 3,
    });
    expect(mean(draws)).toBeCloseTo(2.5, 2);
  });

  it("refuses a start of zero density", () => {
    expect(() => sliceSample(() => -Infinity, 0, createRandom(1))).toThrow(/cannot start/);
  });
});

it("acceptMove accepts at the rate of the ratio, and never on NaN", () => {
  const random = createRandom(1);
  const accepted = Array.from({ length: 20_000 }, () => +acceptMove(Math.log(0.3), random));
  expect(Math.abs(mean(accepted) - 0.3)).toBeLessThan(0.012);
  expect(acceptMove(NaN, random)).toBe(false);
});

it("drawFromLogWeights draws within its range, from weights that would overflow", () => {
  const random = createRandom(1);
  const shares = [0, 0, 0, 0, 0];
  for (let i = 0; i < 20_000; i++) {
    const logWeights = Float64Array.of(2000, 1000, -Infinity, 1000 + Math.log(3), 2000);
    shares[drawFromLogWeights(logWeights, random, 1, 4)] += 1 / 20_000;
  }
  expect([shares[0], shares[2], shares[4]]).toEqual([0, 0, 0]);
  expect(Math.abs(shares[3] - 0.75)).toBeLessThan(0.012);
});
