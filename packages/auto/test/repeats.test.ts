import { describe, expect, it } from "vitest";
import { auto } from "../src/index.js";
import { countSeeds, generate } from "./series.js";

const wave = (row, period) => Math.sin((2 * Math.PI * row) / period);

describe("a season that changes", () => {
  function isFound(season, parameter, difference, seed) {
    const { changes } = auto(generate(360, (row, noise) => season(row) + row / 50 + noise, seed));
    const size = changes[0]?.sizes[0];
    return (
      changes.length === 1 &&
      Math.abs(changes[0].index - 185) <= 6 &&
      size.parameter === parameter &&
      Math.abs(size.difference - difference) < 0.7
    );
  }

  it("is told by its amplitude where that doubles", () => {
    const doubled = (row) => (row < 185 ? 3 : 6) * wave(row, 12);
    expect(countSeeds((seed) => isFound(doubled, "amplitude", 3, seed))).toBeGreaterThanOrEqual(17);
  });

  it.each([3, -2])("is told by its phase where it comes %d rows later", (delay) => {
    const shifted = (row) => 3 * wave(row < 185 ? row : row - delay, 12);
    expect(countSeeds((seed) => isFound(shifted, "phase", delay, seed))).toBeGreaterThanOrEqual(17);
  });

  it("has no change where its amplitude grows steadily", () => {
    const growing = (seed) =>
      generate(360, (row, noise) => (2 + row / 60) * wave(row, 12) + noise, seed);
    expect(countSeeds((seed) => auto(growing(seed)).changes.length === 0)).toBeGreaterThanOrEqual(
      17,
    );
  });
});

describe("a signal that repeats a shape at an uneven pace", () => {
  function beats(changeAt) {
    let phase = 0;
    return generate(3000, (row, noise, random) => {
      phase = (phase + (1 + 0.5 * random.normal()) / 30 + 1) % 1;
      return (row < changeAt ? phase : 1 - phase) ** 2 + 0.02 * noise;
    });
  }

  it("changes where the shape does, though its level and spread do not", () => {
    const { changes, details } = auto({ pulse: beats(1800) });
    expect(changes).toMatchObject([{ columns: ["pulse"] }]);
    expect(Math.abs(changes[0].index - 1800)).toBeLessThan(60);
    expect(details.models[0].repeatsShape).toBe(true);
  });

  it("has no change where the shape stays", () => {
    expect(auto(beats(Infinity)).changePoints).toEqual([]);
  });
});
