import { piecewiseConstant, simulate } from "@breakline/evaluate";
import { matchChanges } from "@breakline/evaluate/internal";
import { describe, expect, it } from "vitest";
import { auto } from "../src/index.js";
import { codes, column, generate, SEEDS } from "./series.js";

function isRight(truth, found, margin) {
  return (
    found.length === truth.length && matchChanges(truth, found, margin).length === truth.length
  );
}

/** At a true rate of 95%, 17 of 20 is missed once in sixty times. */
function expectMostlyRight(scenario, options, margin = 10) {
  const right = SEEDS.filter((seed) => {
    const { series, changePoints } = simulate(scenario, { ...options, seed });
    return isRight(changePoints, auto(series).changePoints, margin);
  });
  expect(right.length).toBeGreaterThanOrEqual(17);
}

describe("with no idea of a penalty", () => {
  it("finds one change, or ten, or none", () => {
    for (const changes of [0, 1, 10]) expectMostlyRight("steps", { changes });
  });

  it("records a penalty that grows with the rows and the columns, and says what it fitted", () => {
    const short = auto(column("steps", { rows: 100 }));
    const long = auto(column("steps"));
    const wide = auto(simulate("correlated-columns").series);
    expect(long.options.penalty).toBeGreaterThan(short.options.penalty);
    expect(wide.options.penalty).toBeGreaterThan(long.options.penalty);
    expect(long.details.explanation).toMatch(/flat levels, because/);
    expect(long.details.models[0].margins.noChange).toBeGreaterThan(100);
  });

  it("finds more changes as the sensitivity rises", () => {
    const count = (sensitivity) =>
      SEEDS.flatMap((seed) => {
        const values = column("steps", { rows: 200, changes: 3, size: 0.9, seed });
        return auto(values, { sensitivity }).changePoints;
      }).length;
    expect(count("low")).toBeLessThan(count(1));
    expect(count("normal")).toBeLessThan(count("high"));
  });

  it("reports regimes that return at even intervals as changes, not as a cycle", () => {
    const teeth = generate(140, (row, noise) => (Math.floor(row / 10) % 2) + 0.1 * noise);
    expect(auto(teeth).changePoints).toEqual(SEEDS.slice(1, 14).map((i) => 10 * i));
  });
});

describe("how sure and how big", () => {
  const levels = piecewiseConstant(600, [200, 400], [1000, 1030, 1500]);
  const latency = generate(600, (row, noise) => levels[row] + 10 * noise);

  it("gives the values before and after, an interval, a p-value and the column", () => {
    const [small, large] = auto({ latency }).changes;
    expect(small.columns).toEqual(["latency"]);
    expect(small.interval[0]).toBeLessThanOrEqual(200);
    expect(small.interval[1]).toBeGreaterThanOrEqual(200);
    expect(small.pValue).toBeLessThan(1e-20);
    expect(large.interval).toEqual([400, 400]);
    const [size] = large.sizes;
    expect(size.parameter).toBe("mean");
    expect(size.after).toBeCloseTo(latency.slice(400).reduce((a, b) => a + b) / 200, 8);
    expect(size.relative).toBeCloseTo(470 / 1030, 2);
  });

  it("ignores changes that are too small to matter, and lists them", () => {
    for (const options of [{ minChange: 50 }, { minRelativeChange: 0.05 }]) {
      const { changes, details } = auto(latency, options);
      expect(changes.map(({ index }) => index)).toEqual([400]);
      expect(changes[0].sizes[0].before).toBeCloseTo(
        latency.slice(0, 400).reduce((a, b) => a + b) / 400,
        8,
      );
      expect(details.ignored).toHaveLength(1);
    }
    expect(auto(latency, { minChange: 1000 }).segments).toHaveLength(1);
  });

  it("names the columns that moved, each in its own way", () => {
    const { changes } = auto({
      still: generate(600, (_, noise) => noise, 2),
      errors: generate(600, (row, _, random) => random.poisson(row < 200 ? 1 : 4), 3),
      latency: generate(600, (row, noise) => 1e6 * (noise + (row < 200 ? 0 : 5)), 4),
      jitter: generate(600, (row, noise) => noise * (row < 400 ? 1 : 4), 5),
    });
    expect(
      changes.map(({ sizes }) => sizes.map((size) => `${size.column} ${size.parameter}`)),
    ).toEqual([["latency mean", "errors rate"], ["jitter sd"]]);
  });

  it("finds a step in one column of many, and a small one in all", () => {
    for (const scenario of ["one-column-of-many", "all-columns"]) {
      const { series, changePoints } = simulate(scenario);
      expect(isRight(changePoints, auto(series).changePoints, 20)).toBe(true);
    }
  });
});

