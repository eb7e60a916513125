import { readFileSync } from "node:fs";
import { createRandom, standardDeviation } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { arNoise } from "@breakline/evaluate";
import { matchChanges } from "@breakline/evaluate/internal";
import { describe, expect, it } from "vitest";
import { auto } from "../src/index.js";
import { codes, column, countSeeds, generate, SEEDS } from "./series.js";

const multiples = (step, rows) => generate(Math.ceil(rows / step) - 1, (i) => step * (i + 1));
const ar = (seed, rows, coefficient) => arNoise(createRandom(seed), rows, [coefficient]);
const walk = (seed, rows) => prefixSums(createRandom(seed).normals(rows - 1));
const near = ({ changes }, row, margin) =>
  changes.find(({ index }) => Math.abs(index - row) <= margin);

describe("a smooth curve", () => {
  const CURVES = {
    quadratic: (row) => row ** 2,
    cubic: (row) => (row - 100) ** 3,
    exponential: (row) => Math.exp(row / 40),
    logistic: (row) => 1 / (1 + Math.exp((100 - row) / 15)),
    root: (row) => Math.sqrt(row),
    logarithm: (row) => Math.log1p(row),
    arch: (row) => Math.sin(row / 64),
  };

  it.each(Object.entries(CURVES))("has no change: %s", (_, shape) => {
    const clean = generate(200, shape);
    expect(auto(clean).changePoints).toEqual([]);
    for (const share of [0.02, 0.2]) {
      const sd = share * standardDeviation(clean);
      const noisy = (seed) => generate(200, (row, noise) => clean[row] + sd * noise, seed);
      expect(countSeeds((seed) => auto(noisy(seed)).changes.length === 0)).toBeGreaterThanOrEqual(
        17,
      );
    }
  });

  it("keeps a step, and is drawn whole", () => {
    const stepped = (seed) =>
      generate(300, (row, noise) => row ** 2 / 900 + 8 * (row >= 120) + noise, seed);
    expect(
      countSeeds((seed) => `${auto(stepped(seed)).changePoints}` === "120"),
    ).toBeGreaterThanOrEqual(17);
    const [{ lines }] = auto(generate(300, (row, noise) => row ** 2 / 900 + noise)).details.panels;
    expect(lines[0].values[150]).toBeCloseTo(25, 0);
  });

  it("keeps a step that long lines along it would hide", () => {
    const stepped = (seed) =>
      generate(1000, (row, noise) => row ** 2 / 1e4 + 5 * (row >= 500) + noise, seed);
    const isAlone = (found) => found.changes.length === 1 && near(found, 500, 2);
    expect(countSeeds((seed) => isAlone(auto(stepped(seed))))).toBeGreaterThanOrEqual(19);
  });

  it("has no change where its season grows with it", () => {
    const sales = (seed) =>
      generate(
        144,
        (row, noise) => 1.01 ** row * (1 + 0.2 * Math.sin((Math.PI * row) / 6) + 0.02 * noise),
        seed,
      );
    expect(countSeeds((seed) => auto(sales(seed)).changes.length === 0)).toBeGreaterThanOrEqual(17);
  });
});

it("growth has no change where its noise grows with it, and says so", () => {
  const found = SEEDS.map((seed) =>
    auto(generate(400, (row, noise) => 10 ** (row / 400) * (1 + 0.05 * noise), seed)),
  );
  expect(found.filter(({ changes }) => changes.length === 0).length).toBeGreaterThanOrEqual(17);
  const linked = found.filter(({ details }) => details.models[0].spread === "follows-level");
  expect(linked.length).toBeGreaterThanOrEqual(17);
});

it.each([7, 24.5, 300, 5000])("a long series has its cycle of %d rows, and its step", (period) => {
  const wave = (row) => Math.sin((2 * Math.PI * row) / period);
  const { changes, details } = auto(
    generate(60_000, (row, noise) => 2 * wave(row) + (row >= 41_000) + noise),
  );
  expect(changes).toHaveLength(1);
  expect(Math.abs(changes[0].index - 41_000)).toBeLessThan(20);
  expect(details.models[0].periods[0] / period).toBeCloseTo(1, 2);
});

