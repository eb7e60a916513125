import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

// In a process of its own, because tests load the packages' sources and the script their builds.
it("the option tables, the JSON Schema and the pictures are what `npm run docs` writes", () => {
  const script = `${import.meta.dirname}/../write-generated.js`;
  expect(execFileSync(process.execPath, [script, "--check"], { encoding: "utf8" })).toBe("");
});
