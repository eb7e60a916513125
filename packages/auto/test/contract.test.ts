import { detectorChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import { auto } from "../src/index.js";

const designs = {
  "a step": {},
  "a step on a trend": { draw: (random, changed, row) => row / 5 + 6 * changed + random.normal() },
  "a step on a cycle": {
    draw: (random, changed, row) => 5 * Math.sin(row / 2) + 4 * changed + random.normal(),
  },
  "a change in spread": { draw: (random, changed) => (changed ? 12 : 1) * random.normal() },
  counts: { draw: (random, changed) => random.poisson(changed ? 9 : 0.5), invariantTo: [] },
  "several columns": {
    draw: (random, changed) => [0, 3, 0, 2].map((step) => step * changed + random.normal()),
  },
};

describe.each(Object.entries(designs))("auto on %s", (_, settings) => {
  for (const { name, run } of detectorChecks(auto, settings)) it(name, run);
});
