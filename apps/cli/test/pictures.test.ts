import { readdirSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { progressBar } from "../src/output/progress.js";
import { breakline, scratch, stepCsv } from "./breakline.js";

test("the report has the score curve, the penalty path and a command that a shell can run", async () => {
  const at = scratch({ "it's here.csv": stepCsv() });
  const { code, stderr } = await breakline([
    "detect",
    at("it's here.csv"),
    "--cost",
    "mean",
    "--report",
    at("r.html"),
    "--plot",
    at("p.svg"),
  ]);
  expect([code, stderr]).toEqual([0, ""]);
  const html = readFileSync(at("r.html"), "utf8").replaceAll("&#39;", "'");
  for (const part of [
    "Score of a change",
    "Penalty path",
    `breakline detect '${at()}/it'\\''s here.csv' --cost mean`,
  ])
    expect(html).toContain(part);
  expect(readFileSync(at("p.svg"), "utf8")).toMatch(/^<svg.*1 change in sales.*2020-01-21/s);
});

test("the report of the default has no curve or path of another model", async () => {
  const file = scratch()("r.html");
  expect(await breakline(["detect", "--report", file], { stdin: stepCsv() })).toMatchObject({
    code: 0,
  });
  expect(readFileSync(file, "utf8")).toMatch(/What happened.*sales rose from/s);
  expect(readFileSync(file, "utf8")).not.toMatch(/Score of a change|Penalty path/);
});

test.each([
  ["--plot", "p.jpg"],
  ["--report", "data.csv"],
  ["--report", "absent/r.html"],
])("%s %s is refused before any work", async (flag, name) => {
  const at = scratch();
  expect(
    (await breakline(["detect", "-", "--out", at("r.json"), flag, at(name)], { stdin: stepCsv() }))
      .code,
  ).toBe(2);
  expect(readdirSync(at())).toEqual([]);
});

test("the progress bar waits a moment, clears itself, and stays out of pipes", () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const written = [];
  const err = { write: (text) => written.push(text), isLive: true, width: 80 };
  const bar = progressBar({ err }, "work");
  bar.update(0.1);
  now.mockReturnValue(2000);
  bar.update(0.5);
  bar.clear();
  now.mockRestore();
  expect(written).toEqual([expect.stringMatching(/work █{15}░{15} 50% 2 s$/), "\r\x1b[K"]);
  expect(progressBar({ err: { ...err, isLive: false } }, "work").update).toBeUndefined();
});
