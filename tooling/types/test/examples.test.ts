import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { scratch } from "../../../apps/cli/test/breakline.js";
import { root } from "../../scripts/workspace.js";
import { exampleModule, publicValues } from "../comment-examples.js";
import { userProject } from "../user-project.js";

const values = publicValues();
const once = values.filter(
  ({ name, file }, i) =>
    values.findIndex((other) => other.name === name && other.file === file) === i,
);
const inComments = once.flatMap(({ name, entry, examples }, i) =>
  examples.map((example, k) => ({
    name: `${name}-${i}-${k}`,
    code: exampleModule(example, entry, values),
    // The others need a server, a browser or a repository.
    isRun: example.includes("// =>"),
  })),
);

const inManual = [
  "README.md",
  ...readdirSync(path.join(root, "packages")).map((folder) => `packages/${folder}/README.md`),
  ...readdirSync(path.join(root, "docs"), { recursive: true }).map((file) => `docs/${file}`),
]
  .filter((page) => page.endsWith(".md"))
  .flatMap((page) =>
    Array.from(
      readFileSync(path.join(root, page), "utf8").matchAll(/^```[jt]s\n(.*?)^```$/gms),
      ([, code], i) => ({ name: `${page.replaceAll("/", "-")}-${i}`, code }),
    ),
  );

const project = userProject(
  Object.fromEntries([...inComments, ...inManual].map(({ name, code }) => [name, code])),
);
const errorsOf = (examples) =>
  examples.flatMap(({ name }) => project.errors(name).map((error) => `${name}: ${error}`));

it("every public function has a comment, and an example that calls it", () => {
  const functions = once.filter(({ isCallable }) => isCallable);
  const bare = functions.filter(
    ({ name, comment, examples }) =>
      !comment || !examples.some((code) => code.includes(`${name}(`)),
  );
  expect(functions.length).toBeGreaterThan(100);
  expect(bare.map(({ entry, name }) => `${entry} ${name}`)).toEqual([]);
});

it("the examples in comments compile under strict", () => expect(errorsOf(inComments)).toEqual([]));

it("the examples in the manual compile under strict, and use public names alone", () => {
  expect(inManual.length).toBeGreaterThan(50);
  expect(errorsOf(inManual)).toEqual([]);
  expect(inManual.filter(({ code }) => code.includes("/internal"))).toEqual([]);
  expect(inManual.flatMap(({ name }) => project.deprecations(name))).toEqual([]);
});

it("the examples in comments give what they promise", { timeout: 180_000 }, async () => {
  const examples = inComments.filter(({ isRun }) => isRun);
  const at = scratch(Object.fromEntries(examples.map(({ name, code }) => [`${name}.mjs`, code])));
  mkdirSync(at("node_modules"));
  symlinkSync(path.join(root, "packages"), at("node_modules/@breakline"), "junction");
  symlinkSync(path.join(root, "packages/breakline"), at("node_modules/breakline"), "junction");
  symlinkSync(path.join(root, "examples"), at("examples"), "junction");
  const program = `
    for (const name of ${JSON.stringify(examples.map(({ name }) => name))}) {
      await import("./" + name + ".mjs").catch(({ actual, message }) => console.log(name, JSON.stringify(actual ?? message)));
    }
    console.log("done");`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "-e", program],
    { cwd: at() },
  );
  expect(stdout).toBe("done\n");
});
