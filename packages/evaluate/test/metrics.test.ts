import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import * as evaluate from "../src/index.js";

const { adjustedRandIndex, covering, hausdorff, precisionRecall, randIndex, score } = evaluate;

const labels = (points, rows) =>
  Array.from({ length: rows }, (_, row) => points.filter((point) => point <= row).length);

function countPairs(truth, found, rows) {
  const [left, right] = [labels(truth, rows), labels(found, rows)];
  const counts = [0, 0, 0, 0];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) counts[2 * +(left[i] === left[j]) + +(right[i] === right[j])]++;
  }
  return counts;
}

function coverRowByRow(truth, found, rows) {
  const [left, right] = [labels(truth, rows), labels(found, rows)];
  const count = (holds) => left.filter((_, row) => holds(row)).length;
  const jaccard = (a, b) =>
    count((row) => left[row] === a && right[row] === b) /
    count((row) => left[row] === a || right[row] === b);
  const best = left.map((a) => Math.max(...right.map((b) => jaccard(a, b))));
  return best.reduce((total, share) => total + share) / rows;
}

describe("segmentation metrics", () => {
  it("agree with counting over rows and pairs", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const rows = 8 + random.integer(20);
      const truth = evaluate.randomChanges(random, rows, 1 + random.integer(4));
      const found = evaluate.randomChanges(random, rows, 1 + random.integer(4));
      const [d, c, b, a] = countPairs(truth, found, rows);
      const adjusted = (2 * (a * d - b * c)) / ((a + b) * (b + d) + (a + c) * (c + d));
      const reach = (from, to) => from.map((x) => Math.min(...to.map((y) => Math.abs(x - y))));
      expect(randIndex(truth, found, rows)).toBeCloseTo((a + d) / (a + b + c + d), 12);
      expect(adjustedRandIndex(truth, found, rows)).toBeCloseTo(adjusted, 12);
      expect(covering(truth, found, rows)).toBeCloseTo(coverRowByRow(truth, found, rows), 12);
      expect(hausdorff(truth, found)).toBe(
        Math.max(...reach(truth, found), ...reach(found, truth)),
      );
    }
  });

  it("do not overflow on a trillion rows", () => {
    expect(randIndex([5e11], [], 1e12)).toBeCloseTo(0.5, 9);
    expect(randIndex([5e11], [5e11 + 1], 1e12)).toBeLessThan(1);
  });

  it("are perfect where there is no change and none is found", () => {
    const { hausdorff: distance, ...shares } = score([], [], 1);
    expect(distance).toBe(0);
    expect(Object.values(shares)).toEqual([1, 1, 1, 1, 1, 1]);
  });

  it("put a missed change as far away as there are rows", () => {
    expect(evaluate.hausdorffSides([10], [], 50)).toEqual({ missed: 50, spurious: 0 });
  });

  it("name a change point that is out of range", () => {
    expect(() => score([10], [10, 50], 50)).toThrow(/found change points include 50/);
    expect(() => score([[1], [2.5]], [], 50)).toThrow(/true change points include 2.5/);
    expect(() => score([1], [], 50, { margin: -1 })).toThrow(/`margin`/);
  });
});

describe("precision and recall", () => {
  it("use each found change once, the nearest first and the earlier on a tie", () => {
    expect(evaluate.matchChanges([10, 11, 40], [12, 8, 46])).toEqual([
      [10, 8],
      [11, 12],
    ]);
    expect(precisionRecall([10, 12], [11])).toMatchObject({ precision: 1, recall: 0.5 });
    expect(precisionRecall([10], [30]).f1).toBe(0);
  });

  it("give the published scores of the Nile series", () => {
    const annotators = [[], [28], [], [28], [28]];
    expect(score(annotators, [27], 100, { countStart: true }).f1).toBe(1);
    expect(covering(annotators, [27], 100)).toBeCloseTo(0.88008, 5);
    expect(score(annotators, [], 100, { countStart: true }).f1).toBeCloseTo(0.82353, 5);
    expect(covering(annotators, [], 100)).toBeCloseTo(0.75808, 5);
  });
});
