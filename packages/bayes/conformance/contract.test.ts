import { detectorChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import { basadCp, nose, prisca, sbpcpm, soloCp, tvHmm, tvHmmMmd } from "../src/index.js";

const spread = (random, changed) => random.normal() * (changed ? 8 : 1);
const counts = (random, changed) => random.poisson(changed ? 12 : 2);
const flips = (random, changed, _, previous) =>
  (changed ? -0.8 : 0.8) * (previous?.[0] ?? 0) + random.normal();
function slope(random, changed) {
  const x = 1 + random.uniform();
  return [(changed ? 3 : -1) * x + random.normal(), x];
}
const wide = (random, changed) => Array.from({ length: 3 }, () => random.normal() + 3 * changed);
const brief = { sweeps: 300 };
const unitsOnly = { invariantTo: ["units"], margin: 8 };

describe.each([
  ["solo-cp", soloCp, {}],
  ["basad-cp", basadCp, { options: brief }],
  ["basad-cp with Student noise", basadCp, { options: { sweeps: 100, family: "student" } }],
  ["prisca", prisca, { draw: spread }],
  ["prisca with lags", prisca, { draw: spread, options: { order: 1 } }],
  ["tv-hmm", tvHmm, {}],
  ["tv-hmm on subsets", tvHmm, { draw: wide, options: { batchSize: 60, maxIterations: 5 } }],
  ["tv-hmm-mmd", tvHmmMmd, { options: { maxIterations: 4 } }],
  ["nose", nose, { options: brief }],
  [
    "nose for counts",
    nose,
    { draw: counts, invariantTo: [], options: { ...brief, family: "poisson" } },
  ],
  ["nose for scale", nose, { draw: spread, options: { ...brief, family: "scale" } }],
  ["nose for lags", nose, { draw: flips, ...unitsOnly, options: { ...brief, family: "ar" } }],
  ["nose for slopes", nose, { draw: slope, response: true, ...unitsOnly, options: brief }],
  ["sbpcpm", sbpcpm, { options: { sweeps: 150 } }],
  [
    "sbpcpm for lags",
    sbpcpm,
    { draw: flips, ...unitsOnly, options: { sweeps: 150, family: "ar" } },
  ],
])("%s", (_, detector, settings) => {
  for (const { name, run } of detectorChecks(detector, settings)) it(name, run);
});
