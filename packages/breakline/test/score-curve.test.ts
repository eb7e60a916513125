import { expect, test } from "vitest";
import { detect, scoreCurve } from "../src/index.js";

const levels = Array.from(
  { length: 90 },
  (_, row) => [0, 6, 2][Math.floor(row / 30)] + Math.sin(row * row),
);

test("the score curve peaks at the changes with their scores, on the user's rows", () => {
  const data = levels.with(5, null);
  const detection = detect(data, { cost: "mean" });
  const [{ values, rows }] = scoreCurve(data, detection).lines;
  expect(detection.changePoints).toEqual([30, 60]);
  for (const { index, score } of detection.changes) {
    const at = rows.indexOf(index);
    expect(values[at]).toBeCloseTo(score, 6);
    expect(Math.max(...values.slice(at - 14, at + 14))).toBe(values[at]);
  }
});

test("with no change, it stays under the penalty", () => {
  const data = levels.slice(0, 30);
  const { lines, threshold } = scoreCurve(data, detect(data, { cost: "mean" }));
  expect(Math.max(...lines[0].values.slice(1))).toBeLessThan(threshold);
});
