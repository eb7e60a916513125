import { createRandom, normalQuantile } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { slopeClustering } from "../src/index.js";
import { openDensity } from "../src/slope-clustering/density.js";
import { descendSlope, slopeOf } from "../src/slope-clustering/flow.js";

function bumps(count, centres, sd = 1) {
  const random = createRandom(1);
  return Array.from({ length: count }, (_, i) =>
    centres[i % centres.length].map((at) => at + sd * random.normal()),
  );
}
const evenNormal = (count) =>
  Array.from({ length: count }, (_, i) => normalQuantile((i + 0.5) / count));
const twoBumps = bumps(200, [
  [0, 0],
  [3, 3],
]);
const ofType = (found, type) => found.clusters.filter((cluster) => cluster.type === type);
const gap = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
const agreement = (a, b) => a.filter((label, i) => label === b[i]).length / a.length;

describe("the density", () => {
  const points = bumps(41, [[0, 0, 0]])
    .sort((a, b) => a[0] - b[0])
    .map((row) => Float64Array.from(row));
  const mass = (at) => points.reduce((sum, point) => sum + Math.exp(-(gap(point, at) ** 2) / 2), 0);
  const derivative = (f, j) => (at) =>
    (f(at.with(j, at[j] + 1e-4)) - f(at.with(j, at[j] - 1e-4))) / 2e-4;

  it("has the gradient and Hessian of finite differences", () => {
    const density = openDensity(points);
    const at = Float64Array.of(0.3, -0.7, 1.1);
    const found = density.measure(at);
    expect(found.mass).toBeCloseTo(mass(at), 6);
    found.gradient.forEach((value, j) => expect(value).toBeCloseTo(derivative(mass, j)(at), 5));
    density.hessian().data.forEach((value, k) => {
      expect(value).toBeCloseTo(derivative(derivative(mass, k % 3), Math.floor(k / 3))(at), 4);
    });
  });

  it("loses slope at every step", () => {
    const slopes = [...descendSlope(openDensity(points), Float64Array.of(0.5, 0.5, -0.4))].map(
      slopeOf,
    );
    expect(slopes.length).toBeGreaterThan(3);
    expect(slopes.every((slope, i) => i === 0 || slope < slopes[i - 1])).toBe(true);
  });
});

describe("slopeClustering", () => {
  it("labels rows as a flow of tiny steps does", () => {
    const found = slopeClustering(twoBumps, { standardise: false, exact: true });
    const points = twoBumps.map((row) =>
      Float64Array.from(row, (value) => value / found.bandwidth),
    );
    const density = openDensity(points.toSorted((a, b) => a[0] - b[0]));
    const labels = points.map((start) => {
      let at = start;
      for (let step = 0; step < 300; step++) {
        const { mass, gradient } = density.measure(at);
        if (mass < 1) break;
        const [x, y] = density.hessianTimes(gradient);
        const factor = 0.02 / Math.hypot(x, y);
        at = Float64Array.of(at[0] - factor * x, at[1] - factor * y);
      }
      const end = at.map((value) => value * found.bandwidth);
      return found.clusters.findIndex(({ centre }) => !centre || gap(centre, end) < 0.2);
    });
    expect(agreement(labels, found.labels)).toBeGreaterThanOrEqual(0.98);
    expect(
      agreement(labels, slopeClustering(twoBumps, { standardise: false }).labels),
    ).toBeGreaterThan(0.95);
  });

  it("gives one bump a core as wide as its smoothed sd", () => {
    const values = evenNormal(600);
    const { labels, bandwidth } = slopeClustering(values, { standardise: false, exact: true });
    expect(Math.max(...values.filter((_, i) => labels[i] === 0))).toBeCloseTo(
      Math.hypot(1, bandwidth),
      1,
    );
  });

  it("finds a hollow between two bumps on a line", () => {
    const found = slopeClustering(evenNormal(200).flatMap((value) => [value - 3, value + 3]));
    expect(found.clusters.map(({ type }) => type)).toEqual([
      "robust",
      "robust",
      "outlier",
      "outlier",
    ]);
    expect(found.clusters[2].centre[0]).toBeCloseTo(0, 1);
    expect(found.clusters[3].centre).toBeNull();
  });

  it("has the modes of mean shift, joined by a boundary", () => {
    const found = slopeClustering(twoBumps);
    const shifted = slopeClustering(twoBumps, { flow: "mean-shift" });
    expect(shifted.clusters.map(({ type }) => type)).toEqual(["robust", "robust"]);
    for (const { centre } of shifted.clusters) {
      expect(
        Math.min(...ofType(found, "robust").map((mode) => gap(mode.centre, centre))),
      ).toBeLessThan(0.02);
    }
    expect(found.edges.toSorted()).toEqual([
      [0, 2],
      [1, 2],
    ]);
  });

  it("finds the ten regions of four bumps, and keeps their distances in the plane", () => {
    const rows = bumps(
      800,
      [
        [0, 0],
        [0.5, 0],
        [0, 0.5],
        [0.5, 0.5],
      ],
      0.1,
    );
    const found = slopeClustering(rows, { preset: "paper" });
    expect(["robust", "boundary", "outlier"].map((type) => ofType(found, type).length)).toEqual([
      4, 4, 2,
    ]);
    const [a, b] = found.clusters;
    expect(gap(a.position, b.position) * found.bandwidth).toBeCloseTo(gap(a.centre, b.centre), 9);
  });

  it("is unchanged by units and by the order of the rows", () => {
    const { labels } = slopeClustering(twoBumps);
    expect(
      slopeClustering(twoBumps.map(([x, y]) => [1e300 * x, 1e-300 * (y + 50)])).labels,
    ).toEqual(labels);
    expect(slopeClustering(twoBumps.toReversed()).labels.toReversed()).toEqual(labels);
  });

  it("labels the other rows from a few starts", () => {
    const { labels } = slopeClustering(twoBumps, { starts: 100 });
    expect(agreement(labels, slopeClustering(twoBumps).labels)).toBeGreaterThan(0.85);
    const found = slopeClustering(twoBumps, { starts: 100, assign: "destination" });
    expect(found.clusters.every(({ centre }) => centre)).toBe(true);
  });

  it("projects many columns, and gives centres in all of them", () => {
    const found = slopeClustering(bumps(200, [Array(8).fill(0), Array(8).fill(10)]));
    expect(found.warnings.map(({ code }) => code)).toContain("projected");
    const centres = ofType(found, "robust")
      .map(({ centre }) => centre)
      .sort((a, b) => a[0] - b[0]);
    expect(gap(centres[0], Array(8).fill(0))).toBeLessThan(2);
    expect(gap(centres.at(-1), Array(8).fill(10))).toBeLessThan(2);
  });

  it("copes with identical rows, gaps and groups, and refuses no rows", () => {
    const found = slopeClustering([4, 4, null, 4], { groups: ["a", "b", "b", "b"] });
    expect(found.clusters).toMatchObject([{ type: "robust", size: 3, centre: [4] }]);
    expect(found.labels).toEqual([0, 0, null, 0]);
    expect(found.composition).toEqual({ groups: ["a", "b"], counts: [[1, 2]] });
    expect(() => slopeClustering([])).toThrow(/no rows/);
    expect(() => slopeClustering([1, 2], { groups: [1] })).toThrow(/2 labels/);
  });
});