describe("in autocorrelated noise", () => {
  it("a ramp of 6 sds is found, and is no staircase", () => {
    const rise = (row) => (6 / Math.sqrt(0.19)) * Math.max(0, Math.min(1, (row - 200) / 20));
    const found = SEEDS.map((seed) =>
      auto(ar(seed, 400, 0.9).map((noise, row) => noise + rise(row))),
    );
    expect(found.filter((each) => near(each, 210, 15))).toHaveLength(20);
    for (const { changePoints } of found) {
      expect(changePoints.filter((index) => Math.abs(index - 210) <= 15).length).toBeLessThan(3);
    }
  });

  it("a step that takes four rows is firm, and its interval spans them", () => {
    const rise = (row) => (8 / Math.sqrt(0.19)) * Math.max(0, Math.min(1, (row - 99) / 5));
    const isSpanned = (seed) => {
      const change = near(auto(ar(seed, 200, 0.9).map((noise, row) => noise + rise(row))), 102, 3);
      return change && !change.tentative && change.interval[0] <= 101 && change.interval[1] >= 103;
    };
    expect(countSeeds(isSpanned)).toBeGreaterThanOrEqual(14);
  });

  it("one wild shock that dies away is no change in level", () => {
    const shock = (row) => (row < 1000 ? 0 : 15 * 0.9 ** (row - 1000));
    const hasStep = (seed) =>
      auto(ar(seed, 2000, 0.9).map((noise, row) => noise + shock(row))).changes.some(
        ({ sizes, tentative }) => !tentative && sizes[0].parameter === "mean",
      );
    expect(countSeeds(hasStep)).toBeLessThanOrEqual(3);
  });

  it("a short series that overshoots and forgets has no change", () => {
    const isQuiet = (seed) =>
      auto(arNoise(createRandom(seed), 100, [1.2, -0.5])).changes.length === 0;
    expect(countSeeds(isQuiet)).toBeGreaterThanOrEqual(17);
  });

  it("a tenfold spread is found, as a change in spread", () => {
    const louder = (seed) => auto(ar(seed, 600, 0.8).map((x, row) => (row < 300 ? x : 10 * x)));
    expect(
      countSeeds((seed) => near(louder(seed), 300, 10)?.sizes[0].parameter === "sd"),
    ).toBeGreaterThanOrEqual(17);
  });

  it("a burst of slow waves is found, though it adds little from row to row", () => {
    const burst = (row) =>
      row >= 2000 && row < 2800 ? 25 * Math.sin(row / 7 + Math.sin(row / 90)) : 0;
    const found = auto(arNoise(createRandom(1), 4000, [1.6, -0.8]).map((x, row) => x + burst(row)));
    expect(matchChanges([2000, 2800], found.changePoints, 20)).toHaveLength(2);
  });

  it("a step is listed however small it is beside another", () => {
    const values = column("wandering", { at: [300], size: 12 }).map(
      (x, row) => x + 9000 * (row >= 700),
    );
    expect(auto(values).changePoints).toEqual([300, 700]);
  });

  it("the swings of a random walk are tentative, and a jump in one is firm and well measured", () => {
    const hasFirm = (seed) => auto(walk(seed, 500)).changes.some(({ tentative }) => !tentative);
    expect(countSeeds(hasFirm)).toBeLessThanOrEqual(3);
    const isMeasured = (seed) => {
      const change = near(auto(walk(seed, 500).map((x, row) => x + 20 * (row >= 250))), 250, 0);
      return change && !change.tentative && Math.abs(change.sizes[0].difference - 20) < 5;
    };
    expect(countSeeds(isMeasured)).toBeGreaterThanOrEqual(17);
  });
});

