import { describe, expect, it } from "vitest";
import { changesByMass, countPosterior, createRandom, credibleInterval } from "../../src/index.js";
import { credibleSet, credibleSetsAround, diagnoseChains, splitRHat } from "../../src/index.js";

function autoregression(seed, coefficient, length = 20_000) {
  let value = 0;
  return createRandom(seed)
    .normals(length)
    .map((noise) => (value = coefficient * value + noise));
}

describe("diagnostics", () => {
  it.each([0, 0.8, -0.3])("give the effective size of an autoregression at %d", (coefficient) => {
    const found = diagnoseChains([1, 2, 3].map((seed) => autoregression(seed, coefficient)));
    const exact = (60_000 * (1 - coefficient)) / (1 + coefficient);
    expect(Math.abs(found.effectiveSampleSize / exact - 1)).toBeLessThan(0.15);
    expect(found.rHat).toBeLessThan(1.01);
  });

  it("match R-hat worked from its formula", () => {
    // Halves [1, 2] and [3, 4]: variance 1/2 within, and 2 between their means.
    expect(splitRHat([[1, 2, 3, 4]])).toBeCloseTo(Math.sqrt((0.25 + 2) / 0.5), 12);
  });

  it("notice chains that disagree", () => {
    const found = diagnoseChains([autoregression(1, 0), autoregression(2, 0).map((x) => x + 2)]);
    expect(found.rHat).toBeGreaterThan(1.3);
    expect(found.effectiveSampleSize).toBeLessThan(10);
  });

  it("tell a quantity that never moves from chains stuck apart", () => {
    const stuck = (value) => Array(10).fill(value);
    expect(diagnoseChains([stuck(0.1), stuck(0.1)])).toEqual({ rHat: 1, effectiveSampleSize: 20 });
    expect(splitRHat([stuck(1), stuck(2)])).toBe(Infinity);
  });
});

describe("credibleSet", () => {
  it("need not be an interval", () => {
    expect(credibleSet([1, 40, 30, 4, 20, 5], 0.9)).toEqual({
      mode: 1,
      spans: [
        [1, 2],
        [4, 4],
      ],
      size: 3,
      mass: 0.9,
    });
  });

  it("is as small as any subset that reaches the level", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 30; trial++) {
      const weights = Array.from({ length: 8 }, () => random.exponential() ** 3);
      const total = weights.reduce((a, b) => a + b);
      const sizes = Array.from({ length: 256 }, (_, bits) =>
        weights.filter((_, i) => (bits >> i) & 1),
      )
        .filter((subset) => subset.reduce((a, b) => a + b, 0) >= 0.9 * total)
        .map(({ length }) => length);
      expect(credibleSet(weights, 0.9).size).toBe(Math.min(...sizes));
    }
  });
});

it("credibleInterval has equal tails", () => {
  const draws = Array.from({ length: 101 }, (_, i) => 100 - i);
  expect(credibleInterval(draws, 0.5)).toEqual([25, 75]);
});

it("countPosterior pools the chains", () => {
  expect(countPosterior([[1, 3], Int32Array.of(3, 3)])).toEqual([0, 0.25, 0, 0.75]);
});

it("changesByMass finds a change whose probability is shared, and counts no row twice", () => {
  const probabilities = new Float64Array(40);
  probabilities.set([0.2, 0.4, 0.35, 0.05], 9);
  probabilities.set([0.2, 0.2], 20);
  probabilities.set([0.5, 0.5], 30);
  expect(changesByMass(probabilities, 3)).toEqual([10, 30]);
  const sets = credibleSetsAround(probabilities, [10, 20, 30], 0.9);
  expect(sets.map(({ spans }) => spans)).toEqual([[[9, 11]], [[20, 21]], [[30, 31]]]);
});
