import { readdirSync, readFileSync } from "node:fs";
import { mean } from "@breakline/core-stats";
import { covering } from "@breakline/evaluate";
import { readRealData, realDataPath } from "@breakline/reference";
import { expect, it } from "vitest";
import { clasp, repeatsShape } from "../src/index.js";

const labels = JSON.parse(readFileSync(realDataPath("tssb/labels.json"), "utf8"));
const benchmark = Object.entries(labels).map(([name, { construction }]) => ({
  values: Float64Array.from(readRealData(`tssb/${name}.csv`).value),
  truth: construction,
}));

it.each([
  ["unknown", 0.86, () => ({})],
  ["given", 0.92, (truth) => ({ changes: truth.length })],
])("clasp covers the segmentation benchmark with the count %s", (_, least, optionsFor) => {
  const scores = benchmark.map(({ values, truth }) =>
    covering(truth, clasp(values, optionsFor(truth)).changePoints, values.length),
  );
  expect(mean(scores)).toBeGreaterThan(least);
});

it("most of that benchmark repeats a shape, and no Turing series does", () => {
  expect(benchmark.filter(({ values }) => repeatsShape(values)).length).toBeGreaterThan(40);
  const files = readdirSync(realDataPath("tcpd")).filter((name) => name.endsWith(".csv"));
  const lastColumn = (file) => Object.values(readRealData(`tcpd/${file}`)).at(-1);
  expect(files.filter((file) => repeatsShape(Float64Array.from(lastColumn(file))))).toEqual([]);
});
