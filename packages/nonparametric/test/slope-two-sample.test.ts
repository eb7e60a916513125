import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { slopeSegmentTests, slopeTwoSample } from "../src/index.js";
import { exactScore, logExactTail, wilsonInterval } from "../src/slope-two-sample/counts.js";
import { openScan } from "../src/slope-two-sample/scan.js";

/** Rows around (0, 0), of which a share lie around (5, 5) instead. */
function sample(random, count, share) {
  return Array.from({ length: count }, () => {
    const shift = random.uniform() < share ? 5 : 0;
    return [shift + random.normal(), shift + random.normal()];
  });
}

describe("the counts", () => {
  it.each([
    [6, 4],
    [5, 9],
    [3, 3],
  ])("of %i rows in a region of %i have the tails of enumeration", (first, size) => {
    const ones = (bits) => bits.toString(2).replaceAll("0", "").length;
    const ways = new Array(size + 1).fill(0);
    for (let bits = 0; bits < 2 ** 12; bits++)
      if (ones(bits) === first) ways[ones(bits % 2 ** size)]++;
    const total = (list) => list.reduce((sum, each) => sum + each, 0);
    ways.forEach((own, count) => {
      if (own === 0) return;
      const tail = total(ways.filter((each) => each <= own)) / total(ways);
      expect(Math.exp(logExactTail(count, { rows: 12, first, size }))).toBeCloseTo(tail, 12);
    });
  });

  it("give a score whose square is (n − 1) / n times Pearson's", () => {
    const pearson = (100 * (25 * 40 - 15 * 20) ** 2) / (40 * 60 * 45 * 55);
    expect(exactScore(25, { rows: 100, first: 40, size: 45 }) ** 2).toBeCloseTo(0.99 * pearson, 10);
  });

  it("give an interval at whose ends the score test is on the edge", () => {
    for (const end of wilsonInterval(7, 20, 0.05)) {
      expect(Math.abs(0.35 - end) / Math.sqrt((end * (1 - end)) / 20)).toBeCloseTo(1.959964, 5);
    }
  });

  it("are scanned as by a double loop", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 50; trial++) {
      const cells = Int32Array.from({ length: 40 }, () => random.integer(4));
      const count = (cell, end) => cells.subarray(0, end).filter((each) => each === cell).length;
      const sizes = [0, 1, 2].map((cell) => count(cell, 40));
      const at = (first) =>
        Math.max(
          ...sizes.map((size, cell) =>
            Math.abs(exactScore(count(cell, first), { rows: 40, first, size })),
          ),
        );
      const { score, split } = openScan({ rows: 40, cells, sizes, range: [5, 33], seed: 1 })();
      expect(score).toBeCloseTo(Math.max(...Array.from({ length: 29 }, (_, i) => at(5 + i))), 10);
      expect(at(split)).toBeCloseTo(score, 10);
    }
  });
});

describe("slopeTwoSample", () => {
  const random = createRandom(1);
  const [before, after] = [sample(random, 150, 0.05), sample(random, 200, 0.4)];

  it("finds where mass appeared, and is mirrored by swapping the samples", () => {
    const found = slopeTwoSample(before, after, { blockSize: 1 });
    const gained = found.regions.find(({ z }) => z < 0);
    expect(gained.centre.map(Math.round)).toEqual([5, 5]);
    expect(gained.adjustedPValue).toBeLessThan(1e-6);
    const swapped = slopeTwoSample(after, before, { blockSize: 1 });
    swapped.regions.forEach(({ z }, k) => expect(z).toBeCloseTo(-found.regions[k].z, 9));
    expect(swapped.pValue / found.pValue).toBeCloseTo(1, 6);
  });

  it("follows the paper on request", () => {
    const { regions, pValue } = slopeTwoSample(before, after, { preset: "paper" });
    const [{ share, counts, z, logPValue }] = regions;
    expect(regions.map(({ type }) => type)).not.toContain("outlier");
    expect(z).toBeCloseTo((share - 3 / 7) / Math.sqrt(12 / 49 / (counts[0] + counts[1])), 9);
    expect(Math.log(pValue)).toBeCloseTo(logPValue + Math.log(regions.length), 9);
  });

  it("scans where the changes come from a detector, in the user's rows", () => {
    const rows = [[null, 0], ...before, ...sample(random, 100, 0.95), ...before];
    const { changes } = slopeSegmentTests(rows, { changePoints: [140, 251] });
    expect(Math.abs(changes[0].scan.split - 151)).toBeLessThan(8);
    expect(changes.map(({ rows, pValue }) => [rows, pValue])).toEqual([
      [[139, 111], 0.001],
      [[111, 150], 0.001],
    ]);
    expect(slopeSegmentTests(rows, [151]).changes[0].scan).toBeUndefined();
  });

  it("shuffles blocks where rows stay in their region", () => {
    const rows = Array.from({ length: 20 }, (_, run) => sample(random, 20, run % 2)).flat();
    expect(slopeTwoSample(rows.slice(0, 180), rows.slice(180)).blockSize).toBeGreaterThan(20);
  });

  it("says why it cannot test", () => {
    expect(slopeTwoSample([1, 1], [1, 1])).toMatchObject({ pValue: 1 });
    expect(slopeTwoSample([1, 2], [3, 4]).warnings[0].code).toBe("one-region");
    expect(() => slopeTwoSample([1], [1, 2])).toThrow(/first sample is too short/);
    expect(() => slopeTwoSample(before, [1, 2])).toThrow(/same columns/);
    expect(() => slopeSegmentTests(before, [90, 20])).toThrow(/rising rows/);
  });
});
