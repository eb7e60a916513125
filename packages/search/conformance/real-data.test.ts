import { l1, laplaceNoise, mean } from "@breakline/costs";
import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { capa, cpop, mid, optimal } from "../src/index.js";

const wellLog = readRealData("well_log/well_log.csv");

it("the Nile changes once, in 1899", () => {
  expect(optimal(readRealData("tcpd/nile.csv")).changes).toMatchObject([
    { index: 28, time: "1899" },
  ]);
});

it("the well log has 65 changes in mean under MBIC", () => {
  const { changePoints, objective, details } = optimal(wellLog, { cost: mean(), penalty: "mbic" });
  expect(details.estimates.noise[0] ** 2).toBeCloseTo(5728547.488, 2);
  expect(changePoints).toHaveLength(65);
  expect(changePoints.slice(0, 8)).toEqual([6, 8, 19, 65, 66, 355, 358, 445]);
  expect(objective / 2).toBeCloseTo(2591.1908, 3);
});

it("the well log has the changes in median that fastcpd finds", () => {
  expect(Math.round(laplaceNoise(Float64Array.from(wellLog.value)) ** 2)).toBe(5803645);
  expect(optimal(wellLog, { cost: l1(), penalty: "bic", trim: 0.002 }).changePoints).toEqual([
    19, 577, 1034, 1070, 1216, 1361, 1428, 1526, 1685, 1866, 2047, 2409, 2469, 2531, 2591, 2775,
    3744, 3855, 3945, 3963,
  ]);
});

it("cpop and mid bend global temperature where R's segmented does, with no larger error", () => {
  const data = readRealData("textbook/global-temp.csv");
  const { details } = cpop(data, { changes: 3 });
  expect(details.squaredError).toBeLessThan(1.4925);
  for (const rows of [
    details.bends.map(({ row }) => row),
    mid(data, { model: "slope" }).changePoints,
  ]) {
    expect(rows.map((row) => data.year[row])).toEqual(
      [1918, 1941, 1971].map((year) => expect.closeTo(year, -0.7)),
    );
  }
});

it("capa finds the amplified stretches of a chromosome", () => {
  const { changePoints } = capa(readRealData("textbook/lai2005fig4.csv"));
  expect(changePoints).toEqual(expect.arrayContaining([81, 85, 89, 96, 123, 133]));
});
