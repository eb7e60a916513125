import { createContext } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { hausdorff } from "@breakline/evaluate";
import { referenceCase } from "@breakline/reference";
import { expect, it } from "vitest";
import { forestLearner, openGrove } from "../src/changeforest/forest.js";
import { evidenceOf, gainCurve } from "../src/changeforest/gain.js";
import { nearestNeighbours } from "../src/changeforest/neighbours.js";
import { changeforest } from "../src/index.js";
import { average, columnsOf, distance, drawRows, expectNear, pointsOf } from "./oracles.js";
import { range, total } from "./oracles.js";

const priorOf = (row, rows, guess) => (rows - guess - +(row >= guess)) / (rows - 1);

it("the gain equals its sums, and is 0 where the classifier knows nothing", () => {
  const random = createRandom(1);
  const p = new Float64Array(20)
    .map(() => random.uniform())
    .with(0, 0)
    .with(19, 1);
  const log = (x) => Math.log((1 - Math.exp(-6)) * x + Math.exp(-6));
  const term = (i, split) =>
    i < split ? log((1 - p[i]) / (1 - priorOf(i, 20, 8))) : log(p[i] / priorOf(i, 20, 8));
  expect([...gainCurve(evidenceOf(p, 8), 3)]).toEqual(
    range(3, 18).map((split) => expect.closeTo(total(range(0, 20).map((i) => term(i, split))), 10)),
  );
  const priors = p.map((_, i) => priorOf(i, 20, 8));
  for (const gain of gainCurve(evidenceOf(priors, 8), 3)) expect(gain).toBeCloseTo(0, 12);
});

/** The predictions of a tree on one column that tries every cut by Gini impurity. */
function referenceTree(bins, weights, guess, sampled, held, depth, out) {
  const weightOf = (rows) => total(rows.map((row) => weights[row]));
  const shareOf = (rows) => weightOf(rows.filter((row) => row >= guess)) / weightOf(rows);
  const impurity = (rows) => weightOf(rows) * shareOf(rows) * (1 - shareOf(rows));
  const sides = (rows, cut) =>
    [true, false].map((low) => rows.filter((r) => bins[r] <= cut === low));
  const values = [...new Set(sampled.map((row) => bins[row]))].sort((a, b) => a - b);
  let best = { impurity: impurity(sampled) };
  for (const cut of values.slice(1).map((value, i) => (value + values[i]) / 2)) {
    const after = total(sides(sampled, cut).map(impurity));
    if (after < best.impurity - 1e-9) best = { impurity: after, cut };
  }
  if (depth === 0 || weightOf(sampled) <= 2 || best.cut === undefined) {
    for (const row of held) out[row] = shareOf(sampled);
    return out;
  }
  sides(sampled, best.cut).forEach((side, k) =>
    referenceTree(bins, weights, guess, side, sides(held, best.cut)[k], depth - 1, out),
  );
  return out;
}

it.each([1, 2, 5])("a tree of depth %d equals one grown by brute force", (maxDepth) => {
  const random = createRandom(maxDepth);
  const bins = new Uint8Array(150).map((_, row) => random.integer(200) + (row < 60 ? 0 : 56));
  const grove = openGrove({ rows: 150, bins, maxDepth, columnsPerSplit: 1 });
  grove.grow(60, 12345);
  const { weights, sums, counts } = grove;
  const [sampled, held] = [true, false].map((is) =>
    range(0, 150).filter((r) => weights[r] > 0 === is),
  );
  expect(total([...weights])).toBe(150);
  expect([...counts]).toEqual([...weights].map((weight) => +(weight === 0)));
  expect(sums).toEqual(
    referenceTree(bins, weights, 60, sampled, held, maxDepth, new Float64Array(150)),
  );
});