describe("the model suits the question", () => {
  it.each([
    ["spread", "level", "sd", 25],
    ["bends", "trend", "slope", 50],
    ["counts", "counts", "rate", 15],
    ["binary", "binary", "probability", 50],
  ])("for %s", (scenario, model, parameter, margin) => {
    const { changes, details } = auto(column(scenario));
    expect(details.models[0].model).toBe(model);
    expect(changes.map(({ sizes }) => sizes[0].parameter)).toEqual([parameter]);
    expectMostlyRight(scenario, {}, margin);
  });

  it("takes noise that grows with the level for no change", () => {
    const { changePoints, details } = auto(
      generate(1000, (row, noise) => (50 + row) * (1 + noise / 20)),
    );
    expect(changePoints).toEqual([]);
    expect(details.models[0].spread).toBe("follows-level");
  });
});

describe("autocorrelated noise", () => {
  it.each(["autocorrelated", "wandering"])(
    "gives no false changes and hides no true one: %s",
    (id) => {
      expectMostlyRight(id, { changes: 0 });
      expectMostlyRight(id, {}, 25);
    },
  );

  it("is measured and warned of", () => {
    const detection = auto(column("autocorrelated", { rows: 5000 }));
    expect(detection.details.models[0].autocorrelation).toBeCloseTo(0.5, 1);
    expect(codes(detection)).toEqual(["autocorrelated-noise"]);
  });
});

describe("a trend", () => {
  it("is not cut into a staircase, and keeps its steps", () => {
    expectMostlyRight("trend", { changes: 0 });
    expectMostlyRight("trend", {});
  });

  it("has its change at the bend", () => {
    const { changes } = auto(generate(200, (row) => 3 * Math.max(0, row - 120)));
    expect(changes).toMatchObject([{ index: 120, sizes: [{ parameter: "slope", before: 0 }] }]);
    expect(changes[0].sizes[0].after).toBeCloseTo(3, 9);
  });

  it("follows the real spacing of the rows", () => {
    const at = generate(300, (row) => (row < 150 ? row : 150 + 10 * (row - 150)));
    const detection = auto(
      { at, y: generate(300, (row, noise) => 2 * at[row] + noise) },
      { time: "at" },
    );
    expect(detection.changePoints).toEqual([]);
    expect(detection.segments[0].parameters.slope[0]).toBeCloseTo(2, 2);
  });
});

describe("seasonality", () => {
  const periodsOf = (values, options?) => auto(values, options).details.models[0].periods;

  it("makes no peak a change, and hides no step", () => {
    expectMostlyRight("seasonal", { changes: 0 });
    expectMostlyRight("seasonal", {});
  });

  it("has its period found, whole or not, and under a stronger harmonic", () => {
    expect(periodsOf(column("seasonal", { size: 30 }))).toEqual([24]);
    expect(periodsOf(generate(1000, (row, noise) => 4 * Math.sin(row / 5) + noise))[0]).toBeCloseTo(
      10 * Math.PI,
      1,
    );
    const wave = (row, period) => Math.sin((2 * Math.PI * row) / period);
    expect(
      periodsOf(generate(2000, (row, noise) => 3 * wave(row, 24) + wave(row, 168) + noise)),
    ).toEqual([168]);
    expect(periodsOf(column("steps"))).toEqual([]);
  });

  it("keeps its phase across missing rows", () => {
    const values = column("seasonal").map((value, row) => (row >= 200 && row < 211 ? NaN : value));
    expect(periodsOf(values)).toEqual([24]);
    expect(isRight([500], auto(values).changePoints, 10)).toBe(true);
  });

  it("takes a given period, or none", () => {
    const shifts = generate(600, (row, noise) => (row % 60 < 30 ? 0 : 5) + noise);
    expect(auto(shifts).changePoints).toHaveLength(19);
    expect(auto(shifts, { period: 60 }).changePoints).toEqual([]);
    expect(periodsOf(column("seasonal"), { period: "none" })).toEqual([]);
  });

  it("says when there are too few cycles to tell", () => {
    expect(codes(auto(column("seasonal", { rows: 40, changes: 0 }), { period: 24 }))).toContain(
      "few-cycles",
    );
    expect(codes(auto(column("seasonal", { rows: 60, changes: 0 })))).toContain("few-cycles");
  });
});

