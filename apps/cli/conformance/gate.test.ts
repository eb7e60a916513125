import { realDataPath } from "@breakline/reference";
import { expect, test } from "vitest";
import { breakline } from "../test/breakline.js";

const at = (name) => realDataPath(`../cases/gate/${name}`);
const check = async (name) =>
  JSON.parse((await breakline(["check", at(name), "--format", "json"])).stdout);

test("a step is blamed on its own run, not on the stray before it", async () => {
  expect((await check("blame.csv")).regressions).toMatchObject([{ index: 100 }]);
});

test("sizes stay within the data across a gap of 83 days", async () => {
  const { regressions, improvements, excused } = await check("fib20.csv");
  const levels = [...regressions, ...improvements, ...excused].flatMap(({ size }) => [
    size.before,
    size.after,
  ]);
  expect(levels).not.toEqual([]);
  expect(levels.filter((level) => level < 291 || level > 681)).toEqual([]);
});

test("thirty files of hyperfine are three times slower from run 20", async () => {
  const slower = { index: 20, size: { relative: expect.closeTo(2, 1) } };
  expect((await check("hyperfine")).regressions).toMatchObject(Array(4).fill(slower));
});

test("a daily cycle with one step raises one alarm", async () => {
  const { stdout } = await breakline(["watch", at("seasonal.csv"), "--format", "json"]);
  expect(JSON.parse(stdout)).toMatchObject({ status: "confirmed", index: 3500 });
});
