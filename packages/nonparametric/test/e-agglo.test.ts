import { hausdorff } from "@breakline/evaluate";
import { referenceCase } from "@breakline/reference";
import { expect, it } from "vitest";
import { eAgglo } from "../src/index.js";
import { drawRows, expectNear, range, statistic, total } from "./oracles.js";

function fitOf(rows, cuts, cyclic) {
  if (cuts.length < (cyclic ? 2 : 1)) return 0;
  const twice = [...rows, ...rows];
  const bounds = cyclic ? [...cuts, cuts[0] + rows.length] : [0, ...cuts, rows.length];
  const blocks = bounds.slice(1).map((end, i) => twice.slice(bounds[i], end));
  if (cyclic) blocks.push(blocks[0]);
  return total(blocks.slice(1).map((block, i) => statistic(blocks[i], block)));
}

it.each([false, true])("merges as trying every merge does, with cyclic %s", (cyclic) => {
  const rows = drawRows(47, 2, [0, 2, 0]);
  const boundaries = [3, 4, 10, 16, 20, 27, 31, 38, 42];
  const { details } = eAgglo(rows, { boundaries, cyclic, preset: "paper" });
  let cuts = cyclic ? [0, ...boundaries] : boundaries;
  expect(details.merges).toHaveLength(9);
  details.merges.forEach((removed, stage) => {
    expect(details.goodnessOfFit[stage]).toBeCloseTo(fitOf(rows, cuts, cyclic), 9);
    const without = (cut) => cuts.filter((other) => other !== cut);
    const best = Math.max(...cuts.map((cut) => fitOf(rows, without(cut), cyclic)));
    cuts = without(removed);
    expect(fitOf(rows, cuts, cyclic)).toBeCloseTo(best, 9);
  });
});

it("gives ecp's answer on a cycle, and one at least as close by default", () => {
  const { data, changePoints, planted } = referenceCase("ecp-eagglo");
  expect(eAgglo(data, { preset: "paper", cyclic: true }).changePoints).toEqual(changePoints);
  expect(hausdorff(planted, eAgglo(data).changePoints)).toBeLessThanOrEqual(
    hausdorff(planted, changePoints),
  );
});

it("reads any count off the merges", () => {
  const rows = drawRows(100, 1, [0, 3]);
  const { changePoints, details } = eAgglo(rows, { changes: 4, refine: false });
  expect(changePoints).toEqual(details.merges.slice(-4).sort((a, b) => a - b));
});

it("takes a penalty as a number or as a function", () => {
  const rows = drawRows(200, 1, [0, 3]);
  const run = (penalty) => eAgglo(rows, { preset: "paper", penalty }).changePoints;
  expect(run(20)).toEqual([100]);
  expect(run((changePoints) => 20 * changePoints.length)).toEqual([100]);
  expect(run(1e6)).toEqual([]);
});

it("takes its blocks from batches, or from boundaries in the user's own rows", () => {
  const value = drawRows(120, 1, [0, 4]).flat();
  const day = range(0, 120).map((row) => Math.floor(row / 12));
  expect(eAgglo({ value, day }, { batch: "day" }).changePoints).toEqual([60]);
  const gappy = value.with(3, NaN).with(4, NaN);
  expect(eAgglo(gappy, { boundaries: [20, 40, 60, 80, 100] }).changePoints).toEqual([60]);
});

it("moves a change to the best of the user's boundaries where merging lost it", () => {
  // The blocks beside row 48 lean towards each other, which draws the merging to them.
  const levels = [0, 0, 0, 0.5, 1.4, 2, 2, 2];
  const values = range(0, 96).map((row) => levels[Math.floor(row / 12)] + 1.5 * Math.sin(row * 2));
  const options = { boundaries: range(1, 8).map((k) => 12 * k), changes: 1 };
  expect(eAgglo(values, { ...options, refine: false }).changePoints).not.toEqual([48]);
  expect(eAgglo(values, options).changePoints).toEqual([48]);
});

it("finds a regime that spans the seam of a cycle", () => {
  const rows = drawRows(215, 1, [4, 0, 0, 0, 4]);
  expectNear(eAgglo(rows, { cyclic: true }).changePoints, [43, 172], 1);
});

it("agrees with the exact method when it approximates", () => {
  const rows = drawRows(2400, 2, [0, 2, 0]);
  const detection = eAgglo(rows, { approximate: true, blockSize: 70 });
  const exact = eAgglo(rows, { blockSize: 70, changes: 2 });
  expectNear(detection.changePoints, exact.changePoints, 2);
  expect(detection.details.approximate).toBe(true);
  expect(detection.details.meanDistance / exact.details.meanDistance).toBeCloseTo(1, 1);
});