it("unemployment in the information industry is seen to rise in 2008", () => {
  const file = new URL("../../../examples/us-unemployment.csv", import.meta.url);
  const [names, ...rows] = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const { changes } = auto(rows.map((row) => Number(row[names.indexOf("information")])));
  const in2008 = changes.filter(({ index }) => index >= 96 && index < 108);
  expect(in2008.some(({ sizes }) => sizes[0].difference > 0)).toBe(true);
});

describe("changes that come at even intervals", () => {
  it.each([40, 500])("are steps in a staircase of %d rows", (rows) => {
    const stairs = (sd, seed?) =>
      generate(rows, (row, noise) => 10 * Math.floor(row / 5) + sd * noise, seed);
    const isWhole = (values) => `${auto(values).changePoints}` === `${multiples(5, rows)}`;
    expect(isWhole(stairs(0))).toBe(true);
    expect(countSeeds((seed) => isWhole(stairs(1, seed)))).toBeGreaterThanOrEqual(18);
  });

  it.each([240, 300, 400])(
    "are a cycle in a saw-tooth of %d rows, which keeps its step",
    (rows) => {
      for (const sd of [0, 1]) {
        const { changePoints, details } = auto(
          generate(rows, (row, noise) => (row % 30) + 60 * (row >= 162) + sd * noise),
        );
        expect([changePoints, details.models[0].periods]).toEqual([[162], [30]]);
      }
    },
  );

  it.each([47, 48, 49])("are read alike at any period of a square wave: %d", (period) => {
    const square = (rows) =>
      generate(rows, (row, noise) => (row % period < period / 2) + 0.1 * noise);
    expect(auto(square(6 * period)).changes).toHaveLength(11);
    const { changes, details } = auto(square(40 * period));
    expect([changes, details.models[0].periods]).toEqual([[], [period]]);
  });

  it("are all found where a new level comes every 10 rows", () => {
    let level = 0;
    const values = generate(20_000, (row, noise, random) => {
      if (row % 10 === 0) level += random.uniform() < 0.5 ? 28 : -28;
      return level + noise;
    });
    expect(auto(values).changePoints).toEqual(multiples(10, 20_000));
  });

  it("get a warning where they are too small to tell from drift", () => {
    let level = 0;
    const values = generate(
      20_000,
      (row, noise, random) => (row % 100 ? level : (level = 0.6 * random.normal())) + noise,
    );
    expect(codes(auto(values))).toContain("may-wander");
  });
});

