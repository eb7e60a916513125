import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { breakline, scratch, stepCsv } from "./breakline.js";

const stdin = stepCsv();

test("explain says what moved, at an index or a time, and what its p-values assume", async () => {
  const byIndex = await breakline("explain --at 20", { stdin });
  expect(byIndex.stdout).toMatch(/^What differs at 2020-01-21 \(row 20\)\nRows 0 to 19 /);
  expect(byIndex.stdout).toMatch(/sales +level \(mean\) +10 +20 /);
  expect(byIndex.stdout).toContain("optimistic");
  expect(byIndex.stderr).toContain("The links were not compared: that needs 32 rows");
  expect(await breakline("explain --at 2020-01-21", { stdin })).toEqual(byIndex);
});

test("explain gives JSON and CSV", async () => {
  const json = await breakline("explain --at 20 --from 5 --format json", { stdin });
  expect(JSON.parse(json.stdout)).toMatchObject({
    before: { start: 5 },
    columns: [{ moved: ["level"] }],
  });
  const csv = await breakline("explain --at 20 --format csv", { stdin });
  expect(csv.stdout.split("\n")[1]).toMatch(/^level,sales,,,10,20,/);
});

test("a whole number is an index where it can be one, and otherwise a time", async () => {
  const years = (first) =>
    `year,x\n${Array.from({ length: 30 }, (_, i) => `${first + i},${i % 3}`).join("\n")}`;
  const run = (at, first) =>
    breakline(`explain --at ${at} --time year --format json`, { stdin: years(first) });
  expect(JSON.parse((await run("1990", 1980)).stdout).index).toBe(10);
  expect((await run("12", 1)).stderr).toContain("For the time 12, write 12.0.");
  expect(JSON.parse((await run("12.0", 1)).stdout).index).toBe(11);
});

test("the report of explain has the findings, the caveat, and names that are escaped", async () => {
  const file = scratch()("r.html");
  await breakline(["explain", "--at", "20", "--report", file], { stdin: stepCsv("date,<b>") });
  const html = readFileSync(file, "utf8");
  for (const part of ["What differs at 2020-01-21", "level (mean)", "optimistic", "% of rows"]) {
    expect(html).toContain(part);
  }
  expect(html).not.toMatch(/<b>/);
});

test.each([
  ["explain", /Say where the change is with --at/],
  ["explain --at 40", /--at must be an index from 1 to 39/],
  ["explain --at 2", /before the change is too short/],
  ["explain --at 20 --report data.csv", /writes HTML/],
])("%s is refused with its cause", async (args, cause) => {
  const { code, stderr } = await breakline(args, { stdin });
  expect([code, stderr]).toEqual([2, expect.stringMatching(cause)]);
});
