import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { catalogue, monitors } from "../../../packages/breakline/dist/index.js";
import { userProject } from "../user-project.js";

const FIXTURES = ["options", "results", "released"];
const fixture = (name) => readFileSync(new URL(`fixtures/${name}.ts`, import.meta.url), "utf8");

/** The options that have a default, by every name, as a program would write them. */
function defaultsOf({ options }) {
  const entries = Object.entries(options).filter(
    ([, entry]) => entry.hasDefault && entry.kind !== "cost",
  );
  const named = entries.flatMap(([name, entry]) =>
    [name, ...(entry.aliases ?? [])].map((each) => [each, entry.default]),
  );
  return Object.fromEntries(named);
}

/** For each id, a call that must compile and one that must not. No id may be typed that is not there. */
function callsOf(table, call, key, entries) {
  const ids = entries.flatMap((entry) =>
    [entry.id, ...(entry.aliases ?? [])].map((id) => [id, entry]),
  );
  const calls = ids.map(([id, entry]) => {
    const options = { [key]: id, ...defaultsOf(entry) };
    return `${call}${JSON.stringify(options)});
      // @ts-expect-error ${id}
      ${call}${JSON.stringify({ ...options, misspelt: 1 })});`;
  });
  const all = JSON.stringify(Object.fromEntries(ids.map(([id]) => [id, 1])));
  return `${calls.join("\n")}\n(${all}) satisfies Record<keyof ${table}, 1>;`;
}

const IMPORTS =
  'import { detect, watch, type Costs, type Methods, type Monitors } from "breakline";';

const project = userProject({
  ...Object.fromEntries(FIXTURES.map((name) => [name, fixture(name)])),
  catalogue: [
    IMPORTS,
    callsOf("Methods", "detect([1], ", "method", catalogue.detectors),
    callsOf("Costs", "detect([1], ", "cost", catalogue.costs),
    callsOf("Monitors", "watch(", "method", monitors),
  ].join("\n"),
  editing: `${IMPORTS}
    detect([1], { method: "e-divisive", /* option */ });
    detect([1], { cost: "biweight", /* cost's option */ });
    detect([1], { method: /* id */ "" });
    detect([1], { method: "mid", norm: "" });`,
  deprecated: `import { FIRM_ROWS, optimal } from "@breakline/search";
    import { highGroup } from "@breakline/solvers/internal";
    console.log(FIRM_ROWS, optimal, highGroup);`,
});

it.each(FIXTURES)("fixtures/%s.ts compiles as it says", (name) => {
  expect(project.errors(name)).toEqual([]);
});

it("every method, cost and monitor is typed by its own schema", () => {
  expect(project.errors("catalogue")).toEqual([]);
});

it("an editor completes methods, their options and their words", () => {
  const offered = (marker) => project.completions("editing", marker);
  expect(offered("/* option */")).toEqual(expect.arrayContaining(["permutations", "seed"]));
  expect(offered("/* option */")).not.toContain("intervals");
  expect(offered("/* cost's option */")).toEqual(expect.arrayContaining(["cutoff", "penalty"]));
  expect(offered('/* id */ "')).toContain("e-divisive");
  expect(offered('norm: "')).toEqual(expect.arrayContaining(["auto", "l2", "max"]));
});

it("an editor strikes through a deprecated name, and no other", () => {
  expect(new Set(project.deprecations("deprecated"))).toEqual(new Set(["FIRM_ROWS"]));
});
