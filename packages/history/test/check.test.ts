import { createRandom, studentTail } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { acceptanceOf, check } from "../src/index.js";
import { normalScore, varianceOfMean } from "../src/judge/noise.js";

const random = createRandom(1);
const list = (count, of) => Array.from({ length: count }, (_, i) => of(i));
const commit = (run) => `c0ffee${String(run).padStart(3, "0")}`;
const metric = (count, level, more = {}) => ({
  name: "ms",
  values: list(count, (i) => level(i) + random.normal()),
  commits: list(count, commit),
  ...more,
});
const step = (at, to) => (i) => (i < at ? 100 : to);
const blamed = (metrics, options) =>
  check([metrics].flat(), options).regressions.map(({ index }) => index);
const share = (count, holds) => list(count, holds).filter(Boolean).length / count;

describe("a regression", () => {
  it.each([6, 10, 60, 1000])("fails on its first run, as run %i", (count) => {
    const [found] = check([metric(count, step(count - 1, 150))]).regressions;
    expect(found).toMatchObject({
      index: count - 1,
      commit: commit(count - 1),
      lastGoodCommit: commit(count - 2),
      range: `${commit(count - 2)}..${commit(count - 1)}`,
    });
  });

  it("fails once the evidence has gathered, if it is small", () => {
    const after = (runs) => share(100, () => blamed(metric(80 + runs, step(80, 101.5))).length > 0);
    expect(after(1)).toBeLessThan(0.1);
    expect(after(30)).toBeGreaterThan(0.9);
  });

  it("has an interval that holds the true size 95% of the time", () => {
    const covers = share(300, () => {
      const [low, high] = check([metric(55, step(50, 120))]).regressions[0].size.interval;
      return low <= 20 && 20 <= high;
    });
    expect(covers).toBeGreaterThan(0.92);
  });

  it("is found alone among a thousand series", () => {
    const metrics = list(1000, (j) =>
      metric(40, step(39, j === 7 ? 200 : 100), { name: `ms${j}` }),
    );
    expect(check(metrics).regressions.map(({ series }) => series)).toEqual(["ms7"]);
  });

  it.each([1e-300, 1e-9, 1e300])("is the same in units of %d", (unit) => {
    for (const shift of [0, -200]) {
      const { values } = metric(40, step(30, 130));
      expect(blamed({ name: "ms", values: values.map((value) => (value + shift) * unit) })).toEqual(
        [30],
      );
    }
  });

  it("is found where there is no noise, from 0 too", () => {
    expect(blamed({ name: "bytes", values: list(20, step(19, 101)) })).toEqual([19]);
    expect(blamed({ name: "allocs", values: list(20, (i) => (i < 19 ? 0 : 1)) })).toEqual([19]);
    expect(blamed({ name: "allocs", values: list(20, () => 0) })).toEqual([]);
  });

  it("is found on top of a staircase, and after an improvement", () => {
    expect(blamed(metric(100, (i) => 100 + 15 * Math.floor(i / 14)))).toEqual(
      expect.arrayContaining([14, 56, 98]),
    );
    expect(blamed(metric(60, (i) => (i < 20 ? 100 : i < 59 ? 50 : 70)))).toEqual([59]);
  });

  it("is not hidden by a stray run before it", () => {
    expect(blamed(metric(62, (i) => (i === 58 ? 50 : i === 61 ? 300 : 100)))).toEqual([61]);
    expect(blamed(metric(62, (i) => (i === 60 ? 50 : i === 61 ? 150 : 100)))).toEqual([61]);
    expect(blamed(metric(63, (i) => (i === 20 || i >= 61 ? 1000 : 100)))).toEqual([61]);
  });

  it("is told from the spikes that a whole suite has, by its size or by lasting", () => {
    const suite = (level) => [
      metric(100, level, { name: "ours" }),
      ...list(20, (j) => metric(100, (i) => (i === 10 + j ? 130 : 100))),
    ];
    expect(blamed(suite(step(99, 125)))).toEqual([]);
    expect(blamed(suite(step(99, 200)))).toEqual([99]);
    expect(blamed(suite(step(98, 125)))).toEqual([98]);
  });

  it("stands while it is only partly undone", () => {
    const { regressions } = check([metric(60, (i) => (i < 30 ? 100 : i < 40 ? 200 : 130))]);
    expect(regressions).toMatchObject([{ index: 30, current: expect.closeTo(130, -0.5) }]);
  });

  it("is a fall where higher is better", () => {
    const fall = metric(30, step(29, 50));
    expect(blamed(fall)).toEqual([]);
    expect(blamed({ ...fall, name: "ops" })).toEqual([29]);
    expect(blamed(fall, { higherIsBetter: ["m*"] })).toEqual([29]);
    expect(() => check([fall], { higherIsBetter: ["typo"] })).toThrow(/must be a series/);
    expect(check([{ ...fall, name: "x" }]).warnings[0].code).toBe("direction-assumed");
  });
});

