import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { dynamicGgm, vbTvgm } from "../src/index.js";

it.each([
  ["vb-tvgm", vbTvgm, { variant: "fast" }],
  ["dynamic-ggm", dynamicGgm, { sweeps: 60 }],
])("%s takes normal scores of heavy-tailed rows, and of no others", (_, detector, options) => {
  const random = createRandom(1);
  const draw = (value) => Array.from({ length: 400 }, () => Array.from({ length: 6 }, value));
  const heavy = draw(() => random.studentT(2));
  expect(detector(heavy, options)).toMatchObject({ changes: [], options: { normalScores: true } });
  const published = detector(heavy, { ...options, preset: "paper" });
  expect(published.warnings.map(({ code }) => code)).toContain("heavy-tails");
  expect(
    detector(
      draw(() => random.normal()),
      options,
    ).options.normalScores,
  ).toBe(false);
});
