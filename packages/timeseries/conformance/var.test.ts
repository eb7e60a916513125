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

it("var-tbss finds the switches between open and closed eyes within eight seconds", () => {
  const { changePoints } = varTbss(readRealData("eeg/eeg.csv"));
  // The file has 16 rows a second, and the record 256.
  for (const sample of [16_280, 32_600, 48_920]) {
    expect(Math.min(...changePoints.map((row) => Math.abs(row - sample / 16)))).toBeLessThanOrEqual(
      8 * 16,
    );
  }
});
