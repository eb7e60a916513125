import { referenceCase } from "@breakline/reference";
import { expect, it } from "vitest";
import { eDivisive } from "../src/index.js";
import { bestByBruteForce, distance, drawRows, expectNear, range } from "./oracles.js";

const order = ({ details }) => details.accepted.map(({ index }) => index);

it("finds ecp's changes in ecp's order, for a fixed count", () => {
  const { data, expected, extra } = referenceCase("ecp-edivisive-fixed-k");
  const detection = eDivisive(data, { changes: 5, minSize: 20, standardise: false });
  expect(detection.changePoints).toEqual(expected);
  expect(order(detection)).toEqual(extra.orderFound);
});

it("stops at the candidate that ecp rejects", () => {
  const { data, extra } = referenceCase("ecp-edivisive");
  const detection = eDivisive(data, { standardise: false });
  expect(order(detection)).toEqual(extra.orderFound);
  expect(detection.details.rejected.index).toBe(extra.rejectedCandidate);
  expect(detection.details.rejected.pValue).toBeGreaterThan(0.05);
});

it("is unmoved by rotation, and takes a distance matrix for the rows", () => {
  const rows = drawRows(120, 2, [0, 2, 0]);
  const run = (data, options) => eDivisive(data, { standardise: false, ...options }).changes;
  const expected = run(rows);
  const rotated = run(rows.map(([x, y]) => [0.6 * x - 0.8 * y + 7, 0.8 * x + 0.6 * y]));
  const matrix = rows.map((x) => rows.map((y) => distance(x, y)));
  expect(expected).toHaveLength(2);
  for (const changes of [rotated, run(matrix, { distanceMatrix: true })]) {
    expect(changes).toMatchObject(
      expected.map(({ index, score, pValue }) => ({ index, score: expect.closeTo(score), pValue })),
    );
  }
});

it("says what is wrong with a distance matrix", () => {
  expect(() => eDivisive(drawRows(20, 3), { distanceMatrix: true })).toThrow(/square/);
  expect(() => eDivisive(drawRows(20, 20), { distanceMatrix: true })).toThrow(/symmetric/);
});

it("compares whole sides when there is at most one change", () => {
  const rows = drawRows(40, 1, [0, 3, 6]);
  const { changes } = eDivisive(rows, { atMostOne: true, standardise: false });
  const { index, statistic } = bestByBruteForce(rows, 5, false);
  expect(changes).toMatchObject([{ index, score: expect.closeTo(statistic, 9) }]);
});

it("reports a cap that was reached", () => {
  const detection = eDivisive(drawRows(150, 1, [0, 4, 0]), { maxChanges: 1 });
  expect(detection.changePoints).toHaveLength(1);
  expect(detection.warnings).toMatchObject([{ code: "max-changes" }]);
});

it("rejects about 5% of series with no change", () => {
  const alarms = range(0, 400).filter(
    (seed) => eDivisive(drawRows(40, 2, [0], seed), { seed }).changes.length > 0,
  );
  // Three standard errors on each side of 20.
  expect(Math.abs(alarms.length - 20)).toBeLessThanOrEqual(13);
});

it("approximates a long series, and says so", () => {
  const detection = eDivisive(drawRows(9000, 2, [0, 1, 0]));
  expectNear(detection.changePoints, [3000, 6000], 10);
  expect(detection.warnings).toMatchObject([{ code: "approximate" }]);
  expect(detection.details.accepted[0]).toMatchObject({ pValue: 1 / 21, pValueIsBound: true });
});
