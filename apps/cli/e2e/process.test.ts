import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratch, stepCsv } from "../test/breakline.js";
import { BIN, example, program } from "./program.js";

test("a pipe gets no colour unless it is forced, and NO_COLOR has the last word", () => {
  const coloured = (env) =>
    program(["detect", example("us-jobs.csv")], { env }).stdout.includes("\x1b[");
  expect([{}, { FORCE_COLOR: "1" }, { FORCE_COLOR: "1", NO_COLOR: "1" }].map(coloured)).toEqual([
    false,
    true,
    false,
  ]);
});

test("the time zone and the locale never matter", () => {
  const input = gzipSync(stepCsv().replace(/(\d{4})-(\d\d)-(\d\d)/g, "$2/$3/$1 11:30 PM"));
  const [east, west] = [
    { TZ: "Pacific/Kiritimati", LC_ALL: "de_DE.UTF-8" },
    { TZ: "America/Los_Angeles", LC_ALL: "C" },
  ].map((env) => program(["detect"], { input, env }).stdout);
  expect(east).toContain("2020-01-21 23:30:00");
  expect(west).toBe(east);
});

test("bad input exits with 2, and a PNG is written", () => {
  expect(program(["detect"], { input: "v\n1\n2\noops\n3\n" })).toMatchObject({
    status: 2,
    stdout: "",
  });
  const file = scratch()("plot.png");
  expect(program(["detect", example("us-jobs.csv"), "--plot", file]).status).toBe(0);
  expect(readFileSync(file).toString("latin1", 1, 4)).toBe("PNG");
});

const ENDLESS = `
import { writeSync } from "node:fs";
export const detectors = [{ contractVersion: 1, id: "endless", summary: "", citation: "", input: {}, options: {},
  run() { writeSync(2, "started"); for (;;); } }];`;

test("Ctrl-C stops a busy run, and leaves the old output as it was", async () => {
  const at = scratch({ "endless.mjs": ENDLESS, "r.html": "old" });
  const flags = [
    "--plugin",
    at("endless.mjs"),
    "--method",
    "endless",
    "--report",
    at("r.html"),
    "--out",
    at("r.json"),
  ];
  const child = spawn(process.execPath, [BIN, "detect", example("us-jobs.csv"), ...flags], {
    timeout: 30_000,
    killSignal: "SIGKILL",
  });
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect([readdirSync(at()), readFileSync(at("r.html"), "utf8")]).toEqual([
    ["endless.mjs", "r.html"],
    "old",
  ]);
});

test("a reader that has gone is no failure", async () => {
  const child = spawn(process.execPath, [BIN, "methods"]);
  child.stdout.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.each(["detect", "batch"])(
  "the verdict and the files of %s survive a closed pipe",
  async (name) => {
    const at = scratch({ "a.csv": stepCsv() });
    const flags = ["--fail-on", "any", "--markdown", at("m.md"), "--report", at("r.html")];
    const child = spawn(process.execPath, [BIN, name, at("a.csv"), ...flags]);
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, "exit")).toEqual([3, null]);
    expect(readdirSync(at())).toEqual(["a.csv", "m.md", "r.html"]);
  },
);

test("watch stops following a file when its reader has gone", async () => {
  const at = scratch({ "a.csv": stepCsv() });
  const args = [BIN, "watch", at("a.csv"), "--follow", "--format", "csv"];
  const child = spawn(process.execPath, args, { timeout: 30_000 });
  child.stdout.destroy();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test.runIf(existsSync("/dev/full")).each([
  ['ulimit -f 1; "$@" > "$0"', "limit on file sizes"],
  ['"$@" > /dev/full', "the disk is full"],
])("output that is cut short is an error: %s", (script, reason) => {
  const command = [process.execPath, BIN, "detect", example("us-jobs.csv"), "--format", "json"];
  const result = spawnSync("sh", ["-c", script, scratch()("out.json"), ...command]);
  expect([result.status, String(result.stderr)]).toEqual([1, expect.stringContaining(reason)]);
});

test("a slow reader gets all of a long output", () => {
  const script = '"$@" | (sleep 1; wc -l)';
  const command = [process.execPath, BIN, "simulate", "steps", "--rows", "100000"];
  expect(Number(spawnSync("sh", ["-c", script, "sh", ...command]).stdout)).toBe(100_001);
});
