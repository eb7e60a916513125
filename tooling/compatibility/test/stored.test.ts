// What the first release wrote still opens, whole.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { breakline, scratch } from "../../../apps/cli/test/breakline.js";
import { parseDetection } from "../../../packages/breakline/src/index.js";
import { parseSeries } from "../../../packages/io/src/index.js";
import { htmlReport } from "../../../packages/report/src/index.js";
import { root } from "../../scripts/workspace.js";
import { fixturePath, jsonLines, readFixture } from "../first-release.js";

const data = readFixture("data.csv");
const results = jsonLines(gunzipSync(readFileSync(fixturePath("results.jsonl.gz"))).toString());

it.each(results.map((result) => [result.method, result]))(
  "a result of %s opens whole, and can be drawn",
  async (_, result) => {
    expect(parseDetection(structuredClone(result))).toEqual(result);
    const report = htmlReport(await parseSeries(data), result);
    for (const { time } of result.changes.slice(0, 1)) expect(report).toContain(time);
  },
);

it("each line of a batch opens whole", () => {
  const lines = jsonLines(readFixture("batch.jsonl"));
  expect(lines.map(({ changePoints }) => changePoints)).toEqual([[40], []]);
  for (const line of lines) expect(parseDetection(structuredClone(line))).toEqual(line);
});

it.each(["focus", "bocpd"])("the state of %s goes on to the same alarms", async (method) => {
  const state = scratch({ "state.json": readFixture(`${method}-state.json`) })("state.json");
  const [header, ...rows] = data.split("\n");
  const stdin = [header, ...rows.slice(35)].join("\n");
  const { stdout } = await breakline(`watch - --columns a --state ${state} --format json`, {
    stdin,
  });
  expect(jsonLines(stdout)).toMatchObject(jsonLines(readFixture(`${method}-alarms.jsonl`)));
});

it("a plugin of contract version 1 gives the result that it gave", () => {
  const at = scratch({ "package.json": '{ "type": "module" }' });
  cpSync(fixturePath("plugin"), at(), { recursive: true });
  mkdirSync(at("node_modules"));
  symlinkSync(path.join(root, "packages"), at("node_modules/@breakline"), "junction");
  const command = [path.join(root, "apps/cli/bin/breakline.js"), "detect", fixturePath("data.csv")];
  const flags = [
    "--plugin",
    at("index.js"),
    ..."--method my-detector --strictness 2 --format json".split(" "),
  ];
  const printed = execFileSync(process.execPath, [...command, ...flags], { encoding: "utf8" });
  expect(JSON.parse(printed)).toMatchObject(JSON.parse(readFixture("plugin-result.json")));
});
