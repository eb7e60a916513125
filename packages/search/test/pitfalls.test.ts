import { createRandom } from "@breakline/core-stats";
import * as costs from "@breakline/costs";
import { describe, expect, it } from "vitest";
import {
  binseg,
  detectors,
  mid,
  optimal,
  penaltyPath,
  seeded,
  slidingWindow,
  wbs,
} from "../src/index.js";

function noisy(rows, level, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: rows }, (_, row) => level(row) + random.normal());
}
const steps = (rows, at, size = 8) =>
  noisy(rows, (row) => size * (at.filter((index) => row >= index).length % 2));
const methods = detectors.map((detector) => [detector.id, detector]);
// To cpop, whose line never breaks, a step is two bends.
const stepMethods = methods.filter(([id]) => id !== "cpop");
const gaussianCosts = [costs.mean(), costs.variance(), costs.meanVariance(), costs.trend()];
const realCosts = [...gaussianCosts, costs.l1(), costs.biweight(), costs.rank(), costs.empirical()];

describe("units and offsets", () => {
  const [a, b] = [steps(300, [100], 3), noisy(300, (row) => (row < 200 ? 0 : 3), 2)];

  it.each(realCosts.filter(({ id }) => id !== "l1" && id !== "biweight"))(
    "columns of unlike scale do not matter to $id",
    (cost) => {
      const unlike = { a: a.map((value) => value * 1e300), b: b.map((value) => value * 1e-300) };
      expect(optimal(unlike, { cost }).changePoints).toEqual(
        optimal({ a, b }, { cost }).changePoints,
      );
    },
  );

  it.each(gaussianCosts)("1e9 added to a long series does not matter to $id", (cost) => {
    const data = steps(20_000, [7000], 2);
    expect(
      optimal(
        data.map((value) => value + 1e9),
        { cost },
      ).changePoints,
    ).toEqual(optimal(data, { cost }).changePoints);
  });

  it("finds a small step beside one of a billion sds", () => {
    const data = steps(3000, [2000], 6).map((value, row) => value + (row < 1000 ? 0 : 1e9));
    expect(optimal(data, { cost: costs.mean({ noise: "mad" }) }).changePoints).toEqual([
      1000, 2000,
    ]);
  });
});

it.each(methods)("%s raises few false alarms in a batch of quiet series", (_, detector) => {
  const alarms = Array.from(
    { length: 100 },
    (_, seed) => detector(noisy(200, () => 0, seed)).changePoints.length > 0,
  );
  expect(alarms.filter(Boolean).length).toBeLessThanOrEqual(5);
});

describe("counts of changes", () => {
  const episode = [0, 0, 0, 0, 5, 5, 0, 0, 0, 0, 0];
  const cost = costs.l2();

  it("the path skips a count that no penalty gives, and a fixed count still finds it", () => {
    const { segmentations, suggested } = penaltyPath(episode, { cost });
    expect(segmentations.map(({ changePoints }) => changePoints)).toEqual([[], [4, 6]]);
    expect(segmentations[suggested].changePoints).toEqual([4, 6]);
    expect(optimal(episode, { cost, changes: 1 }).changePoints).toEqual([6]);
  });

  it.each(stepMethods.filter(([, { options }]) => "changes" in options && "maxChanges" in options))(
    "%s takes a count, and reports a cap that was reached",
    (_, detector) => {
      const data = steps(400, [100, 200, 300]);
      expect(detector(data, { changes: 3 }).changePoints).toEqual([100, 200, 300]);
      const capped = detector(data, { maxChanges: 1 });
      expect(capped.changePoints).toHaveLength(1);
      expect(capped.warnings.map(({ code }) => code)).toContain("max-changes");
      expect(detector(data, { maxChanges: 3 }).warnings.map(({ code }) => code)).not.toContain(
        "max-changes",
      );
    },
  );

  it("the path prepares its cost once, and says where it was cut", () => {
    let preparations = 0;
    const counted = { id: "counted", prepare: (series) => (preparations++, cost.prepare(series)) };
    const path = penaltyPath(steps(3000, [1000, 2000]), { cost: counted });
    expect(preparations).toBe(1);
    expect(path.segmentations[path.suggested].changePoints).toEqual([1000, 2000]);
    expect(path.warnings[0].message).toContain("ends at 100 changes");
  });
});

it.each(stepMethods)(
  "%s names the first row of the new segment, at any position",
  (_, detector) => {
    for (const index of [22, 23, 41]) {
      const { changePoints, segments } = detector(steps(70, [index], 20));
      expect(changePoints).toEqual([index]);
      expect(segments.map(({ start, end }) => [start, end])).toEqual([
        [0, index],
        [index, 70],
      ]);
    }
  },
);

it("trims only on request, and says so", () => {
  const data = steps(200, [3, 100]);
  expect(optimal(data).changePoints).toEqual([3, 100]);
  const trimmed = optimal(data, { trim: 0.05 });
  expect(trimmed).toMatchObject({
    changePoints: [100],
    options: { trim: 0.05 },
    details: { exact: false },
  });
  expect(trimmed.warnings.map(({ code }) => code)).toContain("trimmed");
});

describe.each([costs.l2(), ...realCosts])("degenerate data under $id", (cost) => {
  const find = (data) => optimal(data, { cost });

  it("a noiseless step has one change", () => {
    const step = Array.from({ length: 100 }, (_, row) => (row < 30 ? 0.1 : 0.7));
    expect(find(step).changePoints).toEqual([30]);
  });

  it("coarsely rounded noise has none, and a finite objective", () => {
    const found = find(noisy(300, () => 0).map(Math.round));
    expect(found.changePoints).toEqual([]);
    expect(Number.isFinite(found.objective)).toBe(true);
  });

  it("a constant column changes nothing", () => {
    const data = steps(100, [40]);
    expect(find({ data, flat: data.map(() => 3) }).objective).toBe(find(data).objective);
  });

  it("0 to 30 rows get an answer", () => {
    for (let rows = 0; rows <= 30; rows++) expect(find(steps(rows, [8])).rows).toBe(rows);
  });
});

