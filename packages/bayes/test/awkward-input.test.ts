import { createRandom } from "@breakline/core-stats";
import { checkResultShape } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { basadCp, nose, prisca, sbpcpm, soloCp, tvHmm, tvHmmMmd } from "../src/index.js";
import { range } from "./oracles.js";

const values = Array.from(createRandom(1).normals(80), (y, row) => (row < 40 ? y : 30 + 6 * y));
const spreads = values.map((y, row) => (row < 40 ? y : 3 * (y - 30)));
const brief = { sweeps: 60 };

describe.each([
  [soloCp, {}, values],
  [basadCp, brief, values],
  [prisca, {}, spreads],
  [tvHmm, {}, values],
  [tvHmmMmd, { maxIterations: 3 }, values],
  [nose, brief, values],
  [sbpcpm, brief, values],
])("$id", (detect, options, data) => {
  it.each([1e300, 1e-300])("gives the same answer in units of %d", (unit) => {
    const result = detect(
      data.map((y) => y * unit),
      options,
    );
    checkResultShape(result, 80);
    expect(result.changePoints).toEqual(detect(data, options).changePoints);
    expect(result.changePoints).toContain(40);
  });

  it.runIf(detect !== prisca)("finds a noiseless step", () => {
    expect(
      detect(
        range(80).map((row) => +(row >= 33)),
        options,
      ).changePoints,
    ).toEqual([33]);
  });

  it.runIf(detect !== soloCp)("refuses a million rows, and names a way out", () => {
    const long = new Float64Array(1e6).fill(1, 5);
    expect(() => detect(long)).toThrow(/takes at most .* (method|methods) /);
  });
});

it.each([
  [() => soloCp(values, { bins: 81 }), /`bins` must be at most 80/],
  [
    () =>
      soloCp(
        values.map((y) => y * 1e300),
        { preset: "paper" },
      ),
    /`preset` must be default/,
  ],
  [() => basadCp(values, { blocks: 8, bins: 8 }), /`blocks` must be left out/],
  [() => basadCp(values, { blocks: 8, family: "student" }), /`family` must be gaussian/],
  [() => prisca(values, { trend: true, order: 1 }), /`order` must be 0/],
  [() => prisca(values, { effects: 80 }), /`effects` must be at most 79/],
  [() => tvHmm(values, { update: "additive", batchSize: 9 }), /`update` must be geometric/],
  [() => nose(values, { family: "slope" }), /`response`/],
])("impossible options get a message (%#)", (call, message) => {
  expect(call).toThrow(message);
});

it("tv-hmm says that there are too few rows for the columns", () => {
  const wide = range(10).map((seed) => createRandom(seed).normals(30));
  expect(tvHmm(wide).warnings).toMatchObject([{ code: "too-short" }]);
});
