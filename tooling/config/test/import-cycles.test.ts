import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { projects, root } from "../../scripts/workspace.js";

/** Of values or of types, at once or when used: each ties the two files together for a reader. */
const IMPORT = /(?:from |import\(?\s*)"(\.[^"]+)\.js"/g;

function firstCycle(importsOf, starts) {
  const cleared = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    for (const next of importsOf(file)) {
      const cycle = visit(next, [...trail, file]);
      if (cycle) return cycle;
    }
    cleared.add(file);
    return undefined;
  }
  return starts.map((file) => visit(file, [])).find(Boolean);
}

it("a cycle is found, and a shared import is not one", () => {
  expect(firstCycle((at) => ({ a: ["b"], b: ["c"], c: ["b"] })[at], ["a"])).toEqual([
    "b",
    "c",
    "b",
  ]);
  expect(firstCycle((at) => ({ a: ["b", "c"], b: ["c"], c: [] })[at], ["a"])).toBeUndefined();
});

it("no source file imports itself through others", () => {
  const sources = projects().flatMap(({ folder }) =>
    readdirSync(path.join(folder, "src"), { recursive: true })
      .filter((file) => file.endsWith(".ts"))
      .map((file) => path.join(folder, "src", file)),
  );
  const importsOf = (file) =>
    [...readFileSync(file, "utf8").matchAll(IMPORT)]
      .map(([, target]) => path.resolve(path.dirname(file), `${target}.ts`))
      .filter(existsSync);
  expect(sources.flatMap(importsOf).length).toBeGreaterThan(sources.length / 2);
  expect(firstCycle(importsOf, sources)?.map((file) => path.relative(root, file))).toBeUndefined();
});
