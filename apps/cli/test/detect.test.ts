import { readdirSync, readFileSync } from "node:fs";
import { parseDetection } from "breakline";
import { expect, test } from "vitest";
import { breakline, scratch, stepCsv } from "./breakline.js";

const stdin = stepCsv();

test("the table says when, from what to what, by how much and how sure", async () => {
  const { code, stdout, stderr } = await breakline("detect - --cost mean", { stdin });
  expect([code, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("1 change in sales (40 rows, 2020-01-01 to 2020-02-09)");
  expect(stdout).toMatch(/20 +2020-01-21 +mean +10 +20 +\+10 +\+100% +\S/);
  expect(stdout).toMatch(/└─{34}▲─{33}\n/);
  expect(stdout).not.toContain("\x1b");
});

test("JSON is a Detection, the same from a file as from standard input", async () => {
  const file = scratch({ "a.csv": stdin })("a.csv");
  const { stdout } = await breakline(["detect", file, "--format", "json"]);
  expect(parseDetection(JSON.parse(stdout)).changes).toMatchObject([
    { index: 20, time: "2020-01-21" },
  ]);
  expect((await breakline("detect --format json", { stdin })).stdout).toBe(stdout);
});

test("CSV has a row a change, and no live formula", async () => {
  const { stdout } = await breakline("detect - --cost mean --format csv", {
    stdin: stepCsv("date,=1+1"),
  });
  expect(stdout.split("\n")[1]).toMatch(/^20,2020-01-21,'=1\+1,mean,10,20,10,1,/);
});

test("a column name cannot steer the terminal", async () => {
  const { stdout } = await breakline("detect -", { stdin: stepCsv("date,a\x1b[2Jb") });
  expect(stdout).toContain("a\\u001b[2Jb");
  expect(stdout).not.toContain("\x1b");
});

test("warnings go to stderr, and indices count the skipped rows", async () => {
  const gappy = stdin.replace(/(2020-01-03,).*/, "$1NA");
  const { stdout, stderr } = await breakline("detect - --format json", { stdin: gappy });
  expect(JSON.parse(stdout).changePoints).toEqual([20]);
  expect(stderr).toContain("warning: Skipped 1 of 40 rows");
});

test("--out takes its format from the name, and leaves nothing else behind", async () => {
  const at = scratch();
  const { stdout } = await breakline(["detect", "-", "--out", at("r.json")], { stdin });
  expect(stdout).toBe("");
  expect(JSON.parse(readFileSync(at("r.json"), "utf8")).changePoints).toEqual([20]);
  expect(readdirSync(at())).toEqual(["r.json"]);
});

test("the input is never overwritten", async () => {
  const file = scratch({ "a.csv": stdin })("a.csv");
  expect((await breakline(["detect", file, "--out", file])).code).toBe(2);
  expect(readFileSync(file, "utf8")).toBe(stdin);
});

test.each([
  ["detect - --metod binseg", "Did you mean --method?"],
  ["detect - --method binsge", 'Did you mean "binseg"?'],
  ["detect - --cost maen", 'Did you mean "mean"?'],
  ["detect - --columns slaes", 'Did you mean "sales"?'],
  ["detect - --format jsno", "Did you mean json?"],
  [
    "detect - --cost mean --min-size 0",
    "--min-size must be a whole number (at least 1), but it is 0.",
  ],
  ["detect - --penalty 0x10", "--penalty must be a number"],
  ["detect - --changes 99", "--changes must be at most"],
  ["detect - --method mid --trim 0.1", "It goes with --method optimal"],
  ["detect - --seed", "argument missing"],
  ["detect no-such.csv", 'Cannot read "no-such.csv"'],
  ["detect - --out no-such/r.json", 'Cannot write "no-such/r.json"'],
  ["detect - --plugin no-such-plugin", 'cannot load "no-such-plugin"'],
  ["detcet a.csv", 'Did you mean "breakline detect"?'],
  ["a.csv", 'Did you mean "breakline detect a.csv"?'],
  ["methods optimla", 'Did you mean "optimal"?'],
])("%s exits with 2 and says why", async (args, message) => {
  const { code, stdout, stderr } = await breakline(args, { stdin });
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
});

test("path lists the segmentations and marks the stable one", async () => {
  expect((await breakline("path -", { stdin })).stdout).toMatch(/\* +1 .* 2020-01-21\n/);
  const { stdout } = await breakline("path - --max-changes 1 --format csv", { stdin });
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(",")[5]),
  ).toEqual(["changePoints", "", "20"]);
});

const STACKED = ["eu,a", "eu,b", "us,a"]
  .flatMap((names, i) =>
    stepCsv()
      .trim()
      .split("\n")
      .slice(1)
      .map(
        (row) => `${names},${row.replace(/[\d.]+$/, (value) => String(100 * i + Number(value)))}\n`,
      ),
  )
  .join("");

test("stacked series are refused, with the columns that split them", async () => {
  const stdin = `region,host,date,ms\n${STACKED}`;
  for (const args of ["detect -", "watch -", "batch - --group-by host"]) {
    const { code, stderr } = await breakline(args, { stdin });
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/--group-by "(region,host|host,region)"/),
    ]);
  }
  expect((await breakline("detect - --layout rows", { stdin })).code).toBe(0);
});

test("--group-by gives each group the result that batch gives it", async () => {
  const stdin = `region,host,date,ms\n${STACKED}`;
  const { stdout } = await breakline("detect - --group-by region,host --format json", { stdin });
  const results = JSON.parse(stdout);
  expect(results.map(({ series, changePoints }) => [series, changePoints])).toEqual(
    ["eu/a", "eu/b", "us/a"].map((name) => [name, [20]]),
  );
  const batch = await breakline("batch - --group-by region --group-by host", { stdin });
  expect(
    batch.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(results);
  const gated = await breakline("detect - --group-by region,host --format csv --fail-on any", {
    stdin,
  });
  expect([gated.code, gated.stdout]).toEqual([
    3,
    expect.stringMatching(/^series,index.*\neu\/a,20,/),
  ]);
});
