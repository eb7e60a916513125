import { readFileSync } from "node:fs";
import path from "node:path";

export const fixturePath = (name) => path.join(import.meta.dirname, "fixtures/first-release", name);

export const readFixture = (name) => readFileSync(fixturePath(name), "utf8");

export function jsonLines(text) {
  return text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
