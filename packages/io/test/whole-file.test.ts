import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writeWholeFile } from "../src/index.js";

function existingFile() {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(path.join(folder, "out"), "old");
  return [folder, path.join(folder, "out")];
}

test("a write that fails leaves the old file and no draft", () => {
  const [folder, file] = existingFile();
  expect(() => writeWholeFile(file, undefined)).toThrow();
  expect([readdirSync(folder), readFileSync(file, "utf8")]).toEqual([["out"], "old"]);
});

test("a link is written through, not replaced", () => {
  const [folder, file] = existingFile();
  const link = path.join(folder, "link");
  symlinkSync(file, link);
  writeWholeFile(link, "new");
  expect([lstatSync(link).isSymbolicLink(), readFileSync(file, "utf8")]).toEqual([true, "new"]);
});

test("a run of writes shares one signal listener", () => {
  const [, file] = existingFile();
  writeWholeFile(file, "first");
  const listeners = process.listenerCount("SIGINT");
  for (let i = 0; i < 20; i++) writeWholeFile(file, "again");
  expect(process.listenerCount("SIGINT")).toBe(listeners);
});