describe("each change", () => {
  it("is tentative exactly when its p-value is over 0.05, and then is prominent", () => {
    const changes = SEEDS.flatMap((seed) => auto(walk(seed, 300)).changes);
    expect(changes.length).toBeGreaterThan(20);
    for (const { pValue, tentative = false, prominence, sizes } of changes) {
      expect(tentative).toBe(pValue > 0.05);
      if (tentative)
        expect(prominence).toBeGreaterThan(sizes[0].parameter === "sd" ? 0.004 : 0.015);
    }
  });

  it("has as its prominence the share of the variance that it explains", () => {
    const values = generate(400, (row, noise) => 4 * (row >= 100) + noise);
    const squares = (part) => standardDeviation(part) ** 2 * (part.length - 1);
    const left = squares(values.slice(0, 100)) + squares(values.slice(100));
    expect(auto(values).changes[0].prominence).toBeCloseTo(1 - left / squares(values), 8);
  });

  it("has the interval of a two-sample test for its size", () => {
    const [{ sizes }] = auto(generate(800, (row, noise) => 5 * (row >= 400) + noise)).changes;
    const [low, high] = sizes[0].interval;
    expect((low + high) / 2).toBeCloseTo(sizes[0].difference, 9);
    expect((high - low) / 2).toBeCloseTo(1.96 * Math.sqrt(2 / 400), 1);
  });

  it("lies at the step and not at an outlier beside it, which its interval takes in", () => {
    const values = generate(200, (row, noise) => (row === 99 ? -9 : 8 * (row >= 100) + noise));
    expect(auto(values).changes).toMatchObject([{ index: 100, interval: [99, 100] }]);
  });

  it("keeps the rows between it and a spike just before it", () => {
    const values = generate(120, (row, noise) => noise + 12 * (row === 96 || row >= 100));
    const { changePoints, details } = auto(values);
    expect([changePoints, details.outliers.map(({ index }) => index)]).toEqual([[100], [96]]);
  });

  it("may start three rows before the end", () => {
    expect(auto(generate(103, (row, noise) => 9 * (row >= 100) + noise)).changePoints).toEqual([
      100,
    ]);
  });

  it("carries no slope over a gap in time", () => {
    const at = generate(120, (row) => (row < 60 ? row : row + 5000));
    const y = generate(120, (row, noise) => (row < 60 ? 2 * row : 40) + noise);
    const [{ sizes }] = auto({ at, y }, { time: "at" }).changes;
    expect(sizes[0].parameter).toBe("mean");
    expect(Math.abs(sizes[0].before - 120)).toBeLessThan(3);
  });

  it("leads with the level where that stepped, whatever else moved", () => {
    const values = generate(300, (row, noise) =>
      row < 150 ? noise : 60 + (row - 150) / 10 + 4 * noise,
    );
    expect(auto(values).changes[0].sizes.map(({ parameter }) => parameter)).toEqual([
      "mean",
      "slope",
    ]);
  });

  it.each([
    ["month", (row) => Date.UTC(2000, row, 1)],
    ["5 minutes", (row) => Date.UTC(2000, 0, 1, 0, 5 * row)],
  ])("has its slopes per %s, where that is the data's step", (unit, timeOf) => {
    const rows = generate(120, (row, noise) => ({
      at: new Date(timeOf(row)),
      y: 3 * Math.max(0, row - 60) + noise,
    }));
    const { changes, details } = auto(rows, { time: "at" });
    expect(details.slopePer).toBe(unit);
    expect(changes[0].sizes[0].after).toBeCloseTo(3, 1);
  });
});

describe("a count of changes", () => {
  const values = generate(
    400,
    (row, noise) => 0.1 * row + [0, 5, 45, 25][Math.floor(row / 100)] + noise,
  );

  it("gives the most prominent, under the same model", () => {
    expect([0, 1, 2, 3].map((changes) => auto(values, { changes }).changePoints)).toEqual([
      [],
      [200],
      [200, 300],
      [100, 200, 300],
    ]);
  });

  it("is filled up with tentative ones, and refused where it cannot fit", () => {
    const { changes } = auto(values, { changes: 5 });
    expect(changes).toHaveLength(5);
    expect(changes.filter(({ tentative }) => !tentative).map(({ index }) => index)).toEqual([
      100, 200, 300,
    ]);
    expect(() => auto(values, { changes: 100 })).toThrow(/at most 99/);
  });
});

describe("a rate", () => {
  function conversions(seed, rateAt) {
    const visits = generate(
      200,
      (row, noise) => Math.round(200 * 1.015 ** row * Math.exp(0.5 * noise)),
      seed,
    );
    const random = createRandom(seed + 100);
    const sales = visits.map(
      (count, row) => generate(count, () => random.uniform() < rateAt(row)).filter(Boolean).length,
    );
    return { visits, sales };
  }

  it.each(["trials", "exposure"])("is steady under growing %s, and its step is found", (role) => {
    const run = (seed, rateAt) => auto(conversions(seed, rateAt), { [role]: "visits" });
    expect(countSeeds((seed) => run(seed, () => 0.05).changes.length === 0)).toBeGreaterThanOrEqual(
      17,
    );
    const isFound = (seed) => {
      const size = near(
        run(seed, (row) => (row < 100 ? 0.05 : 0.065)),
        100,
        10,
      )?.sizes[0];
      return (
        size?.parameter === (role === "trials" ? "probability" : "rate") &&
        Math.abs(size.after - 0.065) < 0.004
      );
    };
    expect(countSeeds(isFound)).toBeGreaterThanOrEqual(18);
  });
});
