import { createRandom } from "@breakline/core-stats";
import { detectorChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { cpop } from "../src/index.js";

const fill = (rows, valueAt) => Array.from({ length: rows }, (_, row) => valueAt(row));
const zigzag = (random, rows, bends, slope) => {
  let level = 0;
  const direction = (row) => (Math.floor((row * (bends + 1)) / rows) % 2 ? 1 : -1);
  return fill(rows, (row) => (level += slope * direction(row)) + random.normal());
};

describe("the contract", () => {
  const draw = (random, changed, row) => random.normal() + (changed ? row - 82 : 0);
  for (const { name, run } of detectorChecks(cpop, { draw })) it(name, run);
});

/** What is left of `target` after weighted least squares on the basis, by Gram-Schmidt. */
function residualOf(target, basis, weights) {
  const dot = (a, b) => a.reduce((total, x, i) => total + weights[i] * x * b[i], 0);
  const without = (vector, unit) => {
    const share = dot(vector, unit) / dot(unit, unit);
    return vector.map((x, i) => x - share * unit[i]);
  };
  const units = [];
  for (const vector of basis) units.push(units.reduce(without, vector));
  const rest = units.reduce(without, target);
  return dot(rest, rest);
}
const hinge = (time, row) => time.map((at) => Math.max(0, at - time[row]));
const errorOf = ({ time, y, w }, bends) =>
  residualOf(y, [time.map(() => 1), time, ...bends.map((row) => hinge(time, row))], w);

function smallCase(seed) {
  const random = createRandom(seed);
  const rows = 6 + (seed % 9);
  let [at, level] = [0, 0];
  return {
    time: fill(rows, () => (at += seed % 2 ? 1 : 0.2 + random.exponential())),
    y: fill(rows, () => (level = (seed % 3) * 0.5 * level + 2 * random.normal())),
    w: fill(rows, () => (seed % 4 ? 1 : 0.1 + random.exponential())),
  };
}

it("equals enumeration of all sets of bends, under a penalty and for every count", () => {
  for (let seed = 0; seed < 54; seed++) {
    const data = smallCase(seed);
    const inner = data.y.length - 2;
    const least = fill(inner + 1, () => Infinity);
    for (let set = 0; set < 2 ** inner; set++) {
      const bends = fill(inner, (i) => i + 1).filter((row) => set & (1 << (row - 1)));
      least[bends.length] = Math.min(least[bends.length], errorOf(data, bends));
    }
    for (const penalty of [0.3, 2, 8]) {
      const found = cpop(data, { weights: "w", noise: 1, penalty });
      expect(found.objective).toBeCloseTo(
        Math.min(...least.map((error, k) => error + penalty * k)),
        6,
      );
      expect(found.details.squaredError).toBeCloseTo(
        errorOf(
          data,
          found.changePoints.map((i) => i - 1),
        ),
        6,
      );
    }
    least.forEach((error, changes) => {
      const found = cpop(data, { weights: "w", noise: 1, changes });
      expect(found.changePoints).toHaveLength(changes);
      expect(found.objective).toBeCloseTo(error, 6);
    });
  }
});

it("gives each slope the standard error of a regression on the bends", () => {
  const y = zigzag(createRandom(1), 60, 2, 1);
  const [time, w] = [fill(60, (row) => row), fill(60, () => 1)];
  const { changePoints, segments } = cpop(y, { noise: 1, changes: 2, preset: "paper" });
  const knots = [0, ...changePoints.map((index) => index - 1), 59];
  const ramps = [0, 1, 2].map((k) =>
    time.map((at) => Math.min(knots[k + 1], Math.max(knots[k], at))),
  );
  segments.forEach(({ parameters }, k) => {
    const unexplained = residualOf(ramps[k], [w, ...ramps.toSpliced(k, 1)], w);
    expect(parameters.slopeError[0]).toBeCloseTo(1 / Math.sqrt(unexplained), 9);
  });
});

it("searches a long series nearly as well as the exact search does", () => {
  for (const [seed, bends, slope] of [
    [1, 3, 0.05],
    [2, 30, 0.5],
    [3, 1, 100],
  ]) {
    const values = zigzag(createRandom(seed), 800, bends, slope);
    const [exact, quick] = [true, false].map((flag) => cpop(values, { penalty: 14, exact: flag }));
    expect(quick.details.exact).toBe(false);
    expect(quick.changePoints).toHaveLength(exact.changePoints.length);
    expect(quick.objective - exact.objective).toBeLessThan(0.5);
  }
  expect(cpop(zigzag(createRandom(1), 5000, 9, 0.05), { changes: 6 }).changePoints).toHaveLength(6);
});

it("finds noiseless bends exactly, in days where rows are dated unevenly", () => {
  const days = fill(40, (row) => row * 3 + (row % 3));
  const date = days.map((day) => new Date(day * 86_400_000));
  const found = cpop({ date, y: days.map((day) => 1e9 + Math.abs(day - days[25]) * 2) });
  expect(found.changePoints).toEqual([26]);
  expect(found.details.bends[0]).toMatchObject({ row: 25, time: "1970-03-18" });
  expect(found.changes[0].sizes).toMatchObject([
    { parameter: "slope", before: expect.closeTo(-2, 6), after: expect.closeTo(2, 6) },
  ]);
  expect(cpop(fill(50, (row) => 0.1 * row)).changePoints).toEqual([]);
});

it("takes no autocorrelated noise for bends, as the published penalty does", () => {
  const alarms = (preset) =>
    fill(20, (seed) => {
      const random = createRandom(seed);
      let noise = 0;
      const values = fill(200, (row) => 0.1 * row + (noise = 0.6 * noise + random.normal()));
      return cpop(values, { preset }).changePoints.length > 0;
    }).filter(Boolean).length;
  expect(alarms("default")).toBeLessThanOrEqual(1);
  expect(alarms("paper")).toBeGreaterThan(15);
});

it("grows no spike for an outlier, and leaves steep corners and ends alone", () => {
  const values = Array.from(zigzag(createRandom(1), 300, 2, 0.1));
  values[50] += 9;
  expect(cpop(values, { preset: "paper" }).changePoints).toHaveLength(5);
  expect(cpop(values).changePoints).toHaveLength(2);
  expect(cpop(values).details.clippedValues).toBeGreaterThan(0);
  const steep = cpop(zigzag(createRandom(1), 300, 9, 50));
  expect(steep.changePoints).toHaveLength(9);
  expect(steep.details.clippedValues).toBe(0);
});
