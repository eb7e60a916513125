import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { basadCp, nose, sbpcpm, soloCp, tvHmm } from "../src/index.js";

const near = (points, row, margin) => points.some((point) => Math.abs(point - row) <= margin);

it.each([soloCp, basadCp, tvHmm, nose, sbpcpm])(
  "$id finds the Nile's one change, in 1899",
  (detect) => {
    expect(detect(readRealData("tcpd/nile.csv")).changes).toMatchObject([{ time: "1899" }]);
  },
);

it("nose finds the thesis's thirteen changes in the 37th patient's copy numbers", () => {
  const { changePoints } = nose(readRealData("acgh/acgh.csv").individual_48, { maxChanges: 55 });
  const published = [73, 123, 263, 342, 524, 583, 657, 745, 1724, 1906, 1965, 2041, 2143];
  expect(published.filter((row) => !near(changePoints, row, 10))).toEqual([]);
});

it("tv-hmm finds the change near row 1540 of the well log", () => {
  expect(near(tvHmm(readRealData("well_log/well_log.csv")).changePoints, 1540, 15)).toBe(true);
});
