import { detectorChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import { bayesWatch, dynamicGgm, netcp, vbTvgm } from "../src/index.js";

function linked(random, changed) {
  const [a, b, c] = random.normals(3);
  return [a, changed ? 0.95 * a + 0.3 * b : b, c];
}
const stepping = (random, changed) => [random.normal() + 4 * changed, random.normal()];

describe.each([
  ["dynamic-ggm", dynamicGgm, { draw: linked, margin: 8, options: { sweeps: 100 } }],
  ["vb-tvgm", vbTvgm, { draw: linked, rows: 400, margin: 15 }],
  ["netcp", netcp, { draw: stepping, rows: 100, options: { sweeps: 60, chains: 2 } }],
  // By default it rightly reports the suite's run of empty rows as two changes.
  [
    "bayes-watch",
    bayesWatch,
    { draw: stepping, rows: 60, options: { sweeps: 30, missingness: false } },
  ],
])("%s", (_, detector, settings) => {
  it.each(detectorChecks(detector, settings))("$name", ({ run }) => run());
});
