// Every export, option and flag of the first release is still there.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { breakline } from "../../../apps/cli/test/breakline.js";
import { entryPoints, userProject } from "../../types/user-project.js";
import { readFixture } from "../first-release.js";

const released = (name) => Object.entries(JSON.parse(readFixture(`${name}.json`)));
const words = (text) => text.split(" ").filter(Boolean);

function load(entry) {
  const { folder, target } = entryPoints().find(({ name }) => name === entry);
  return import(pathToFileURL(path.join(folder, target["breakline-source"])).href);
}

it.each(released("exports"))("%s exports its values", async (entry, { values }) => {
  const module = await load(entry);
  expect(words(values).filter((name) => module[name] === undefined)).toEqual([]);
});

it("every entry declares its names", () => {
  const imports = released("exports").map(([entry, { values, types }], i) => {
    const names = words(`${values} ${types}`).map((name) => `${name} as ${name}${i}_`);
    return `import type {\n${names.join(",\n")}\n} from "${entry}";`;
  });
  expect(userProject({ imports: imports.join("\n") }).errors("imports")).toEqual([]);
});

async function schemaOf(owner) {
  const [kind, id] = words(owner);
  const { catalogue, monitors } = await load("breakline");
  const list = { method: catalogue.detectors, cost: catalogue.costs, monitor: monitors }[kind];
  if (!list) return (await load(kind))[id];
  return list.find((entry) => entry.id === id || entry.aliases?.includes(id)).options;
}

it.each(released("options"))("%s takes its options, and their words", async (owner, options) => {
  const schema = await schemaOf(owner);
  for (const [name, description] of Object.entries(options)) {
    const [kind, ...choices] = words(description);
    const entry = schema[name];
    expect(entry?.kind, name).toBe(kind);
    expect(
      choices.filter((word) => !entry.accepts(word)),
      name,
    ).toEqual([]);
  }
});

/** The first unknown flag is the one refused, so a last one that is unknown shows that all were known. */
async function isKnown(command, flag) {
  const { stderr } = await breakline(`${command} ${flag.replace(/=$/, "=1")} --last-of-all`);
  return !/^error: (There is no flag (?!--last-of-all)|\S+ is not an option)/.test(stderr);
}

it("an unknown flag is told from a known one", async () => {
  for (const flag of ["--momentum=", "--nonsense", "--verbose="]) {
    expect(await isKnown("detect --method wbs", flag), flag).toBe(false);
  }
});

it.each(released("flags"))("%s takes its flags", async (command, flags) => {
  for (const flag of words(flags)) expect(await isKnown(command, flag), flag).toBe(true);
});
