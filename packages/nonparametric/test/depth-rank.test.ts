import { segmentBounds, toSeries } from "@breakline/core";
import { createContext } from "@breakline/core/internal";
import { fromRows } from "@breakline/core-linalg";
import { createRandom } from "@breakline/core-stats";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { chooseDepths } from "../src/depth-rank/depths.js";
import { projectedHalfspaceDepths } from "../src/depth-rank/halfspace.js";
import { bridgeTail, largestCusum, rankAtRandom } from "../src/depth-rank/ranks.js";
import { referenceDepths, spatialDepths } from "../src/depth-rank/spatial.js";
import { depthRank } from "../src/index.js";
import { average, distance, drawRows, expectNear, range, total } from "./oracles.js";

const quiet = () => {};
const INTERVALS = [
  [0, 30],
  [3, 18],
  [11, 29],
];

function spatial(x, rows) {
  const pull = (j) => average(rows.map((y) => (x[j] - y[j]) / (distance(x, y) || 1)));
  return 1 - Math.hypot(...x.map((_, j) => pull(j)));
}

function mahalanobis(x, rows) {
  const centre = [0, 1].map((j) => average(rows.map((row) => row[j])));
  const moment = (j, k) =>
    total(rows.map((row) => (row[j] - centre[j]) * (row[k] - centre[k]))) / (rows.length - 1);
  const [a, b, c, u, v] = [
    moment(0, 0),
    moment(0, 1),
    moment(1, 1),
    x[0] - centre[0],
    x[1] - centre[1],
  ];
  return 1 / (1 + (c * u * u - 2 * b * u * v + a * v * v) / (a * c - b * b));
}

/** Tries the directions just beside each one at which a row crosses the boundary. */
function halfspace([x, y = 0], rows) {
  const angles = rows.flatMap(([u, v = 0]) =>
    [-1e-7, 1e-7, Math.PI - 1e-7, Math.PI + 1e-7].map((turn) => Math.atan2(v - y, u - x) + turn),
  );
  const shareAt = (angle) =>
    average(rows.map(([u, v = 0]) => +((v - y) * Math.cos(angle) >= (u - x) * Math.sin(angle))));
  return Math.min(...angles.map(shareAt));
}

function expectDepths(depths, rows, definition) {
  depths(INTERVALS, quiet).forEach((found, k) => {
    const part = rows.slice(...INTERVALS[k]);
    expect([...found]).toEqual(part.map((row) => expect.closeTo(definition(row, part), 10)));
  });
}

describe.each([
  ["distinct", (x) => x],
  ["tied", (x) => Math.round(1.5 * x)],
])("on %s rows", (_, round) => {
  const draw = (width) => drawRows(30, width).map((row) => row.map(round));

  it("spatial depth equals its definition in every interval", () => {
    expectDepths(spatialDepths(fromRows(draw(3))), draw(3), spatial);
  });

  it.each([
    ["spatial", 1, spatial],
    ["mahalanobis", 2, mahalanobis],
    ["halfspace", 1, halfspace],
    ["halfspace", 2, halfspace],
  ])("%s depth of %d columns does too", (depth, width, definition) => {
    const depths = chooseDepths(toSeries(draw(width)), { depth }, createContext());
    expectDepths(depths, draw(width), definition);
  });
});

it("random directions come close to halfspace depth from above", () => {
  const rows = drawRows(30, 2);
  const [found] = projectedHalfspaceDepths(fromRows(rows), 1)([[5, 30]], quiet);
  const excess = rows.slice(5).map((row, i) => found[i] - halfspace(row, rows.slice(5)));
  expect(Math.min(...excess)).toBeGreaterThan(-1e-12);
  expect(average(excess)).toBeLessThan(0.005);
});

it("reference rows come close to spatial depth", () => {
  const sample = fromRows(drawRows(3000, 2));
  const [exact] = spatialDepths(sample)([[0, 3000]], quiet);
  const [rough] = referenceDepths(sample, createRandom(1))([[0, 3000]], quiet);
  expect(Math.max(...rough.map((depth, i) => Math.abs(depth - exact[i])))).toBeLessThan(0.04);
});

it.each(["spatial", "mahalanobis", "mcd75"])("%s ranks are affine invariant", (depth) => {
  const rows = drawRows(60, 2);
  const sheared = rows.map(([x, y]) => [3 * x + y + 5, x - 0.2 * y]);
  expect(depthRank(sheared, { depth }).details.ranks).toEqual(
    depthRank(rows, { depth }).details.ranks,
  );
});

it.each([{ depth: "mcd75" }, { whitening: "mcd" }])(
  "%o sees past a cluster of outliers",
  (options) => {
    const clean = drawRows(100, 2);
    const rows = clean.map((row, i) => (i % 6 === 0 ? [row[0] + 1000, row[1]] : row));
    const widest = clean.findIndex(([x, y], i) => i % 6 !== 0 && x < -1.5 && Math.abs(y) < 1);
    expect(depthRank(rows, options).details.ranks[widest]).toBeLessThan(45);
    const { ranks } = depthRank(rows, options).details;
    expect(average(ranks.filter((_, i) => i % 6 === 0))).toBeLessThan(20);
  },
);

it("the search is exact, and its statistic is that of Kruskal and Wallis", () => {
  const { changePoints, objective, details } = depthRank(drawRows(40, 2), { penalty: 1.3 });
  const cost = (start, end) =>
    (-12 / (40 * 41)) * (total(details.ranks.slice(start, end)) ** 2 / (end - start));
  const best = exhaustiveSearch({ rows: 40, cost, minSize: 2, penalty: 1.3 });
  const groups = segmentBounds(changePoints, 40).map((bounds) => -cost(...bounds));
  expect(changePoints).toEqual(best.changePoints);
  expect(objective).toBeCloseTo(best.objective + 3 * 41, 9);
  expect(details.kruskalWallis).toBeCloseTo(total(groups) - 3 * 41, 9);
});

it("the CUSUM of tied depths behaves as a Brownian bridge", () => {
  const random = createRandom(1);
  const exceeds = range(0, 1000).map(
    () => +(largestCusum(rankAtRandom(new Float64Array(400), random), 1).cusum > 1.358),
  );
  expect(bridgeTail(1.3581)).toBeCloseTo(0.05, 4);
  expect(Math.abs(average(exceeds) - 0.05)).toBeLessThan(0.021);
});

describe("under Cauchy noise", () => {
  const random = createRandom(1);
  const rows = range(0, 240).map((row) =>
    [0, 1, 2].map(() => random.studentT(1) * (row >= 80 && row < 160 ? 30 : 1)),
  );

  it.each([
    ...["spatial", "mahalanobis", "mcd75", "halfspace"].flatMap((depth) => [
      { depth },
      { depth, search: "wbs", intervals: 40 },
    ]),
    { search: "wbs", select: "bonferroni" },
    { search: "wbs", select: "benjamini-hochberg" },
  ])("%o finds an expansion", (options) => {
    const { changePoints, segments } = depthRank(rows, options);
    expectNear(changePoints, [80, 160], 5);
    expect(segments[1].parameters.meanRank).toBeLessThan(segments[0].parameters.meanRank);
  });
});

it.each([30, 300])("raises false alarms in 2% to 6% of shuffles of %d rows", (rows) => {
  const random = createRandom(1);
  const alarms = Array.from({ length: 2000 }, () => depthRank(random.normals(rows))).filter(
    ({ changes }) => changes.length > 0,
  );
  expect(alarms.length).toBeGreaterThan(40);
  expect(alarms.length).toBeLessThan(120);
});
