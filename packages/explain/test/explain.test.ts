import { createRandom, mean, median, standardDeviation, studentTail } from "@breakline/core-stats";
import { arNoise } from "@breakline/evaluate";
import { describe, expect, it } from "vitest";
import { explain } from "../src/index.js";

/** Gaussian rows, which `change` alters from the middle on. */
function table(side, names, change, random = createRandom(1)) {
  const rows = [];
  for (let i = 0; i < 2 * side; i++) {
    const row = Object.fromEntries(names.map((name) => [name, random.normal()]));
    rows.push({ ...row, ...change(row, i >= side, rows[i - 1] ?? row, i) });
  }
  return rows;
}
const quick = { regions: false, links: false, neighbours: false };

describe("explain", () => {
  const rows = table(200, [..."abcdefg"], ({ a, b, c, d, e }, isAfter, _, i) =>
    isAfter ? { a: a + 2, b: 3 * b, d: 0.8 * c + 0.6 * d, e: e + (i - 300) / 100 } : {},
  );

  it("names what moved in each column, and ranks the others last", () => {
    const found = explain(rows, { at: 200, ...quick });
    expect(
      Object.fromEntries(found.columns.map(({ name, moved }) => [name, moved.join()])),
    ).toEqual({
      a: "level",
      b: "spread",
      c: "correlation",
      d: "correlation",
      e: "trend",
      f: "",
      g: "",
    });
    expect(
      found.columns
        .slice(5)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["f", "g"]);
    expect(found.correlations[0].columns).toEqual(["c", "d"]);
    expect(found.correlations[0].after).toBeCloseTo((6 / Math.PI) * Math.asin(0.4), 1);
    expect(found.caveat).toMatch(/optimistic/);
  });

  it("is near Welch's statistic where rows do not follow each other", () => {
    const ratios = Array.from({ length: 21 }, (_, seed) => {
      const random = createRandom(seed);
      const sides = [random.normals(300), random.normals(60).map((z) => 3 + 3 * z)];
      const [{ level }] = explain(
        sides.flatMap((side) => [...side]),
        { at: 300, ...quick },
      ).columns;
      const error = Math.hypot(
        ...sides.map((side) => standardDeviation(side) / Math.sqrt(side.length)),
      );
      expect(level.after - level.before).toBeCloseTo(mean(sides[1]) - mean(sides[0]), 9);
      expect(level.pValue).toBeGreaterThan(3 * 2 * studentTail(level.statistic, 358));
      return (level.statistic * error) / (level.after - level.before);
    });
    expect(median(ratios)).toBeGreaterThan(0.9);
    expect(median(ratios)).toBeLessThan(1.05);
  });

  it("gives the same tests in any units, as plain JSON", () => {
    const small = rows.slice(150, 250).map(({ a, b }) => [a, b]);
    const [plain, extreme] = [small, small.map(([a, b]) => [1e300 * a, 1e-300 * b])].map((data) =>
      explain(data, { at: 50, neighbours: false }),
    );
    const tests = ({ columns, regions, links }) => [
      ...columns,
      ...regions.moves,
      ...links.pairs,
      ...links.own,
    ];
    tests(extreme).forEach(({ pValue }, i) =>
      expect(pValue / tests(plain)[i].pValue).toBeCloseTo(1, 5),
    );
    expect(JSON.parse(JSON.stringify(extreme))).toEqual(extreme);
  });

  it("finds the region where rows appeared", () => {
    const data = table(200, ["x", "y"], ({ x, y }, isAfter, _, i) =>
      isAfter && (i * i) % 7 === 2 ? { x: x + 6, y: y - 6 } : {},
    );
    const [first] = explain(data, { at: 200, ...quick, regions: true }).regions.moves;
    expect(first.centre.map(Math.round)).toEqual([6, -6]);
    expect([first.before, first.pValue < 0.001, first.statistic > 0]).toEqual([0, true, true]);
  });

  it("finds a link that is in one band of frequencies, and names that band", () => {
    // A tone of 35 Hz with a wandering phase is in both columns, and later changes sign in one.
    const random = createRandom(1);
    const tone = arNoise(random, 2000, [2 * 0.95 * Math.cos(0.7 * Math.PI), -(0.95 ** 2)]);
    const a = tone.map((value) => 0.2 * value + random.normal());
    const b = tone.map((_, i) => (i < 1000 ? 0.2 : -0.2) * (tone[i - 2] ?? 0) + random.normal());
    const data = { a, b, c: random.normals(2000) };
    const { links } = explain(data, { at: 1000, ...quick, links: true, samplingRate: 100 });
    const found = links.pairs.filter(({ pValue }) => pValue <= 0.05);
    expect(found.map(({ columns }) => columns)).toEqual([["a", "b"]]);
    for (const frequency of found[0].frequencies) expect(Math.abs(frequency - 35)).toBeLessThan(8);
  });

  it.each([
    ["dependent rows", (random) => arNoise(random, 160, [0.8])],
    ["heavy tails", (random) => random.normals(160).map(Math.exp)],
  ])("keeps its level on %s", (_, draw) => {
    const random = createRandom(1);
    const run = () =>
      explain({ a: draw(random), b: draw(random) }, { at: 80, ...quick, links: true });
    // A binomial count at 5% exceeds 11 of 100 once in 200 times.
    expect(
      Array.from({ length: 100 }, run).filter(({ pValue }) => pValue <= 0.05).length,
    ).toBeLessThan(12);
  });

  it("stops at the neighbouring changes, unless told where", () => {
    const steps = createRandom(1)
      .normals(400)
      .map((noise, i) => noise + 6 * (Math.floor(i / 100) % 2));
    const bounds = (options) => {
      const found = explain(steps, { at: 200, links: false, ...options });
      return [found.before.start, found.after.end, found.regions?.scanned ?? found.options.scan];
    };
    expect(bounds({})).toEqual([100, 300, true]);
    expect(bounds({ at: 215 })).toEqual([100, 300, false]);
    expect(bounds({ changePoints: [50, 200] })).toEqual([50, 400, true]);
    expect(bounds({ from: 150, to: 400 })).toEqual([150, 400, false]);
    expect(bounds({ neighbours: false })).toEqual([0, 400, false]);
  });

  it("takes times, and keeps the user's rows where some are missing", () => {
    const days = Array.from({ length: 30 }, (_, i) => ({
      date: new Date(Date.UTC(2024, 0, 1 + 2 * i)),
      value: i === 3 ? null : Number(i >= 10),
    }));
    for (const at of [10, "2024-01-21", "2024-01-19 12:00", days[10].date]) {
      expect(explain(days, { at, ...quick })).toMatchObject({
        index: 10,
        time: "2024-01-21",
        before: { end: 10, rows: 9 },
        columns: [{ moved: ["level"] }],
      });
    }
    expect(() => explain(days, { at: "soon" })).toThrow(/from 1 to 29, or a time from 2024-01-03/);
  });

  it("finds nothing in constant data, and says what it cannot do", () => {
    const constant = explain(new Array(80).fill([1, 2]), { at: 40 });
    expect(constant.pValue).toBe(1);
    expect(constant.warnings.map(({ code }) => code)).toEqual(["no-links"]);
    expect(() => explain([1, 2, 3], { at: 1 })).toThrow(/too short/);
    expect(() => explain(rows, { at: 397, ...quick })).toThrow(
      /after the change is too short.* has 3/,
    );
    expect(() => explain(rows, { at: 100, to: 50 })).toThrow(/`to` must be an index from 101/);
    expect(() => explain(rows, {})).toThrow(/`at` must be/);
  });
});
