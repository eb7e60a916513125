import fc from "fast-check";
import { expect, test } from "vitest";
import { damage, edits, outcomeOf, SAMPLES } from "./damage.js";

test("a damaged file of any format gives a whole Series or a coded error", async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.nat(SAMPLES.length - 1),
    edits,
    fc.nat(),
    fc.boolean(),
    async (sample, list, part, isStream) =>
      void outcomes.add(await outcomeOf(damage(SAMPLES[sample].bytes, list, part), isStream)),
  );
  await fc.assert(property, { seed: 1, numRuns: 500, unbiased: true });
  expect([...outcomes]).toEqual(expect.arrayContaining(["read", "invalid-input"]));
});
