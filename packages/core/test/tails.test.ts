import { expect, it } from "vitest";
import { CONTRACT_VERSION, defineDetector } from "../src/index.js";
import { measureTails } from "../src/internal.js";

/** Seeded normal draws, by Box and Muller over a linear congruential generator. */
function normals(count, seed) {
  let state = seed * 7919 + 13;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  uniform();
  return Array.from(
    { length: count },
    () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
  );
}

function tailWarnings(data, findings = {}, input = {}, options = {}) {
  const detector = defineDetector({
    contractVersion: CONTRACT_VERSION,
    id: "fixed",
    summary: "Gives the findings that it is told to",
    citation: "None",
    input,
    options: {},
    run: () => ({ changes: [], ...findings }),
  });
  return detector(data, options).warnings.filter(({ code }) => code === "heavy-tails");
}

const at = (...rows) => ({ changes: rows.map((index) => ({ index })) });

it("measures the kurtosis, with a score that is standard normal for normal noise", () => {
  expect(measureTails(Float64Array.of(-3, 0, 0, 0, 0, 0, 0, 3)).kurtosis).toBeCloseTo(4);
  const scores = Array.from(
    { length: 1000 },
    (_, seed) => measureTails(Float64Array.from(normals(100, seed))).score,
  );
  expect(Math.abs(scores.reduce((a, b) => a + b) / 1000)).toBeLessThan(0.1);
  expect(scores.reduce((a, b) => a + b * b, 0) / 1000).toBeCloseTo(1, 0.7);
});

it.each([30, -9999, 1e300])("names the user's row of one value of %d", (value) => {
  const data = normals(120, 1).with(5, null).with(40, value);
  expect(tailWarnings(data)[0].message).toMatch(/row 40\b/);
});

it("sees an outlier that was made a segment of its own", () => {
  expect(tailWarnings(normals(120, 1).with(40, 12), at(40, 41))).toHaveLength(1);
});

it("does not take a change in level or spread for a heavy tail", () => {
  const data = normals(300, 2).map((x, row) => (row < 30 ? 20 * x : row < 290 ? x : x + 50));
  expect(tailWarnings(data, at(30, 290))).toEqual([]);
  expect(tailWarnings([...Array(50).fill(0.1), ...Array(9).fill(0.7)], at(50))).toEqual([]);
});

it("judges a regression by its residuals", () => {
  const x = normals(200, 3).map((value) => value ** 3);
  const data = { x, y: normals(200, 4).map((noise, row) => 5 * x[row] + noise) };
  const warningsWith = (slope) =>
    tailWarnings(
      data,
      { parameters: [{ coefficients: [slope] }] },
      { response: "required" },
      { response: "y" },
    );
  expect(warningsWith(5)).toEqual([]);
  expect(warningsWith(0)).toHaveLength(1);
});

it("leaves alone a method that withstands heavy tails", () => {
  const data = normals(120, 1).with(40, 1000);
  expect(tailWarnings(data, {}, { heavyTails: true })).toEqual([]);
  expect(tailWarnings(data, { residuals: [] })).toEqual([]);
});