it("an exact line is not cut by the trend cost, nor by mid", () => {
  const line = Array.from({ length: 5000 }, (_, row) => 1e8 + 0.1 * row);
  expect(optimal(line, { cost: costs.trend() }).changePoints).toEqual([]);
  expect(mid(line, { model: "slope" }).changePoints).toEqual([]);
});

it("works at 15 rows, marks a change near the end as tentative, and says when too short", () => {
  expect(optimal(steps(15, [7], 10)).changePoints).toEqual([7]);
  expect(optimal(steps(100, [50, 98])).changes.map(({ tentative }) => tentative)).toEqual([
    undefined,
    true,
  ]);
  expect(optimal(steps(15, [7]), { minSize: 8 })).toMatchObject({
    changePoints: [],
    warnings: [{ code: "too-short" }],
  });
});

it("finds a short episode that binary segmentation misses, and regimes that return", () => {
  const episode = noisy(4000, (row) => (row >= 2000 && row < 2006 ? 7 : 0));
  expect(binseg(episode).changePoints).toEqual([]);
  for (const search of [optimal, seeded, wbs, mid]) {
    expect(search(episode).changePoints).toEqual([2000, 2006]);
    expect(search(steps(100, [20, 40, 60, 80])).changePoints).toEqual([20, 40, 60, 80]);
  }
});

it("does not prune a start before its rival may begin a segment", () => {
  const found = optimal([4, 3, 2, 6, 2, 2, 6], { cost: costs.l2(), penalty: 1, minSize: 2 });
  expect(found.changePoints).toEqual([3]);
  expect(found.objective).toBeCloseTo(19, 12);
});

it("the objective and the estimates are those of the segmentation returned", () => {
  const data = steps(120, [30, 90]);
  const { segments, objective, options, details } = optimal(data);
  let total = options.penalty * (segments.length - 1);
  for (const { start, end, parameters } of segments) {
    const part = data.slice(start, end);
    expect(parameters.mean[0]).toBeCloseTo(part.reduce((a, b) => a + b) / part.length, 12);
    for (const value of part)
      total += ((value - parameters.mean[0]) / details.estimates.noise[0]) ** 2;
    total += Math.log(part.length / data.length);
  }
  expect(options.penalty).toBeCloseTo(3 * Math.log(120), 12);
  expect(objective).toBeCloseTo(total, 9);
});

it("a randomised search repeats with no seed given, and leaves frozen input alone", () => {
  const data = Object.freeze(steps(300, [100, 110], 1.5));
  expect(wbs(data, { intervals: 20, changes: 4 })).toEqual(
    wbs(data, { intervals: 20, changes: 4 }),
  );
});

it.each([0, 10])("evaluations a row grow no faster than ln n, with %i changes", (changes) => {
  function evaluationsPerRow(rows) {
    let calls = 0;
    function prepare(series) {
      const { evaluate } = costs.l2().prepare(series);
      return {
        minSize: 1,
        parameterCount: 1,
        splittingNeverRaises: true,
        evaluate: (start, end) => (calls++, evaluate(start, end)),
      };
    }
    optimal(
      noisy(rows, (row) => Math.floor((row * (changes + 1)) / rows) % 2),
      { cost: { id: "counted", prepare }, penalty: "bic" },
    );
    return calls / rows;
  }
  expect(evaluationsPerRow(200_000) / evaluationsPerRow(2000)).toBeLessThan(
    Math.log(200_000) / Math.log(2000),
  );
});

it("a cost may itself run a search", () => {
  const data = steps(40, [15]);
  const nested = costs.customCost(
    (values) => (
      optimal(data, { cost: costs.rank() }),
      costs
        .l2()
        .prepare({ rows: values.length, columns: [{ name: "x", values }] })
        .evaluate(0, values.length)
    ),
    { splittingNeverRaises: true },
  );
  expect(optimal(data, { cost: nested }).changePoints).toEqual([15]);
});

it.each([
  [
    optimal,
    { changes: 30, minSize: 2 },
    "`changes` must be at most 24 for 50 rows with `minSize` 2, but it is 30.",
  ],
  [optimal, { changes: 2, penalty: 5 }, "`penalty` must be left out when `changes`"],
  [optimal, { penalty: "sic" }, "one of bic, mbic, mdl, aic"],
  [
    optimal,
    { cost: costs.meanVariance(), minSize: 1 },
    "`minSize` must be at least 2 for this cost, but it is 1.",
  ],
  [
    optimal,
    { cost: costs.customCost(() => NaN) },
    "`cost` must be a finite number for the rows [0, 1)",
  ],
  [optimal, { segments: 3 }, "no option `segments`"],
  [slidingWindow, { changes: 20 }, "`changes` must be at most"],
  [slidingWindow, { width: 4, minSize: 5 }, "`width` must be at least 10"],
  [mid, { alpha: 0.2 }, "`alpha` must be 0.05 or 0.1"],
])(
  "refuses an impossible request, naming the option and the range: %#",
  (detector, options, message) => {
    expect(() => detector(steps(50, [25]), options)).toThrow(message);
  },
);

it("refuses a slow cost on a long series before it starts, naming a way out", () => {
  expect(() => binseg(steps(6000, [9]), { cost: costs.biweight() })).toThrow(
    /at most 5,000 rows.*l1 and rank/,
  );
  expect(optimal(steps(6000, [900]), { cost: costs.biweight() }).changePoints).toEqual([900]);
});
