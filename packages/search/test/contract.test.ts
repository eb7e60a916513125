import { biweight, l1, meanVariance } from "@breakline/costs";
import { detectorChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import { detectors, mid, optimal } from "../src/index.js";

const bend = (random, changed, row) => random.normal() + (changed ? row - 82 : 0);
const wide = (random, changed) =>
  Array.from({ length: 6 }, () => random.normal() + (changed ? 2 : 0));

describe.each([
  ...detectors.map((detector) => [
    detector.id,
    detector,
    detector.id === "cpop" ? { draw: bend } : {},
  ]),
  ["optimal with biweight", optimal, { options: { cost: biweight() } }],
  ["optimal with l1", optimal, { options: { cost: l1() } }],
  ["optimal with mean-variance", optimal, { options: { cost: meanVariance() } }],
  ["mid for slopes", mid, { options: { model: "slope", refine: true }, draw: bend }],
  ["mid on many columns", mid, { draw: wide }],
])("%s", (_, detector, settings) => {
  for (const { name, run } of detectorChecks(detector, settings)) it(name, run);
});
