import { adjustedRandIndex } from "@breakline/evaluate";
import { referenceCase } from "@breakline/reference";
import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { kneeCount } from "../src/cp3o/select.js";
import { cp3o } from "../src/index.js";
import { average, distance, drawRows, energyDistance, expectNear, range } from "./oracles.js";

const MIN_SIZE = 4;

function windowed(left, right, exponent) {
  const reach = MIN_SIZE - 1;
  const outwards = left.toReversed();
  const measure = (x, y) => distance(x, y, exponent);
  const within = (rows) =>
    average([
      ...range(0, reach).flatMap((i) => range(0, i).map((j) => measure(rows[i], rows[j]))),
      ...range(reach, rows.length).map((i) => measure(rows[i - 1], rows[i])),
    ]);
  const between = average([
    ...range(0, reach).flatMap((i) => range(0, reach).map((j) => measure(outwards[i], right[j]))),
    ...range(reach, Math.min(left.length, right.length)).map((i) => measure(outwards[i], right[i])),
  ]);
  return 2 * between - within(outwards) - within(right);
}

function ks(left, right) {
  const share = (rows, j, cut) => average(rows.map((row) => +(row[j] <= cut)));
  const gapsAt = (row) => row.map((cut, j) => Math.abs(share(left, j, cut) - share(right, j, cut)));
  return Math.max(...[...left, ...right].flatMap(gapsAt));
}

const weighted = (divergence) => (left, right) =>
  (divergence(left, right) * left.length * right.length) / (left.length + right.length) ** 2;

/** The recursion and its pruning, as the paper states them. */
function literalProgramme(rows, score, most) {
  const levels = [range(0, rows.length + 1).map(() => ({ fit: 0, changePoints: [] }))];
  const survivors = range(0, rows.length + 1).map((end) => range(MIN_SIZE, end - MIN_SIZE + 1));
  for (let k = 1; k <= most; k++) {
    levels[k] = survivors.map((splits, end) => {
      const tried = splits
        .filter((split) => split >= k * MIN_SIZE)
        .map((split) => {
          const { fit, changePoints } = levels[k - 1][split];
          const left = rows.slice(changePoints.at(-1) ?? 0, split);
          const gain = score(left, rows.slice(split, end));
          return { split, fit: fit + gain, changePoints: [...changePoints, split] };
        });
      const kept = tried.filter(({ fit }) => k === 1 || fit >= tried.at(-1).fit);
      survivors[end] = kept.map(({ split }) => split);
      return kept.toSorted((a, b) => b.fit - a.fit)[0];
    });
  }
  return levels.slice(1).map((level) => level.at(-1));
}

const meanGap = (left, right) => Math.abs(average([...left[0]]) - average([...right[0]]));
const firstColumn = (rows) => [rows.map(([x]) => x)];

describe.each([1, 2])("with %d columns", (width) => {
  const rows = drawRows(33, width, [0, 2, -1]);
  const tied = rows.map((row) => row.map((x) => Math.round(3 * x)));
  it.each([
    ["energy", rows, {}, weighted(energyDistance)],
    ["energy", rows, { exponent: 0.5 }, weighted((l, r) => energyDistance(l, r, 0.5))],
    ["energy-window", rows, {}, weighted((l, r) => windowed(l, r, 1))],
    ["energy-window", rows, { exponent: 1.5 }, weighted((l, r) => windowed(l, r, 1.5))],
    ["ks", tied, {}, weighted((l, r) => 2 * ks(l, r))],
    ["ks-window", tied, {}, (l, r) => ks(l.slice(-MIN_SIZE), r.slice(0, MIN_SIZE))],
    [meanGap, rows, {}, weighted((l, r) => meanGap(firstColumn(l), firstColumn(r)))],
  ])("divergence %# equals the literal recursion", (divergence, data, extra, score) => {
    const options = { divergence, minSize: MIN_SIZE, maxChanges: 4, preset: "paper", ...extra };
    expect(cp3o(data, options).details.segmentations).toEqual(
      literalProgramme(data, score, 4).map(({ fit, changePoints }) => ({
        changePoints,
        goodnessOfFit: expect.closeTo(fit, 9),
      })),
    );
  });
});

it("gives ecp's segmentation for every count with windowed ks", () => {
  const { data, changePoints, extra } = referenceCase("ecp-kscp3o-delta");
  const options = { divergence: "ks-window", minSize: 30, maxChanges: 7, select: "knee" };
  const detection = cp3o(data, options);
  expect(detection.changePoints).toEqual(changePoints);
  expect(detection.details.segmentations.map((each) => each.changePoints)).toEqual(
    extra.byCount.map((each) => each.changePoints),
  );
});

it("by default comes as close to the planted changes as ecp does", () => {
  const { data, changePoints, planted, n } = referenceCase("ecp-ecp3o-delta");
  expect(adjustedRandIndex(planted, cp3o(data).changePoints, n)).toBeGreaterThanOrEqual(
    adjustedRandIndex(planted, changePoints, n),
  );
});

it("ks sees only the order of the values", () => {
  const values = drawRows(150, 1, [0, 2, 0]).flat();
  const run = (data) => cp3o(data, { divergence: "ks" }).details.segmentations;
  expect(run(values.map(Math.exp))).toEqual(run(values));
});

it("puts the knee where the curve bends", () => {
  expect(kneeCount([1, 2, 3, 4, 4.1, 4.2, 4.3])).toBe(4);
});

it.each(["energy", "energy-window", "ks", "ks-window", meanGap])(
  "finds changes that lie off the grid, with divergence %#",
  (divergence) => {
    const { changes } = cp3o(drawRows(309, 1, [0, 6, 0]), { divergence, step: 7 });
    expect(changes).toMatchObject([103, 206].map((index) => ({ index, pValue: 0.005 })));
  },
);

it("searches a long series on a grid", () => {
  const detection = cp3o(drawRows(12_003, 1, [0, 3, 0]), { changes: 2 });
  expect(detection.options.step).toBeGreaterThan(1);
  expectNear(detection.changePoints, [4001, 8002], 2);
});

it("warns where every change that it was allowed is significant", () => {
  const { warnings } = cp3o(drawRows(200, 1, [0, 4, 8, 12]), { maxChanges: 2 });
  expect(warnings).toMatchObject([{ code: "max-changes" }]);
});

it("compares ranks where the mean is infinite, except under the paper preset", () => {
  const random = createRandom(1);
  const values = Array.from(
    { length: 300 },
    (_, row) => random.studentT(0.5) + (row >= 150 ? 5 : 0),
  );
  const { changePoints, options } = cp3o(values);
  expect(options.ranks).toBe(true);
  expect(changePoints.map((index) => Math.abs(index - 150) <= 5)).toEqual([true]);
  expect(cp3o(values, { preset: "paper" }).options.ranks).toBe(false);
  expect(cp3o(random.normals(300)).options.ranks).toBe(false);
});