describe("spikes and heavy tails", () => {
  it.each(["spikes", "heavy-tails", "rounded"])(
    "give no false changes and hide no true one: %s",
    (id) => {
      expectMostlyRight(id, { changes: 0 });
      expectMostlyRight(id, {}, 15);
    },
  );

  it("are listed as outliers, however large", () => {
    const spikes = { 0: 50, 100: 1e300, 101: 1e300, 250: -15 };
    const { changePoints, details } = auto({
      x: generate(400, (row, noise) => spikes[row] ?? noise + (row < 300 ? 0 : 8)),
    });
    expect(changePoints).toEqual([300]);
    expect(details.outliers).toEqual(
      Object.entries(spikes).map(([index, value]) => ({
        index: Number(index),
        column: "x",
        value,
      })),
    );
  });

  it("at the very end get a warning, and a change once they last", () => {
    const lastRows = (count) =>
      auto(generate(100, (row, noise) => noise + (row < 100 - count ? 0 : 20)));
    expect([lastRows(2).changePoints, codes(lastRows(2))]).toEqual([[], ["ends-with-outliers"]]);
    expect(lastRows(4).changes).toMatchObject([{ index: 96 }]);
  });
});

describe("missing values", () => {
  it("are skipped in each column alone, with the original indices", () => {
    const { changes, warnings } = auto({
      even: generate(400, (row, noise) => (row % 2 ? null : noise + (row < 100 ? 0 : 9))),
      odd: generate(400, (row, noise) => (row % 2 ? noise + (row < 301 ? 0 : 9) : NaN), 2),
    });
    expect(changes).toMatchObject([
      { index: 100, interval: [99, 100], columns: ["even"] },
      { index: 301, interval: [300, 301], columns: ["odd"] },
    ]);
    expect(warnings[0].message).toMatch(/missing values in "even", "odd"/);
  });

  it("are never read as 0, and Infinity names its row and column", () => {
    expect(
      auto(generate(200, (row, noise) => (row > 80 && row < 120 ? null : 50 + noise))).changePoints,
    ).toEqual([]);
    expect(() => auto({ x: [1, 2, Infinity, 4] })).toThrow(/Row 2 of column "x"/);
  });
});

describe("degenerate data", () => {
  it("has one change at a noiseless step, and none on a noiseless line, cycle or lone spike", () => {
    for (const rows of [10, 30, 5000]) {
      expect(auto(generate(rows, (row) => (2 * row < rows ? 0.1 : 0.7))).changePoints).toEqual([
        rows / 2,
      ]);
      expect(auto(generate(rows, (row) => 1e6 + 0.1 * row)).changePoints).toEqual([]);
      expect(auto(generate(rows, (row) => (row === 5 ? 9.5 : 2))).changePoints).toEqual([]);
    }
    expect(auto(generate(500, (row) => Math.sin((Math.PI * row) / 10))).changePoints).toEqual([]);
  });

  it("gives the same changes at 1e300 and 1e-300", () => {
    const values = column("trend", { rows: 300, size: 5 });
    for (const unit of [1e300, 1e-300]) {
      const { changes } = auto(values.map((value) => value * unit));
      expect(changes.map(({ index }) => index)).toEqual([150]);
      expect(changes[0].sizes[0].difference / unit).toBeCloseTo(
        auto(values).changes[0].sizes[0].difference,
        6,
      );
    }
  });

  it("takes more columns than rows, and duplicates", () => {
    const wide = generate(20, (row, _, random) =>
      [...random.normals(200)].map((x) => x + (row < 8 ? 0 : 2)),
    );
    expect(auto(wide).changePoints).toEqual([8]);
    const values = column("steps", { size: 1 });
    const [alone, copied] = [values, { a: values, b: values, c: values }].map(
      (data) => auto(data).changes,
    );
    expect(copied).toMatchObject([{ index: alone[0].index, columns: ["a", "b", "c"] }]);
  });
});
