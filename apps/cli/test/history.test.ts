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
          { series: "linux:@all", index: 28 },
          { series: "mac:a", index: 28 },
        ],
      });
    },
  );

  it("writes Markdown with a commit's series together, the worst first", async () => {
    const { stdout } = await breakline("check - --format markdown", { stdin: long });
    expect(stdout).toMatch(/^### Failed: 2 of 3 series regressed/);
    expect(stdout).toContain(`#### Worse at ${hash(28)}\n\n\`git log ${hash(27)}..${hash(28)}\``);
    expect(stdout).toMatch(/\| `linux:@all` \| 40[.\d]* ms \| 1[12]\d[.\d]* ms .*\n\| mac:a /);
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