it("with no signal, out-of-bag probabilities do not follow the labels", () => {
  const context = createContext();
  const learner = forestLearner({ trees: 100, maxDepth: 8, columnsPerSplit: 2 });
  const [p] = learner(columnsOf(drawRows(800, 4)), 1, context)([200], context);
  expect(average([...p.subarray(0, 200)])).toBeCloseTo(0.75, 1);
  expect(average([...p.subarray(200)])).toBeCloseTo(0.75, 1);
});

it("neighbours equal a full sort, with ties by the given order", () => {
  const rows = drawRows(200, 2).map((row) => row.map((x) => Math.round(2 * x)));
  const tieOrder = createRandom(1).permutation(200);
  const lists = nearestNeighbours(pointsOf(rows, 2), 9, tieOrder, () => {});
  rows.forEach((own, row) => {
    const squareTo = (other) => Math.round(distance(own, rows[other], 2));
    const sorted = [...tieOrder].filter((r) => r !== row).sort((a, b) => squareTo(a) - squareTo(b));
    expect(new Set(lists.subarray(9 * row, 9 * row + 9))).toEqual(new Set(sorted.slice(0, 9)));
  });
});

it("the forest sees only the order within each column, even far below single precision", () => {
  const rows = drawRows(150, 3, [0, 2]);
  const squashed = rows.map((row) => row.map((x) => Math.exp(20 * x - 400)));
  expect(changeforest(squashed).details.nodes).toEqual(changeforest(rows).details.nodes);
});

it("finds each planted change of the reference case", () => {
  const { data, planted, n } = referenceCase("changeforest-random-forest");
  // Within 2% of the rows. The forests are random, so the peer's own rows cannot be demanded.
  expect(hausdorff(planted, changeforest(data).changePoints)).toBeLessThanOrEqual(0.02 * n);
});

it.each(["seeded", "wbs"])("finds a short episode within intervals, by %s", (search) => {
  const rows = drawRows(400, 2).map((row, i) => row.map((x) => x + (i >= 180 && i < 205 ? 4 : 0)));
  const { changePoints } = changeforest(rows, { search, classifier: "knn" });
  expectNear(changePoints, [180, 205], 2);
});

it("takes a user's classifier", () => {
  const bySign = ([values], guess) =>
    values.map((value, row) => {
      const alike = range(0, values.length).filter((r) => r !== row && values[r] > 0 === value > 0);
      return average(alike.map((r) => +(r >= guess)));
    });
  const { changePoints } = changeforest(drawRows(120, 1, [-4, 4, -4]), { classifier: bySign });
  expect(changePoints).toEqual([40, 80]);
});

it("reads text as categories, and leaves out labels", () => {
  const random = createRandom(1);
  const data = range(0, 120).map((row) => ({
    value: random.normal(),
    colour: ["red", "green", "blue", "grey"][random.integer(2) + (row < 70 ? 0 : 2)],
    note: `note ${row} of many`,
  }));
  const { changePoints, warnings } = changeforest(data);
  expect(changePoints).toEqual([70]);
  expect(warnings).toMatchObject([{ code: "text-columns" }]);
});

it("sees a change in serial dependence through lags, and warns of the test", () => {
  const random = createRandom(1);
  // Signs come in pairs and then singly, so that no row alone shows the change.
  const values = range(0, 400).map(
    (row) => (-1) ** (row < 200 ? row >> 1 : row) * random.uniform(),
  );
  expect(changeforest(values).changePoints).toEqual([]);
  const { changePoints, warnings } = changeforest(values, { lags: 2, maxChanges: 1 });
  expectNear(changePoints, [200], 8);
  expect(warnings.map(({ code }) => code)).toContain("dependent-rows");
});

it("finds a regime that returns by its second look, which the paper's rule misses", () => {
  const values = createRandom(1)
    .normals(600)
    .map((z, row) => z + (row >= 200 && row < 400 ? 1 : 0));
  const { changePoints } = changeforest(values);
  for (const row of [200, 400])
    expect(Math.min(...changePoints.map((index) => Math.abs(index - row)))).toBeLessThan(15);
  expect(changeforest(values, { preset: "paper" }).changePoints).toEqual([]);
});
