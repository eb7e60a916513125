import { catalogue } from "breakline";
import { expect, test } from "vitest";
import { breakline, scratch, stepCsv } from "./breakline.js";

test("every method and cost is listed, described and given flags", async () => {
  const { stdout: list } = await breakline("methods");
  for (const [flag, entries] of [
    ["method", catalogue.detectors],
    ["cost", catalogue.costs],
  ]) {
    for (const { id } of entries) {
      expect(list).toContain(`\n  ${id} `);
      expect((await breakline(`methods ${id}`)).code).toBe(0);
      expect(await breakline(`detect --${flag} ${id} --help`)).toMatchObject({
        code: 0,
        stderr: "",
      });
    }
  }
});

const PLUGIN = `
const entry = (kind, more) => ({ kind, description: "A test.", expected: "fine", hasDefault: false, accepts: () => true, ...more });
const common = { contractVersion: 1, summary: "A test", citation: "None", input: { textColumns: true, missingValues: true } };
export const detectors = [
  { ...common, id: "echo",
    options: { order: entry("numbers"), format: entry("text"), intercept: entry("boolean", { hasDefault: true, default: true }), cost: entry("cost") },
    run: (series) => ({ changes: [{ index: 1 }], details: { text: series.textColumns, batch: series.batch?.name, first: series.columns[0].values } }) },
  { ...common, id: "broken", options: {}, run() { throw new TypeError("oops"); } },
];
export const costs = [{ id: "flat", summary: "A test", options: { order: entry("number"), depth: entry("number") }, prepare: () => ({}) }];
`;

test("a plugin's flags follow its schemas, with a prefix where names clash", async () => {
  const plugin = scratch({ "plugin.mjs": PLUGIN })("plugin.mjs");
  const flags =
    "--order 1,-2 --method-format x --no-intercept --cost flat --cost-order 3 --depth 4 --seed 9";
  const { stdout } = await breakline(
    `detect - --plugin ${plugin} --method echo ${flags} --format json`,
    { stdin: stepCsv() },
  );
  expect(JSON.parse(stdout).options).toMatchObject({
    order: [1, -2],
    format: "x",
    intercept: false,
    cost: "flat",
    costOptions: { order: 3, depth: 4 },
    seed: 9,
  });
});

test("a plugin's own option called weights keeps its flag and its meaning", async () => {
  const plugin = scratch({ "plugin.mjs": PLUGIN.replace("order:", "weights:") })("plugin.mjs");
  const { stdout } = await breakline(
    `detect - --plugin ${plugin} --method echo --weights 1,2 --format json`,
    { stdin: stepCsv() },
  );
  expect(JSON.parse(stdout).options.weights).toEqual([1, 2]);
});

test("--trials makes rates of the other columns", async () => {
  const stdin = "visits,sales\n200,11\n800,42\n3200,161\n3000,243\n3100,251\n";
  const { stdout } = await breakline("detect - --cost binomial --trials visits --format json", {
    stdin,
  });
  expect(JSON.parse(stdout)).toMatchObject({ columns: ["sales"], changePoints: [3] });
});

test("text, batches and empty cells reach a method that asks for them", async () => {
  const plugin = scratch({ "plugin.mjs": PLUGIN })("plugin.mjs");
  const stdin = "size,colour,lot\n5,red,a\n,blue,a\n3,,b\n";
  const { stdout } = await breakline(
    `detect - --plugin ${plugin} --method echo --batch LOT --format json`,
    { stdin },
  );
  expect(JSON.parse(stdout).details).toEqual({
    text: [{ name: "colour", values: [0, 1, null], levels: ["red", "blue"] }],
    batch: "lot",
    first: [5, null, 3],
  });
});

test("a fault exits with 1, and shows a stack trace only on request", async () => {
  const at = scratch({
    "index.js": PLUGIN,
    "package.json": '{"name":"p","type":"module","exports":{"import":"./index.js"}}',
  });
  const args = `detect - --plugin ${at()} --method broken`;
  const { code, stderr } = await breakline(args, { stdin: stepCsv() });
  expect([code, stderr]).toEqual([1, "error: oops (--verbose shows where this happened)\n"]);
  expect((await breakline(`${args} --verbose`, { stdin: stepCsv() })).stderr).toMatch(/\n +at /);
});

test("a plugin for another contract version is refused by name, whatever its shape", async () => {
  const source = 'export const detectors = [{ id: "future", contractVersion: 2, detect() {} }];';
  const { code, stderr } = await breakline(
    `methods --plugin ${scratch({ "p.mjs": source })("p.mjs")}`,
  );
  expect(code).toBe(2);
  expect(stderr.replace(/\s+/g, " ")).toContain(
    "future was written for contract version 2, but this Breakline has version 1",
  );
});
