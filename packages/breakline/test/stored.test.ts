import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseDetection } from "../src/index.js";

const stored = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");

it("a stored result of format 1 opens whole", () => {
  const text = stored("detection-1.json");
  const detection = parseDetection(JSON.parse(text));
  expect(detection).toEqual(JSON.parse(text));
  expect(detection.changes[1]).toMatchObject({ index: 36, time: "2009-01" });
});

it("each line of a stored batch of format 1 opens whole", () => {
  const lines = stored("batch-1.jsonl").trim().split("\n");
  expect(lines).toHaveLength(5);
  for (const line of lines) expect(parseDetection(JSON.parse(line))).toEqual(JSON.parse(line));
});

it("a result of a later format is refused by its version", () => {
  const later = { ...JSON.parse(stored("detection-1.json")), schemaVersion: 2 };
  expect(() => parseDetection(later)).toThrow(/schemaVersion|version/);
});
