import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { varLowrankFixed, varLowrankRolling, varTbss } from "../src/index.js";

it.each([varLowrankFixed, varLowrankRolling])(
  "$id changes in the crisis of 2008, as Bai found",
  (detector) => {
    const { changePoints } = detector(readRealData("weekly_stocks/weekly_stocks.csv"));
    // His changes of February and August 2008, in weeks from the start of 2001.
    for (const week of [371, 399]) {
      expect(Math.min(...changePoints.map((row) => Math.abs(row - week)))).toBeLessThanOrEqual(13);
    }
  },
);

/** In seconds. The file has 16 rows a second, and the record 256. */
function furthestFromSwitch(changePoints) {
  const distances = [16_280, 32_600, 48_920].map((sample) =>
    Math.min(...changePoints.map((row) => Math.abs(row - sample / 16))),
  );
  return Math.max(...distances) / 16;
}

it("var-tbss at order 1 finds the switches between open and closed eyes within eight seconds", () => {
  const { changePoints } = varTbss(readRealData("eeg/eeg.csv"), { order: 1 });
  expect(furthestFromSwitch(changePoints)).toBeLessThanOrEqual(8);
});

it("at the order that it chooses, it finds them within nine seconds, and little else", () => {
  const { changePoints } = varTbss(readRealData("eeg/eeg.csv"));
  expect(furthestFromSwitch(changePoints)).toBeLessThanOrEqual(9);
  expect(changePoints.length).toBeLessThanOrEqual(5);
});
