import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";

const run = promisify(execFile);
const root = path.resolve(import.meta.dirname, "../../..");
const packages = readdirSync(path.join(root, "packages"));
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  "examples/README.md",
  ...packages.map((folder) => `packages/${folder}/README.md`),
  ...readdirSync(path.join(root, "docs"), { recursive: true }).map((file) => `docs/${file}`),
].filter((page) => page.endsWith(".md") && existsSync(path.join(root, page)));

// A folder like a user's: the built packages, the example data, and room for what examples write.
let folder;
beforeAll(() => {
  folder = mkdtempSync(path.join(tmpdir(), "breakline-docs-"));
  mkdirSync(path.join(folder, "node_modules/@breakline"), { recursive: true });
  for (const name of packages) {
    const link = name === "breakline" ? name : `@breakline/${name}`;
    symlinkSync(path.join(root, "packages", name), path.join(folder, "node_modules", link));
  }
  symlinkSync(path.join(root, "examples"), path.join(folder, "examples"));
});
afterAll(() => rmSync(folder, { recursive: true }));

function blocks(text, language) {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "gms"))].map(
    ([, code]) => code,
  );
}

function anchorsOf(file) {
  return [...readFileSync(file, "utf8").matchAll(/^#+ (.*)$/gm)].map(
    ([, heading]) =>
      `#${heading
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, "")
        .replaceAll(" ", "-")}`,
  );
}

function withoutTypes(code) {
  return ts.transpile(code, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext });
}

/** Each `console.log(…); // => text` must print that text, in that order. */
async function runModule(code, name) {
  writeFileSync(path.join(folder, name), code);
  const { stdout } = await run(process.execPath, [name], {
    cwd: folder,
    env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
  });
  const promised = [...code.matchAll(/\/\/ => (.*)$/gm)].map(([, line]) => line.trim());
  const printed = stdout.split("\n");
  for (const line of promised) {
    expect(printed).toContain(line);
    printed.splice(0, printed.indexOf(line) + 1);
  }
}

function runCommand(line) {
  const cli = `breakline() { "${process.execPath}" "${root}/apps/cli/bin/breakline.js" "$@"; }`;
  const command = line.replace(/^npm start --/, "breakline");
  return run("bash", ["-c", `set -o pipefail; ${cli}; ${command}`], { cwd: folder });
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(path.join(root, page), "utf8");
  const commands = blocks(text, "sh")
    .flatMap((code) => code.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => /^(breakline|npm start --) /.test(line));

  it.concurrent("has links that lead somewhere, and examples that run as shown", async () => {
    for (const [link, target, anchor] of text.matchAll(/\]\((?!https?:)([^)#\s]*)(#[^)]+)?\)/g)) {
      const file = path.join(root, target ? path.join(path.dirname(page), target) : page);
      expect(existsSync(file), link).toBe(true);
      if (anchor) expect(anchorsOf(file), link).toContain(anchor);
    }
    for (const [i, code] of [
      ...blocks(text, "js"),
      ...blocks(text, "ts").map(withoutTypes),
    ].entries()) {
      await runModule(code, `${page.replaceAll("/", "-")}-${i}.mjs`);
    }
    for (const line of commands) await runCommand(line);
  });
});
