import { expect, it } from "vitest";
import { CONTRACT_VERSION, defineDetector, detectionJsonSchema, option } from "../src/index.js";
import { parseDetection } from "../src/index.js";
import { createContext } from "../src/internal.js";

/** Puts a change wherever the first column jumps by more than `jump`. */
const definition = {
  contractVersion: CONTRACT_VERSION,
  id: "jumps",
  summary: "Jumps",
  citation: "None",
  input: { maxRows: 10, instead: "Use another." },
  options: { jump: option.number({ description: "The least jump.", default: 1, above: 0 }) },
  run: ({ columns: [{ values }] }, { jump }) => ({
    changes: [...values.keys()]
      .filter((row) => Math.abs(values[row] - values[row - 1]) > jump)
      .map((index) => ({ index, interval: [index, index] })),
  }),
};
const jumps = defineDetector(definition);

it("returns changes in the user's rows, with labels, sizes and segments", () => {
  const result = jumps({ year: [2000, 2001, 2002, 2003, 2004], sales: [2, 2, null, 6, 6] });
  expect(result.changes).toMatchObject([{ index: 3, time: "2003", interval: [2, 3] }]);
  expect(result.changes[0].sizes[0]).toEqual({
    column: "sales",
    parameter: "mean",
    before: 2,
    after: 6,
    difference: 4,
    relative: 2,
  });
  expect(result.segments.map(({ start, end }) => [start, end])).toEqual([
    [0, 3],
    [3, 5],
  ]);
  expect(result.options).toEqual({ jump: 1, missing: "skip", seed: 1 });
});

it("gives a result that survives JSON and fits the published schema", () => {
  const result = jumps([0, 0, 5]);
  expect(parseDetection(JSON.parse(JSON.stringify(result)))).toStrictEqual(result);
  expect(detectionJsonSchema().required).toEqual(Object.keys(result));
  expect(() => parseDetection({ ...result, changePoints: [0] })).toThrow(/changePoints.0/);
});

it.each([
  [{ jump: -1 }, "`jump` must be a number (above 0), but it is -1."],
  [{ jupm: 1 }, "jumps has no option `jupm`. Did you mean `jump`?"],
  [{ response: "b" }, "jumps takes no `response`"],
])("refuses the options %j", (options, message) => {
  expect(() => jumps({ a: [1, 2], b: [3, 4] }, options)).toThrow(message);
});

it("refuses data past the stated size, and a detector for another contract", () => {
  expect(() => jumps([...Array(11).keys()])).toThrow(
    "at most 10 rows, but there are 11. Use another.",
  );
  expect(() => defineDetector({ ...definition, contractVersion: 99 })([1, 2])).toThrow(
    /contract version 99/,
  );
});

it("treats short and constant data as ordinary outcomes", () => {
  const codes = (data) => jumps(data).warnings.map(({ code }) => code);
  expect([codes([]), codes([3, 3]), codes({ flat: [1, 1], a: [1, 5] })]).toEqual([
    ["too-short"],
    ["constant-data"],
    ["constant-columns"],
  ]);
});

it("gives every task a stream of its own, and progress that only rises", () => {
  const reports = [];
  const context = createContext({ onProgress: (fraction) => reports.push(fraction) });
  const task = { id: "seed", run: (_, { seed }) => seed };
  const seeds = [
    context.within(0, 0.5).map(task, null, 2),
    context.within(0.5, 1).map(task, null, 2),
  ].flat();
  context.progress(0.1);
  expect(new Set(seeds).size).toBe(4);
  expect(reports).toEqual([0.25, 0.5, 0.75, 1, 1]);
});
