import { changeSize } from "@breakline/core/internal";
import { expect, it } from "vitest";
import { changeSentence, confidenceOf } from "../src/text/sentences.js";

const setting = { slopePer: "month", isMonthly: true, percentOf: () => "" };
const tell = (time, ...sizes) =>
  changeSentence(
    { index: 36, time },
    sizes.map((size) => changeSize(...size)),
    setting,
  );

it.each([
  [["slope", -63.2, 66.4], "stopped falling (-63 a month) and began to rise (+66 a month)"],
  [["slope", 0, -5], "began to fall (-5 a month)"],
  [["slope", 5, 0], "stopped rising (+5 a month) and held steady"],
  [["slope", 5, 2], "began to rise more slowly (from +5 to +2 a month)"],
  [["mean", 100, 115.04], "rose from 100 to 115"],
  [["sd", 8, 2], "became steadier (from ±8 to ±2)"],
  [["amplitude", 3, 6], "began to swing more over its cycle (from ±3 to ±6)"],
  [["phase", 0, -2], "began to peak 2 rows earlier in its cycle"],
])("a change in %j is told in plain words", (size, words) => {
  expect(tell("2009-01", ["jobs", ...size])).toBe(`In Jan 2009 jobs ${words}.`);
});

it("a sentence names a year, a label or a row, and counts the columns that it leaves out", () => {
  const step = (name) => [name, "mean", 2, 1];
  expect(tell("1899", step("flow"))).toBe("In 1899 flow fell from 2 to 1.");
  expect(tell("a1b2c3", step("ms"))).toMatch(/^At a1b2c3 ms/);
  expect(tell(undefined, ...[..."abcde"].map(step))).toMatch(
    /^At row 36 a fell.*; and 2 more columns changed\.$/,
  );
});

it("after a step, a sentence gives only the new slope", () => {
  expect(tell("1899", ["flow", "mean", 9, 2], ["flow", "slope", -1, 3])).toBe(
    "In 1899 flow fell from 9 to 2, and then rose gradually (+3 a month).",
  );
});

it("how sure is said in words, and never claims more than the p-value", () => {
  expect([1e-9, 0.03, 0.2].map((pValue) => confidenceOf({ index: 1, pValue }))).toEqual([
    "almost certain",
    "very likely",
    "tentative: it could be chance",
  ]);
  expect(confidenceOf({ index: 1, score: 12 })).toBe("");
});
