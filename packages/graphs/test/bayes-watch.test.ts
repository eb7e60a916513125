import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { bayesWatch } from "../src/index.js";

const random = createRandom(1);
const pick = (texts, weights) => texts[random.categorical(weights)];
const table = Array.from({ length: 900 }, (_, row) => {
  const day = Math.floor(row / 100);
  return {
    date: `2024-03-0${day + 1}`,
    dose: Math.max(0, random.normal()),
    lab: day >= 6 && random.uniform() < 0.5 ? null : random.normal(),
    ward: pick(["east", "west", "north"], day >= 3 ? [1, 1, 6] : [4, 3, 1]),
    pain: pick(["none", "severe", "mild"], [1, 1, 1]),
    id: `patient ${row}`,
  };
});
const brief = { sweeps: 60, columns: ["dose", "lab"] };

it("blames a text column and then a column's gaps, in batches of one date", () => {
  const types = {
    censoredBelow: ["dose=0"],
    ordinal: ["pain"],
    levelOrder: ["none", "mild", "severe"],
  };
  const { changes, details, warnings } = bayesWatch(table, { sweeps: 60, batch: "date", ...types });
  expect(
    changes.map(({ index, time, sizes }) => [index, time, sizes[0].column, sizes[0].parameter]),
  ).toEqual([
    [300, "2024-03-04", "ward", "share of north"],
    [600, "2024-03-07", "lab", "share missing"],
  ]);
  expect(details.columnTypes).toEqual(["censored", "continuous", "nominal", "ordinal", "nominal"]);
  expect(warnings.some(({ message }) => /"id".*occur once/.test(message))).toBe(true);
});

it.each([
  { normalScores: true, censoredBelow: ["dose"] },
  { learnPrior: true },
  { components: 3 },
  { alpha: 0.05 },
])("finds the change in the gaps with %o", (options) =>
  expect(bayesWatch(table, { ...brief, ...options }).changePoints).toEqual([600]),
);

it("leaves out a copied column, which would hide the change", () => {
  const rows = table.map(({ dose }, row) => ({
    dose,
    copy: 2 * dose,
    level: random.normal() + (row >= 600 ? 0.6 : 0),
  }));
  const { changePoints, warnings } = bayesWatch(rows, { sweeps: 20, batchSize: 100 });
  expect([changePoints, warnings[0].code]).toEqual([[600], "collinear-columns"]);
});

it("names what is wrong with its batches and types", () => {
  expect(() => bayesWatch(table, { batch: "ward" })).toThrow(/returns to an earlier batch/);
  expect(() => bayesWatch(table, { ordinal: ["pain"] })).toThrow(/`levelOrder`/);
  expect(() => bayesWatch(table, { ordinal: ["dose"], censoredBelow: ["dose"] })).toThrow(
    /not also censored/,
  );
  expect(() => bayesWatch(table, { censoredAbove: ["dose=high"] })).toThrow(/name=number/);
  expect(bayesWatch(table, { ...brief, batchSize: 900 }).warnings.at(-1).code).toBe("too-short");
});
