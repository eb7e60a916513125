import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { detect } from "../src/index.js";

const shocks = createRandom(1).normals(200);
const stepped = shocks.map((shock, row) => shock + (row < 100 ? 0 : 3));
const sluggish = shocks.slice();
for (let row = 1; row < 200; row++) sluggish[row] += 0.85 * sluggish[row - 1];

const codes = (data, options) => detect(data, options).warnings.map(({ code }) => code);

describe.each([
  ["solo-cp"],
  ["basad-cp", { sweeps: 100 }],
  ["tv-hmm"],
  ["tv-hmm-mmd"],
  ["nose", { sweeps: 100 }],
  ["sbpcpm", { sweeps: 100 }],
  ["e-divisive"],
  ["e-agglo"],
  ["cp3o"],
  ["changeforest"],
  ["mid"],
])("%s takes rows as independent", (method, options = {}) => {
  it("and warns when they are not", () => {
    expect(codes(sluggish, { method, ...options })).toContain("residual-autocorrelation");
  });

  it("and does not mistake a step for that", () => {
    expect(codes(stepped, { method, ...options })).not.toContain("residual-autocorrelation");
  });
});

it.each(["prisca", "depth-rank"])("%s warns of correlated rows, and not of noise", (method) => {
  expect(codes(sluggish, { method })).toContain("residual-autocorrelation");
  expect(codes(shocks, { method })).toEqual([]);
});

const replacing = [
  { method: "solo-cp" },
  { method: "tbfl" },
  ...["basad-cp", "sbpcpm", "nose"].map((method) => ({ method, sweeps: 200 })),
];

it.each([2 ** 32 - 1, 9.97e36])("a failure code of %d does not hide a step in silence", (code) => {
  const data = stepped.map((value) => value / 100).with(40, code);
  for (const options of [{}, { cost: "biweight" }, { cost: "l1" }]) {
    const { changePoints } = detect(stepped, options);
    expect(changePoints).toHaveLength(1);
    expect(detect(data, options).changePoints).toEqual(changePoints);
  }
  for (const options of replacing) {
    const { changePoints, warnings } = detect(data, options);
    expect(changePoints.map((index) => Math.abs(index - 100) <= 1)).toEqual([true]);
    expect(warnings.map((warning) => warning.code)).toContain("residual-outliers");
  }
  expect(codes(data, { method: "solo-cp", preset: "paper" })).toContain("heavy-tails");
});
