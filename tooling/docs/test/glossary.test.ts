import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { catalogue, monitors } from "../../../packages/breakline/dist/index.js";

const page = readFileSync(new URL("../../../docs/glossary.md", import.meta.url), "utf8");
const [meanings, olderNames] = page.split(/^## (?:Older names|In a schema)$/m);
const options = [...catalogue.detectors, ...catalogue.costs, ...monitors].flatMap((owner) =>
  Object.entries(owner.options).map(([name, entry]) => ({ id: owner.id, name, entry })),
);

/** For each row of the tables, the names in backticks in each cell. */
function rowsOf(text) {
  const namesIn = (cell) => Array.from(cell.matchAll(/`([^`]+)`/g), ([, name]) => name);
  const rows = text.split("\n").filter((line) => line.startsWith("| `"));
  return rows.map((row) => row.split("|").slice(1).map(namesIn));
}

const defined = rowsOf(meanings).flatMap(([names]) => names);

it("the glossary defines every name that two schemas describe in their own words", () => {
  const shared = options.filter(({ name, entry }) =>
    options.some((other) => other.name === name && other.entry.description !== entry.description),
  );
  expect(shared.length).toBeGreaterThan(0);
  expect(
    [...new Set(shared.map(({ name }) => name))].filter((name) => !defined.includes(name)),
  ).toEqual([]);
});

it("it defines no name twice, and none that no schema has", () => {
  expect(defined).toEqual([...new Set(defined)]);
  expect(defined.filter((name) => !options.some((each) => each.name === name))).toEqual([]);
});

it("it lists the aliases that the schemas declare", () => {
  const listed = rowsOf(olderNames).flatMap(([[name], [alias], ids]) =>
    ids.map((id) => `${id} ${name} ${alias}`),
  );
  const declared = options.flatMap(({ id, name, entry }) =>
    (entry.aliases ?? []).map((alias) => `${id} ${name} ${alias}`),
  );
  expect(listed.sort()).toEqual(declared.sort());
});
