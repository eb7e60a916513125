import { CONTRACT_VERSION } from "@breakline/core";
import { madNoise, mean, riceNoise } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { costChecks, detectorChecks, exhaustiveSearch, failures } from "../src/index.js";

function squaredError(values, start, end) {
  const part = values.subarray(start, end);
  const level = mean(part);
  return part.reduce((total, value) => total + (value - level) ** 2, 0);
}

/** The best single step, if it is worth more than the penalty. */
function bestStep({ rows, columns: [{ values }] }, penalty = 20 * madNoise(values) ** 2) {
  const gains = Array.from(values, (_, row) =>
    row === 0
      ? 0
      : squaredError(values, 0, rows) -
        squaredError(values, 0, row) -
        squaredError(values, row, rows),
  );
  const most = Math.max(...gains);
  return most > penalty ? [{ index: gains.indexOf(most) }] : [];
}

function failedChecks(find, reports = true, input = {}) {
  const run = (series, _, context) => (reports && context.progress(0.5), { changes: find(series) });
  const detector = {
    contractVersion: CONTRACT_VERSION,
    id: "step",
    summary: "A step",
    citation: "None",
    input,
    options: {},
    run,
  };
  return failures(detectorChecks(detector)).map(({ name }) => name);
}

it("passes a right detector", () => expect(failedChecks(bestStep)).toEqual([]));

it.each([
  ["finds a plain change", () => []],
  ["finds no change in noise", (series) => bestStep(series, 0)],
  ["gives the same change points with units of 0.01", (series) => bestStep(series, 20)],
  ["leaves its input untouched", (series) => (series.columns[0].values.reverse(), [])],
  [
    "gives the same result for the same seed, however its tasks are run",
    (series) => bestStep(series).map((change) => ({ ...change, score: Math.random() })),
  ],
  ["answers for tiny input", (series) => (series.rows < 4 ? [{ index: 5 }] : bestStep(series))],
])("fails a detector that breaks: %s", (name, find) => expect(failedChecks(find)).toContain(name));

it("fails a detector that wrongly claims to withstand heavy tails", () => {
  const bySpread = (series) => bestStep(series, 20 * riceNoise(series.columns[0].values) ** 2);
  const byPeak = ({ columns: [{ values }] }) =>
    values.some((value) => Math.abs(value) > 4) ? [{ index: 83 }] : [];
  expect(failedChecks(bySpread)).toEqual([]);
  expect(failedChecks(bySpread, true, { heavyTails: true })).toEqual([
    "finds a plain change past one wild value, or warns of the value",
  ]);
  const name = "finds no change in heavy-tailed noise, or warns of the tails";
  expect(failedChecks(byPeak)).not.toContain(name);
  expect(failedChecks(byPeak, true, { heavyTails: true })).toContain(name);
});

it("fails a detector that never reports progress", () => {
  expect(failedChecks(bestStep, false)).toEqual(["reports progress while it works"]);
});

function failedCostChecks(flaw) {
  const prepare = ({ columns: [{ values }] }) => ({
    minSize: 1,
    parameterCount: 1,
    splittingNeverRaises: true,
    penaltyScale: riceNoise(values) ** 2 || 1,
    evaluate: (start, end) => squaredError(values, start, end),
    ...flaw,
  });
  return failures(costChecks({ id: "plain", prepare }, { rows: 60 })).map(({ name }) => name);
}

it("passes a right cost", () => expect(failedCostChecks({})).toEqual([]));

it.each([
  [
    "is finite, and keeps its promise about splitting",
    { evaluate: (start, end) => Math.sqrt(end - start) },
  ],
  [
    "gives the same costs in batches as singly",
    { evaluateEnds: (_start, _end, _count, out) => out.fill(0) },
  ],
  ["gives the same change points with units of 1000000", { penaltyScale: 1 }],
  ["finds no change in noise", { penaltyScale: 0.2 }],
])("fails a cost that breaks: %s", (name, flaw) => expect(failedCostChecks(flaw)).toContain(name));

it("the oracle keeps to a minimum size", () => {
  const values = Float64Array.of(4, 3, 2, 6, 2, 2, 6);
  const cost = (start, end) => squaredError(values, start, end);
  expect(exhaustiveSearch({ rows: 7, cost, minSize: 2, penalty: 1 })).toEqual({
    changePoints: [3],
    objective: 19,
  });
});
