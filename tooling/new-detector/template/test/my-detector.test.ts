import { detectorChecks } from "@breakline/detector-kit";
import { expect, it } from "vitest";
import { myDetector } from "../src/index.js";

for (const { name, run } of detectorChecks(myDetector)) it(name, run);

it("scores a step by the squared error that it saves, over the noise variance", () => {
  const { changes } = myDetector([0, 0, 0, 0, 0, 6, 6, 6, 6, 6]);
  const [saved, noiseVariance] = [10 * 3 ** 2, 6 ** 2 / (2 * 9)];
  expect(changes[0].index).toBe(5);
  expect(changes[0].score).toBeCloseTo(saved / noiseVariance);
});
