import { createContext } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { detectorChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { nearestSubsequences, pairSubsequences } from "../src/clasp/neighbours.js";
import { decidingNeighbours, scoreProfile } from "../src/clasp/profile.js";
import { clasp, repeatsShape } from "../src/index.js";
import { segmentWaveform } from "../src/internal.js";

const fill = (rows, valueAt) => Float64Array.from({ length: rows }, (_, row) => valueAt(row));
const sine = (row, period = 20.3) => Math.sin((2 * Math.PI * row) / period);
const saw = (row) => 2.4 * (((row / 20.3) % 1) - 0.5);
/** A sine, except for a sawtooth of the same period and sd where `isSaw` holds. */
function waves(rows, isSaw, seed = 1) {
  const random = createRandom(seed);
  return fill(rows, (row) => (isSaw(row) ? saw(row) : sine(row)) + 0.1 * random.normal());
}
function walk(random, rows, memory = 1) {
  let level = 0;
  return fill(rows, () => (level = memory * level + random.normal()));
}
function expectNear(found, truth, margin = 25) {
  expect(found).toHaveLength(truth.length);
  truth.forEach((row, i) => expect(Math.abs(found[i] - row)).toBeLessThanOrEqual(margin));
}

describe("the contract", () => {
  const draw = (random, changed, row) => (changed ? saw(row) : sine(row)) + 0.1 * random.normal();
  for (const { name, run } of detectorChecks(clasp, { draw, rows: 900, margin: 20 })) it(name, run);
});

function bruteNeighbours(columns, width) {
  const normalised = (values, start) => {
    const part = Array.from(values.subarray(start, start + width));
    const centred = part.map((value) => value - part.reduce((a, b) => a + b) / width);
    return centred.map((value) => value / Math.hypot(...centred));
  };
  const shapes = Array.from({ length: columns[0].length - width + 1 }, (_, start) =>
    columns.flatMap((values) => normalised(values, start)),
  );
  return shapes.flatMap((own, i) =>
    shapes
      .map((other, j) => [other.reduce((total, x, k) => total + (x - own[k]) ** 2, 0), j])
      .filter(([, j]) => Math.abs(i - j) > width / 2)
      .sort(([a], [b]) => a - b)
      .slice(0, 3)
      .map(([, j]) => j),
  );
}

describe("neighbours", () => {
  it.each([
    [41, 4, 1],
    [603, 11, 1],
    [150, 16, 3],
    [550, 5, 2],
  ])("equal brute force on %i rows, width %i, %i columns", (rows, width, count) => {
    const random = createRandom(rows);
    const columns = Array.from({ length: count }, () => walk(random, rows).map((x) => x + 1e4));
    const { indices } = nearestSubsequences(columns, width, createContext());
    expect(Array.from(indices)).toEqual(bruteNeighbours(columns, width));
  });

  it("are the same when the diagonals are shared among tasks", () => {
    const columns = [walk(createRandom(1), 15_000)];
    const slot = { index: 0, progress: () => {} };
    const alone = pairSubsequences.run({ columns, width: 12, tasks: 1 }, slot);
    expect(nearestSubsequences(columns, 12, createContext()).indices).toEqual(alone.indices);
  });
});

it("scores each split as a count of the votes does", () => {
  const width = 6;
  const { indices } = nearestSubsequences([waves(120, (row) => row > 50)], width, createContext());
  const profile = scoreProfile(decidingNeighbours(indices), width);
  for (let split = 1; split < profile.length; split++) {
    const saysLeft = Array.from(profile, (_, i) => {
      const votes = indices.subarray(3 * i, 3 * i + 3).filter((j) => j < split).length;
      return votes >= 2 && !(i < split && i + width > split);
    });
    const share = (votes) => votes.filter(Boolean).length / votes.length;
    const area = (share(saysLeft.slice(0, split)) + 1 - share(saysLeft.slice(split))) / 2;
    expect(profile[split]).toBeCloseTo(area, 6);
  }
});

describe("clasp", () => {
  it("finds a regime that returns", () => {
    const values = waves(4000, (row) => Math.floor(row / 500) % 2 === 1);
    expectNear(clasp(values).changePoints, [500, 1000, 1500, 2000, 2500, 3000, 3500]);
  });

  it("finds the same changes when neighbours are confined to a band", () => {
    const values = waves(6000, (row) => row >= 1490 && row < 4100);
    expectNear(clasp(values, { band: 1000 }).changePoints, [1490, 4100]);
  });

  it("finds a machine that stops, and a change in one column of three", () => {
    const stopped = waves(1200, () => false).map((value, row) => (row < 700 ? value : 0));
    expectNear(clasp(stopped).changePoints, [700]);
    const [a, b] = [2, 3].map((seed) => waves(1200, () => false, seed));
    expectNear(clasp({ a, b, c: waves(1200, (row) => row >= 500) }).changePoints, [500]);
  });

  it("takes no drift in where a cycle is sampled for a change, as the paper's test does", () => {
    const random = createRandom(1);
    const values = fill(3000, (row) => sine(row, 25.004) + 0.001 * random.normal());
    expect(clasp(values).changePoints).toEqual([]);
    expect(clasp(values, { preset: "paper" }).changePoints).not.toEqual([]);
    expect(clasp(fill(2000, (row) => sine(row, 25))).changePoints).toEqual([]);
  });

  it("takes a count, marks the changes that the test would refuse, and reports a cap", () => {
    const values = waves(2400, (row) => row >= 800 && row < 1600);
    const { changes } = clasp(values, { changes: 3 });
    expect(changes).toHaveLength(3);
    expectNear(
      changes.filter(({ tentative }) => !tentative).map(({ index }) => index),
      [800, 1600],
    );
    expect(clasp(values, { maxChanges: 1 }).warnings[0].code).toBe("max-changes");
    expect(() => clasp(values, { window: 30, minSize: 40 })).toThrow(
      /`minSize` must be at least 60/,
    );
  });

  it("is not moved by one enormous value", () => {
    expectNear(clasp(waves(1200, (row) => row >= 500).with(200, 1e300)).changePoints, [500]);
  });
});

it("recognises a signal that repeats a shape, and segments it as a plain array", () => {
  const values = waves(2000, (row) => row >= 900);
  expect(repeatsShape(values)).toBe(true);
  expect(segmentWaveform(values).changes.map(({ index }) => index)).toEqual(
    clasp(values).changePoints,
  );
  const random = createRandom(1);
  const others = {
    noise: walk(random, 2000, 0),
    autocorrelated: walk(random, 2000, 0.8),
    walk: walk(random, 2000),
    curve: fill(2000, (row) => sine(row, 1500)),
    spikes: fill(2000, () => random.normal() + (random.uniform() < 0.03 ? 20 : 0)),
    months: fill(240, (row) => sine(row, 12) + 0.1 * random.normal()),
    constant: fill(2000, () => 3),
  };
  expect(Object.keys(others).filter((name) => repeatsShape(others[name]))).toEqual([]);
});
