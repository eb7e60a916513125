import { createRandom } from "@breakline/core-stats";
import { detectorChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { bestEpisodes } from "../src/capa/programme.js";
import { Savings } from "../src/capa/savings.js";
import { capa } from "../src/index.js";

const fill = (rows, valueAt) => Array.from({ length: rows }, (_, row) => valueAt(row));
const total = (list) => list.reduce((a, b) => a + b, 0);

describe.each(["mean-variance", "mean"])("the contract, for the model %s", (model) => {
  for (const { name, run } of detectorChecks(capa, { options: { model } })) it(name, run);
});

const FLOOR = 0.01;

/** From the definition: the best number of columns, with their savings in order. */
function episodeSaving({ columns, withVariance, penalties }, start, end) {
  const savings = columns.map((values) => {
    const part = values.slice(start, end);
    const mean = total(part) / part.length;
    const squares = total(part.map((x) => (x - mean) ** 2));
    const variance = withVariance ? Math.max(FLOOR, squares / part.length) : 1;
    return total(part.map((x) => x * x)) - squares / variance - part.length * Math.log(variance);
  });
  savings.sort((a, b) => b - a);
  const price = (count) =>
    Math.min(penalties.episode + count * penalties.column, penalties.everyColumn);
  return Math.max(...savings.map((_, k) => total(savings.slice(0, k + 1)) - price(k + 1)));
}

/** Tries every labelling of the rows from `start` on. With `known`, it remembers the tails' optima. */
function bestFrom(problem, start, known) {
  const { columns, penalties, minSize, maxSize } = problem;
  if (start === columns[0].length) return 0;
  if (known?.has(start)) return known.get(start);
  const single = total(
    columns.map((values) => Math.max(0, values[start] ** 2 - penalties.anomaly)),
  );
  let best = single + bestFrom(problem, start + 1, known);
  for (let end = start + minSize; end <= Math.min(columns[0].length, start + maxSize); end++) {
    best = Math.max(best, episodeSaving(problem, start, end) + bestFrom(problem, end, known));
  }
  known?.set(start, best);
  return best;
}

function randomProblem(seed, rows) {
  const random = createRandom(seed);
  const columns = fill(1 + (seed % 3), () => {
    let [level, sd] = [0, 1];
    return fill(rows, () => {
      if (random.uniform() < 4 / rows)
        [level, sd] = level ? [0, 1] : [random.normal(), 2 * random.uniform()];
      return level + sd * random.studentT(5);
    });
  });
  const episode = 3 + 15 * random.uniform();
  return {
    columns,
    withVariance: seed % 2 === 0,
    penalties: {
      episode,
      column: 3 * Math.log(columns.length),
      everyColumn: episode + 2,
      anomaly: 7,
    },
    minSize: 2 + random.integer(seed % 5 ? 3 : 12),
    maxSize: seed % 4 ? Infinity : 40,
  };
}

it.each([
  ["enumeration", 12, () => undefined],
  ["the programme with no bounds", 170, () => new Map()],
])("equals %s", (_, rows, memory) => {
  for (let seed = 0; seed < 30; seed++) {
    const problem = randomProblem(seed, rows);
    const columns = problem.columns.map((values) => ({
      values: Float64Array.from(values),
      varianceFloor: FLOOR,
    }));
    const savings = new Savings(columns, problem.withVariance, problem.penalties);
    const { episodes, saving } = bestEpisodes(savings, rows, problem, () => {});
    expect(saving).toBeCloseTo(bestFrom(problem, 0, memory()), 7);
    const outside = fill(rows, (row) => row).filter(
      (row) => !episodes.some(([a, b]) => row >= a && row < b),
    );
    const listed = total(episodes.map((range) => episodeSaving(problem, ...range)));
    expect(listed + total(outside.map((row) => savings.anomalies(row)))).toBeCloseTo(saving, 7);
  }
});

it("measures few starts a row, in quiet rows and inside a long episode", () => {
  const values = createRandom(1)
    .normals(20_000)
    .map((x, row) => x + (row > 12_000 ? 2 : 0));
  const penalties = { episode: 40, column: 0, everyColumn: Infinity, anomaly: 30 };
  const savings = new Savings([{ values, varianceFloor: FLOOR }], true, penalties);
  const measure = savings.measure.bind(savings);
  let calls = 0;
  savings.measure = (...range) => (calls++, measure(...range));
  bestEpisodes(savings, values.length, { minSize: 4, maxSize: Infinity }, () => {});
  expect(calls / values.length).toBeLessThan(80);
});

it("reports episodes with their times, columns and sizes, and anomalies apart, in the user's rows", () => {
  const random = createRandom(1);
  const rows = fill(400, (row) => ({
    year: 1600 + row,
    load: row === 10 ? null : 50 + random.normal() + (row >= 100 && row < 130 ? 8 : 0),
    heat: row === 200 ? 90 : 20 + random.normal() * (row >= 300 && row < 340 ? 12 : 1),
    idle: random.normal(),
  }));
  const { changePoints, details } = capa(rows);
  expect(details.episodes).toMatchObject([
    { start: 100, end: 130, firstTime: "1700", lastTime: "1729", columns: ["load"] },
    { start: expect.closeTo(300, -0.7), end: expect.closeTo(340, -0.7), columns: ["heat"] },
  ]);
  expect(details.episodes[0].sizes[0].difference).toBeCloseTo(8, 0);
  expect(changePoints).toEqual(details.episodes.flatMap(({ start, end }) => [start, end]));
  expect(details.outliers).toEqual([{ index: 200, column: "heat", value: 90 }]);
});

it("takes rounded counts as normal, and finds a noiseless episode", () => {
  const random = createRandom(1);
  expect(capa(fill(5000, () => random.poisson(12))).changePoints).toEqual([]);
  expect(capa(fill(60, (row) => (row >= 20 && row < 30 ? 5 : 1))).changePoints).toEqual([20, 30]);
});

it("warns where there is no one normal state", () => {
  const random = createRandom(1);
  const { warnings } = capa(fill(500, (row) => row / 10 + random.normal()));
  expect(warnings.map(({ code }) => code)).toContain("no-normal-state");
});

it.each([
  ["Student's t(4)", (random) => random.studentT(4)],
  ["lognormal", (random) => Math.exp(random.normal())],
])("takes %s noise as normal, and still finds an episode and a spike in it", (_, draw) => {
  const noises = fill(20, (seed) => createRandom(seed)).map((random) =>
    fill(2000, () => draw(random)),
  );
  const alarms = (preset) => noises.filter((values) => capa(values, { preset }).changes.length > 0);
  expect(alarms("default").length).toBeLessThanOrEqual(2);
  expect(alarms("paper").length).toBeGreaterThan(10);
  const values = noises[0].map((value, row) => value + (row >= 500 && row < 540 ? 4 : 0));
  const { changePoints, details, warnings } = capa(values.with(900, 1000));
  expect(changePoints).toEqual([expect.closeTo(500, -1), expect.closeTo(540, -1)]);
  expect(details.outliers).toContainEqual(expect.objectContaining({ index: 900, value: 1000 }));
  expect(warnings).toEqual([]);
});

it("seldom finds an episode in a short random walk without a warning", () => {
  const results = fill(200, (seed) => {
    let level = 0;
    return capa(
      createRandom(seed)
        .normals(40)
        .map((step) => (level += step)),
    );
  }).filter(({ changes }) => changes.length > 0);
  const silent = results.filter(({ warnings }) => warnings.length === 0);
  expect(silent.length).toBeLessThan(Math.min(10, results.length));
});

it("keeps a distant episode whole in skewed noise", () => {
  const shiftAt = (row) => (row >= 90 && row < 120 ? 8 : row >= 290 && row < 300 ? 30 : 0);
  for (let seed = 0; seed < 40; seed++) {
    const noise = createRandom(seed).normals(400);
    expect(capa(noise.map((z, row) => Math.exp(z) + shiftAt(row))).changes).toHaveLength(4);
  }
});