describe("fewer than 5% of checks fail on", () => {
  const noise = (draw) => () => [{ name: "ms", values: list(100, (i) => 100 + draw(i)) }];
  it.each([
    ["heavy tails", noise(() => random.studentT(3))],
    ["spikes", noise(() => random.normal() + (random.uniform() < 0.05 ? 25 : 0))],
    ["rounded values", noise(() => Math.round(0.4 * random.normal()))],
    ["noise that has grown", noise((i) => random.normal() * (i < 70 ? 1 : 8))],
    ["an improvement that levels off", noise((i) => random.normal() + 100 * Math.exp(-i / 15))],
    [
      "a regression that the newest run undid",
      () => [metric(60, (i) => (i >= 50 && i < 59 ? 130 : 100))],
    ],
    ["two fast runs and a usual one", () => [metric(60, (i) => (i === 57 || i === 58 ? 70 : 100))]],
    ["thirty quiet series", () => list(30, () => metric(30, () => 100))],
  ])("%s", (_, draw) =>
    expect(share(150, () => check(draw()).status === "failed")).toBeLessThan(0.05),
  );
});

describe("`since`", () => {
  const time = {
    name: "date",
    isDate: true,
    values: Float64Array.from(list(40, (i) => Date.UTC(2024, 0, 1 + i))),
  };
  const history = metric(40, step(30, 130), { time });
  it.each([
    ["10rows", "9rows"],
    ["9d", "8d"],
    ["2024-01-31", "2024-02"],
    [commit(30), commit(31)],
  ])("%s takes in the step, and %s does not", (before, after) => {
    expect(blamed(history, { since: before })).toEqual([30]);
    expect(check([history], { since: after })).toMatchObject({
      status: "passed",
      excused: [{ why: "earlier" }],
    });
  });

  it("refuses a commit that is unknown or ambiguous", () => {
    expect(() => check([history], { since: "deadbeef" })).toThrow(/a recorded commit/);
    expect(() => check([history], { since: "c0ffee" })).toThrow(/one commit, not of 40/);
  });

  it("does not pass when it leaves no run", () => {
    expect(check([history], { since: "2030-01-01" }).status).toBe("unjudged");
  });
});

describe("a branch", () => {
  const forked = (level, count) =>
    metric(count, level, { branches: list(count, (i) => (i < 30 ? "main" : "pr")) });

  it("is blamed for its own regression, at the commit that made it", () => {
    expect(check([forked(step(30, 120), 31)])).toMatchObject({
      branch: "pr",
      base: "main",
      regressions: [{ index: 30 }],
    });
    expect(blamed(forked(step(32, 120), 34), { base: "main" })).toEqual([32]);
  });

  it("is not blamed for what it inherited, or has put right", () => {
    expect(blamed(forked(step(29, 120), 32))).toEqual([]);
    expect(blamed(forked((i) => (i === 30 ? 150 : 100), 32))).toEqual([]);
    expect(blamed(forked((i) => (i === 30 || i === 31 ? 150 : 100), 33))).toEqual([]);
  });

  it("does not count against its base", () => {
    expect(blamed(forked(step(30, 120), 33), { branch: "main" })).toEqual([]);
    expect(() => check([forked(() => 100, 31)], { base: "master" })).toThrow(/main, pr/);
  });
});

describe("an accepted change", () => {
  const upTo = ({ name, values, commits }, count) => ({
    name,
    values: values.slice(0, count),
    commits: commits.slice(0, count),
  });
  const accept = (history, run) => [
    acceptanceOf([history], { series: "ms", commit: commit(run), reason: "known" }),
  ];

  it("passes, but hides no later one", () => {
    const history = metric(32, (i) => (i < 30 ? 100 : i < 31 ? 130 : 200));
    const accepted = accept(upTo(history, 31), 30);
    expect(check([upTo(history, 31)], { accepted })).toMatchObject({
      status: "passed",
      excused: [{ why: "accepted", detail: "known" }],
    });
    expect(blamed(history, { accepted })).toEqual([31]);
  });

  it("fails again if it is a creep that goes on", () => {
    const history = metric(120, (i) => 100 * 1.004 ** i);
    const accepted = accept(upTo(history, 70), blamed(upTo(history, 70))[0]);
    expect(blamed(upTo(history, 72), { accepted })).toEqual([]);
    expect(Math.min(...blamed(history, { accepted }))).toBeOneOf(list(40, (i) => 70 + i));
  });
});

it("names a series with too few runs, or none of late", () => {
  const gone = metric(30, (i) => (i < 29 ? 100 : NaN), { name: "gone" });
  const verdict = check([metric(5, step(4, 1000), { name: "new" }), gone]);
  expect(verdict.unjudged).toEqual([{ series: "new", reason: "5 runs, of 6 needed" }]);
  expect(verdict.warnings[0].message).toMatch(/no result for gone/);
});

it("has normal scores as rare as Student's t, and the variance of an autoregression's mean", () => {
  for (const [t, tails] of [
    [3, 3],
    [8, 5],
    [4, 30],
  ])
    expect(studentTail(normalScore(t, tails), 1e7) / studentTail(t, tails)).toBeCloseTo(1, 0.5);
  const pairs = list(7, (i) => list(7, (j) => 0.6 ** Math.abs(i - j))).flat();
  expect(varianceOfMean(7, { autocorrelation: 0.6 })).toBeCloseTo(
    pairs.reduce((a, b) => a + b) / 49,
    12,
  );
});
