import { expect, test } from "vitest";
import { breakline, stepCsv } from "./breakline.js";

const detect = (flags) => breakline(`detect - --format json ${flags}`, { stdin: stepCsv() });

test("an alias is a flag, which may not disagree with the option's own", async () => {
  const found = await detect("--method window --window 12");
  expect(JSON.parse(found.stdout).options.width).toBe(12);
  expect(await detect("--method window --width 12")).toEqual(found);
  const { code, stderr } = await detect("--method window --window 12 --width 14");
  expect([code, stderr]).toEqual([
    2,
    expect.stringContaining("--window and --width are two names"),
  ]);
  expect((await detect("--width 12")).stderr).toMatch(/goes with --method\s+window/);
});

test("the short help leaves out aliases and advanced options, and says where they are", async () => {
  const { stdout: help } = await breakline("detect --method segd --help");
  expect(help).toContain("--step");
  expect(help).not.toMatch(/--stride|--momentum/);
  expect(help).toMatch(/segd has \d+ advanced options: see "breakline methods segd"/);
  const [usual, advanced] = (await breakline("methods segd")).stdout.split("Advanced options");
  expect(usual).toMatch(/Also\s+--stride/);
  expect(advanced).toContain("--momentum");
});

test("the list of methods in JSON has each option's aliases, and whether it is advanced", async () => {
  const { methods } = JSON.parse((await breakline("methods --format json")).stdout);
  const { options } = methods.find(({ id }) => id === "segd");
  const option = (name) => options.find((each) => each.name === name);
  expect(option("step")).toMatchObject({
    aliases: ["stride"],
    recordedAs: "stride",
    advanced: false,
  });
  expect(option("momentum")).toMatchObject({ aliases: [], advanced: true });
});
