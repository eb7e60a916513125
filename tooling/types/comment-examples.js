// The examples in the comments of public functions. They have no imports, and a line that ends in
// `// => text` promises that its value prints so.
import { entryPoints, userProject } from "./user-project.js";

const PROMISE = /^(\s*)(.*); \/\/ => (.*)$/gm;

/** Every public value that is not deprecated, with the entry that exports it. */
export function publicValues() {
  const entries = entryPoints().filter(({ name }) => !name.includes("/internal"));
  const project = userProject(
    Object.fromEntries(entries.map(({ name }, i) => [`entry-${i}`, `export * from "${name}";`])),
  );
  return entries.flatMap(({ name: entry }, i) =>
    project
      .exports(`entry-${i}`)
      .filter(({ isValue, isDeprecated }) => isValue && !isDeprecated)
      .map((value) => ({ ...value, entry })),
  );
}

/** An example as a module, which throws if a promise is broken or never reached. */
export function exampleModule(example, entry, values) {
  const declared = (name) => new RegExp(`const (${name}\\b|[{[][^=]*\\b${name}\\b)`).test(example);
  const used = example.matchAll(/(?<![\w"]|[^.]\.)(?:\w+(?=\(|\.\w)|[A-Z_]{5,}|(?<=Checks\()\w+)/g);
  const imports = [...new Set(Array.from(used, ([name]) => name))].flatMap((name) => {
    const homes = values.filter((value) => value.name === name && !declared(name));
    const home = homes.find((value) => value.entry === entry) ?? homes[0];
    return home ? [`import { ${name} } from "${home.entry}";`] : [];
  });
  const promised = Array.from(example.matchAll(PROMISE), (match) => match[3]);
  return [
    'import { deepEqual as sameLines } from "node:assert/strict";',
    'import { format as formatLine } from "node:util";',
    ...imports,
    "const printedLines = new Array();",
    example.replace(PROMISE, "$1printedLines.push(formatLine($2));"),
    `sameLines(printedLines, ${JSON.stringify(promised)});`,
  ].join("\n");
}
