import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { breakline, scratch, stepCsv } from "./breakline.js";

const day = (i) => new Date(Date.UTC(2020, 0, 1 + i)).toISOString().slice(0, 10);
const level = (i, step) => 50 + (i < 20 ? 0 : step) + ((i * 7) % 5) / 4;
const table = (header, row) =>
  `${header}\n${Array.from({ length: 40 }, (_, i) => row(i)).join("\n")}\n`;
const wide = table("date,up,down,flat,bad", (i) =>
  [day(i), level(i, 10), level(i, -30), level(i, 0), i === 7 ? "oops" : level(i, 5)].join(),
);
const parse = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const outline = (text) =>
  parse(text).map(({ series, changePoints, error }) => [series, changePoints ?? error.message]);
const batch = (args, options) => breakline(`batch ${args} --method optimal --threads 1`, options);

it("gives each file of a folder the result of detect, and a bad file an error line", async () => {
  const at = scratch({ "a.csv": stepCsv(), "b.csv": "" });
  const { code, stdout, stderr } = await batch(`${at()} ${at("gone.csv")}`);
  const [first, ...rest] = parse(stdout);
  expect(first).toEqual({
    series: at("a.csv"),
    ...JSON.parse((await breakline(`detect ${at("a.csv")} --method optimal --format json`)).stdout),
  });
  expect(rest.map(({ error }) => error.code)).toEqual(["invalid-input", "invalid-input"]);
  expect([code, stderr]).toEqual([
    0,
    expect.stringContaining("2 of 3 series could not be analysed"),
  ]);
});

it("splits a wide file by column, where a stray word fails only its own", async () => {
  expect(outline((await batch("- --each-column", { stdin: wide })).stdout)).toEqual([
    ["up", [20]],
    ["down", [20]],
    ["flat", []],
    ["bad", expect.stringContaining('Line 9: column "bad" holds "oops"')],
  ]);
});

it.each([
  ["oldest", (i) => i],
  ["newest", (i) => 39 - i],
])("splits a long file by group, %s first", async (_, order) => {
  const row = (i) =>
    ["a", "b", "c"]
      .map((host, j) => [day(i), host, host === "c" && i === 3 ? "oops" : level(i, 10 * j)].join())
      .join("\n");
  const { stdout } = await batch("- --group-by Host", {
    stdin: table("date,host,ms", (i) => row(order(i))),
  });
  expect(outline(stdout).sort()).toEqual([
    ["a", []],
    ["b", [20]],
    ["c", expect.stringContaining("oops")],
  ]);
});

it("ranks the series and groups their changes, in the summary and the report", async () => {
  const at = scratch({ "wide.csv": wide.replace("up", "<b>up") });
  const { stdout } = await batch(
    `${at("wide.csv")} --each-column --fdr 0.05 --out ${at("out.jsonl")} --report ${at("r.html")}`,
  );
  expect(stdout).toMatch(
    /2 of 4 series changed.*down +1 +2020-01-21 +mean.*<b>up +1.*2020-01-21 +2 +<b>up, down.*oops/s,
  );
  expect(
    parse(readFileSync(at("out.jsonl"), "utf8")).map(({ significant }) => significant),
  ).toEqual([true, true, false, undefined]);
  const html = readFileSync(at("r.html"), "utf8");
  expect(html).toMatch(/Changes at the same time.*<polyline/s);
  expect(html).not.toContain("<b>up");
  expect(html).toMatch(/Changes in all series.*index: 20\s+changes: 2/s);
});

describe("a check for continuous integration", () => {
  it.each([
    ["up --fail-on increase", 3],
    ["up --fail-on decrease", 0],
    ["down --fail-on decrease", 3],
    ["flat --fail-on any", 0],
    ["up --fail-on any --since 2020-01-21", 3],
    ["up --fail-on any --since 2020-01-22", 0],
    ["up --fail-on any --since 2020-02", 0],
    ["up --fail-on any --since 19d", 3],
    ["up --fail-on any --since 18d", 0],
    ["up --fail-on any --since 20rows", 3],
    ["up --fail-on any --since 19rows", 0],
    ["up --fail-on any --since soon", 2],
    ["up --since 7d", 2],
    ["bad --fail-on any", 2],
  ])("--columns %s exits with %i", async (flags, code) => {
    expect(
      (await breakline(`detect - --method optimal --columns ${flags}`, { stdin: wide })).code,
    ).toBe(code);
    expect((await batch(`- --each-column --columns ${flags}`, { stdin: wide })).code).toBe(code);
  });

  it("does not pass while a series could not be looked at", async () => {
    expect(
      (await batch("- --each-column --columns flat,bad --fail-on any", { stdin: wide })).code,
    ).toBe(2);
  });

  it("writes Markdown in which names stay text", async () => {
    const at = scratch();
    await batch(`- --each-column --fail-on increase --markdown ${at("pr.md")}`, {
      stdin: wide.replace("up", "@all|[x](y)"),
    });
    const text = readFileSync(at("pr.md"), "utf8");
    expect(text).toMatch(/^### Failed: increase in 1 series/);
    expect(text).toContain("| `@all\\|[x](y)` | 2020-01-21 | mean | 50.5 | 60.5 | +19.8% |");
  });
});

it.each([
  "worker --queue redis://:hunter2@",
  "worker --queue http://:hunter2@x",
  "batch redis://:hunter2@x",
  "detect redis://:hunter2@x --verbose",
])("%s is refused without showing the password", async (args) => {
  const { code, stdout, stderr } = await breakline(args);
  expect(code).toBe(2);
  expect(stdout + stderr).not.toContain("hunter2");
});
