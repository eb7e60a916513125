import { createRandom } from "@breakline/core-stats";
import { adjustedRandIndex } from "@breakline/evaluate";
import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { changeforest, eDivisive } from "../src/index.js";

it("e-divisive finds about the published 97 changes in the aCGH data", () => {
  const { changes } = eDivisive(readRealData("acgh/acgh.csv"), { preset: "paper", minSize: 10 });
  expect(Math.abs(changes.length - 97)).toBeLessThanOrEqual(3);
});

it.each(["iris/iris.csv", "breast_cancer/breast_cancer.csv"])(
  "changeforest finds the classes of %s",
  (file) => {
    const { class: labels, ...inputs } = readRealData(file);
    const rows = labels.map((_, row) => Object.values(inputs).map((values) => values[row]));
    const random = createRandom(1);
    let total = 0;
    for (let seed = 0; seed < 40; seed++) {
      const parts = random
        .shuffle([...new Set(labels)])
        .map((label) => random.shuffle(rows.filter((_, row) => labels[row] === label)));
      const truth = parts.slice(1).map((_, k) => parts.slice(0, k + 1).flat().length);
      total += adjustedRandIndex(
        truth,
        changeforest(parts.flat(), { seed }).changePoints,
        rows.length,
      );
    }
    // The paper has 0.98 for both, and the mean of 40 runs has a standard error of about 0.01.
    expect(total / 40).toBeGreaterThan(0.95);
  },
);
