import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { breakline, scratch } from "./breakline.js";

const fixture = (name) => path.join(import.meta.dirname, "fixtures/gate", name);
const wobble = (i) => 1 + Math.sin(i * i) / 100;
const hash = (i) => (0xabc0000 + i * 4099).toString(16);
const list = (count, of) => Array.from({ length: count }, (_, i) => of(i));
const hyperfine = (...times) =>
  JSON.stringify({ results: times.map((mean, j) => ({ command: `cmd${j}`, mean })) });

async function check(args, options) {
  const { code, stdout, stderr } = await breakline(`check ${args} --format json`, options);
  return { code, stderr, ...JSON.parse(stdout || "{}") };
}

describe("check", () => {
  const size = (relative) => ({ relative: expect.closeTo(relative, 1) });
  it.each([
    [
      "last1.csv",
      [
        {
          index: 60,
          commit: "e6c3dd6",
          lastGoodCommit: "5a5b0f9",
          time: "2024-03-01",
          size: size(9),
        },
      ],
      {},
    ],
    ["last3.csv", [{ index: 60, runs: 3 }], {}],
    ["creep.csv", [{ kind: "creep", size: size(0.5) }], {}],
    ["creep.csv --since 5rows", [{ kind: "creep" }], {}],
    ["ab.csv --base main", [{ size: size(0.2) }], { branch: "pr" }],
    ["mixed.csv", [], { improvements: [{ series: "ms" }, { series: "ops" }] }],
    ["mixed.csv --lower-is-better ops", [{ series: "ops" }], {}],
    ["mixed.csv --higher-is-better", [{ series: "ms" }], {}],
    ["fastnoisy.csv", [], { noisier: [{ series: "ms" }], improvements: [{ index: 50 }] }],
    ["plateau.csv", [], {}],
    ["fixed.csv", [], { excused: [{ index: 50, why: "undone", detail: "54ceb91" }] }],
    ["reps.csv", [], { improvements: [], excused: [] }],
  ])("%s", async (args, regressions, more) => {
    expect(await check(fixture(args))).toMatchObject({
      code: regressions.length > 0 ? 3 : 0,
      regressions,
      ...more,
    });
  });

  const long = [
    "commit,os,suite,value,unit",
    ...list(30, (i) =>
      [
        ["mac", "a", 1.5],
        ["mac", "b", 1],
        ["linux", "@all", 3],
      ].map(([os, suite, factor]) => {
        const time = 40 * wobble(i) * (i < 28 ? 1 : factor);
        return `${hash(i)},${os},${suite},${i % 2 ? `${time},ms` : `${time / 1000},s`}`;
      }),
    ).flat(),
  ].join("\n");

  it.each(["-", "- --group-by os,suite"])(
    "splits a long table of mixed units, with %s",
    async (args) => {
      expect(await check(args, { stdin: long })).toMatchObject({
        judged: 3,
        regressions: [
          { series: "linux/@all", index: 28 },
          { series: "mac/a", index: 28 },
        ],
      });
    },
  );

  it("writes Markdown with a commit's series together, the worst first", async () => {
    const { stdout } = await breakline("check - --format markdown", { stdin: long });
    expect(stdout).toMatch(/^### Failed: 2 of 3 series regressed/);
    expect(stdout).toContain(`#### Worse at ${hash(28)}\n\n\`git log ${hash(27)}..${hash(28)}\``);
    expect(stdout).toMatch(/\| `linux\/@all` \| 40[.\d]* ms \| 1[12]\d[.\d]* ms .*\n\| mac\/a /);
  });

  it("takes a folder's files in their natural order", async () => {
    const at = scratch();
    mkdirSync(at("runs"));
    for (let i = 0; i < 12; i++)
      writeFileSync(at(`runs/run${i}.json`), hyperfine(wobble(i) * (i < 10 ? 1 : 3)));
    expect((await check(at("runs"))).regressions).toMatchObject([{ index: 10, commit: "run10" }]);
    await breakline(["accept", "cmd0", "run10", "--history", at("runs/"), "--reason", "known"]);
    expect((await check(at("runs"))).code).toBe(0);
  });

  it("does not say that too few runs passed", async () => {
    const stdin = "commit,ms\na,1\nb,100\n";
    expect((await breakline("check -", { stdin })).stdout).toMatch(/^Not judged.*ms +2 runs/s);
    expect(await check("-", { stdin })).toMatchObject({
      code: 0,
      status: "unjudged",
      stderr: expect.stringContaining("judge ms"),
    });
    expect((await check("- --strict", { stdin })).code).toBe(2);
  });
});

describe("--fail-on", () => {
  it.each([
    ["last1.csv", "increase", 3, /at 2024-03-01: level from 99/],
    ["last3.csv", "increase", 3],
    ["last3.csv --since e6c3", "increase", 3],
    ["last3.csv --since 2rows", "increase", 0],
    ["last3.csv --min-change 2000", "increase", 0],
    ["last1.csv", "decrease", 0],
    ["creep.csv", "increase", 3],
    ["ab.csv", "increase", 3],
    ["mixed.csv", "increase", 0, /1 change for the better/],
    ["mixed.csv", "regression", 0],
    ["mixed.csv", "any", 3],
    ["mixed.csv --columns ops", "increase", 3],
    ["fastnoisy.csv", "increase", 0],
    ["fastnoisy.csv --cost mean-variance", "increase", 0],
    ["plateau.csv", "increase", 0],
    ["plateau.csv --cost trend", "increase", 0],
    ["fixed.csv", "increase", 0, /1 change since undone/],
    ["fixed.csv --method optimal", "increase", 0],
    ["reps.csv", "any", 0],
  ])("%s, on %s, exits with %i", async (args, rule, code, note = /^/) => {
    for (const command of ["detect", "batch --each-column"]) {
      const result = await breakline(`${command} ${fixture(args)} --fail-on ${rule}`);
      expect(result, command).toMatchObject({ code, stderr: expect.stringMatching(note) });
    }
  });

  it("takes the rise of a cycle for no change, but not a run far above it", async () => {
    const cycle = list(207, (i) => 100 * wobble(i) + 30 * Math.sin((i * Math.PI) / 20));
    const code = async (values) =>
      (await breakline("detect - --fail-on increase", { stdin: values.join("\n") })).code;
    expect([await code(cycle), await code([...cycle, 1000])]).toEqual([0, 3]);
  });

  it("fails on more noise only with a method that looks for it", async () => {
    const stdin = list(200, (i) => 100 + Math.sin(i * i) * (i < 100 ? 1 : 8)).join("\n");
    expect((await breakline("detect - --fail-on increase", { stdin })).code).toBe(0);
    expect((await breakline("detect - --fail-on increase --cost variance", { stdin })).code).toBe(
      3,
    );
  });

  it("names a series that is too short", async () => {
    expect((await breakline("detect - --fail-on any", { stdin: "1\n1\n9\n" })).stderr).toMatch(
      /Too few rows/,
    );
  });

  it.each(["detect", "batch"])(
    "%s does not take one run's benchmarks for steps in time",
    async (command) => {
      const stdin = hyperfine(...list(12, (i) => (i < 6 ? 1 : 9)));
      for (const source of ["-", scratch({ run: stdin })("run")]) {
        const { code, stderr } = await breakline(`${command} ${source} --fail-on increase`, {
          stdin,
        });
        expect([code, stderr]).toEqual([2, expect.stringContaining("one run of hyperfine")]);
      }
    },
  );

  it("reads a history as a table", async () => {
    const run = (i) => ({
      historyVersion: 1,
      commit: hash(i),
      results: [{ name: "a", value: wobble(i) + (i < 20 ? 0 : 1) }],
    });
    const stdin = list(40, (i) => JSON.stringify(run(i))).join("\n");
    const { stdout } = await breakline("detect - --format json", { stdin });
    expect(JSON.parse(stdout)).toMatchObject({ columns: ["a"], changePoints: [20] });
  });
});

describe("record", () => {
  it("leads from results to a failure, and to its acceptance", async () => {
    const at = scratch();
    const history = ["--history", at("h.jsonl")];
    const record = (i) =>
      breakline(["record", "-", ...history, "--commit", hash(i), "--branch", "main"], {
        stdin: hyperfine(wobble(i) * (i < 9 ? 1 : 2), wobble(i + 50)),
      });
    for (let i = 0; i < 10; i++) expect((await record(i)).stdout).toMatch(/^Added 2 results/);
    expect((await record(9)).stdout).toMatch(/^Already/);
    expect(await check(at("h.jsonl"))).toMatchObject({
      code: 3,
      regressions: [{ series: "cmd0", commit: hash(9) }],
    });

    const accept = (...args) => breakline(["accept", ...args, ...history]);
    expect((await accept("cmd0", hash(9))).stderr).toMatch(/--reason/);
    expect((await accept("cmdO", hash(9), "--reason", "x")).stderr).toMatch(
      /no series "cmdO". Did you mean/,
    );
    expect((await accept("cmd0", "fffffff", "--reason", "x")).stderr).toMatch(/no run at/);
    expect(existsSync(at("h.accepted.jsonl"))).toBe(false);
    await accept("cmd0", hash(9).slice(0, 5), "--reason", "It does more now.");
    expect(await check(at("h.jsonl"))).toMatchObject({
      code: 0,
      excused: [{ detail: "It does more now." }],
    });
  });

  it.each([
    "name,value,unit\nparse,12,ms\nload,3,us\n",
    "what;time (ms)\nparse;12\nload;0,003\n",
    '[{"name":"parse","unit":"ms","value":12},{"name":"load","unit":"ns","value":3000}]',
  ])("reads the table %j", async (stdin) => {
    const at = scratch();
    await breakline(`record - --history ${at("h")} --commit c1 --time 2024-05-01`, { stdin });
    expect(JSON.parse(readFileSync(at("h"), "utf8"))).toMatchObject({
      historyVersion: 1,
      commit: "c1",
      time: "2024-05-01T00:00:00Z",
      results: [
        { name: "parse", value: 0.012, unit: "s" },
        { name: "load", value: 3e-6, unit: "s" },
      ],
    });
  });

  it.each(["", "FAIL\texample [build failed]\n", '{"results": [{"command": "a", "me'])(
    "adds nothing if one of the files is %j",
    async (text) => {
      const at = scratch({ good: hyperfine(1), bad: text });
      const { code, stderr } = await breakline(
        `record ${at("good")} ${at("bad")} --history ${at("h")}`,
      );
      expect([code, existsSync(at("h"))]).toEqual([2, false]);
      expect(stderr).toContain(at("bad"));
    },
  );
});
