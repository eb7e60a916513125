// The three ways of using the project, each from an empty folder, as the docs describe them.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { afterAll, describe, expect, it } from "vitest";
import { publishedProjects, readManifest, root } from "../../scripts/workspace.js";

const scratch = mkdtempSync(path.join(tmpdir(), "breakline-install-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const inherited = Object.entries(process.env).filter(
  ([name]) =>
    !/^(npm_(?!config_)|npm_config_(local_prefix|loglevel)|VITEST|NODE_ENV|NODE_PATH)/.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  // The checkout's own tools must not stand in for what an install lacks.
  PATH: process.env.PATH.split(path.delimiter)
    .filter((at) => !at.startsWith(root))
    .join(path.delimiter),
  // Builds are keyed by their sources, so a clone may reuse them.
  TURBO_CACHE_DIR: path.join(root, ".turbo/cache"),
  npm_config_audit: "false",
  npm_config_fund: "false",
  NO_COLOR: "1",
};

async function shell(command, cwd) {
  try {
    return (await promisify(execFile)("bash", ["-ec", command], { cwd, env, maxBuffer: 1e8 }))
      .stdout;
  } catch (error) {
    error.message += error.stdout;
    throw error;
  }
}

function emptyProject(name) {
  const folder = path.join(scratch, name);
  mkdirSync(folder);
  writeFileSync(path.join(folder, "package.json"), '{ "private": true, "type": "module" }');
  cpSync(path.join(root, "examples/us-unemployment.csv"), path.join(folder, "file.csv"));
  return folder;
}

async function expectWorkingCommand(folder) {
  const breakline = (args) => shell(`node_modules/.bin/breakline ${args}`, folder);
  const inCheckout = (args) => shell(`node "${root}/apps/cli/bin/breakline.js" ${args}`, folder);

  const table = await breakline("detect file.csv --report out.html --plot out.png");
  expect(table).toBe(await inCheckout("detect file.csv"));
  expect(readFileSync(path.join(folder, "out.html"), "utf8")).toContain("construction");
  expect(readFileSync(path.join(folder, "out.png"), "latin1").slice(1, 4)).toBe("PNG");

  await breakline("simulate all-columns --rows 1500 --size 1 --out wide.csv");
  for (const args of [
    "batch file.csv --each-column",
    "detect wide.csv --method changeforest --format json",
  ]) {
    expect(await breakline(`${args} --threads 2`)).toBe(await inCheckout(`${args} --threads 1`));
  }
}

describe("depending on a package", () => {
  it("every tarball passes publint, and has its README, licence, types and source maps", async () => {
    const files = (await shell(`npm run pack -- --out "${scratch}/all"`, root)).trim().split("\n");
    expect(files).toHaveLength(publishedProjects().length);
    for (const file of files) {
      const listing = await shell(`tar -tzf "${file}"`, scratch);
      const manifest = await shell(`tar -xzOf "${file}" package/package.json`, scratch);
      for (const part of ["/README.md", "/LICENSE", ".js.map"])
        expect(listing, file).toContain(part);
      if (!JSON.parse(manifest).bin) expect(listing, file).toContain("dist/index.d.ts");
      expect(manifest, file).not.toMatch(/workspace:|breakline-source/);
    }
  });

  it("a TypeScript program installs only what it needs, type-checks and runs", async () => {
    const folder = emptyProject("program");
    await shell(`npm run pack -- search --out "${folder}/vendor"`, root);
    const { typescript } = readManifest(root).devDependencies;
    await shell(`npm install ./vendor/*.tgz "typescript@${typescript}"`, folder);
    expect(readdirSync(path.join(folder, "node_modules/@breakline"))).toEqual([
      "core",
      "core-linalg",
      "core-stats",
      "costs",
      "search",
    ]);

    cpSync(path.join(import.meta.dirname, "fixtures/program.ts"), path.join(folder, "program.ts"));
    await shell(
      "node_modules/.bin/tsc --strict --module nodenext --target es2023 program.ts",
      folder,
    );
    expect(await shell("node program.js", folder)).toBe(
      "[ 6 ] invalid-option Breakline Detection\n",
    );
  });
});

describe("installing the command", () => {
  it("works from the tarballs", async () => {
    const folder = emptyProject("from-tarballs");
    await shell(`npm run pack -- cli --out "${folder}/vendor"`, root);
    await shell("npm install ./vendor/*.tgz", folder);
    await expectWorkingCommand(folder);
  });

  it("works from a git URL", async () => {
    const folder = emptyProject("from-git");
    await shell(`npm install "git+file://${root}"`, folder);
    await expectWorkingCommand(folder);
  });
});

describe("contributing a detector", () => {
  it("a new package passes every check untouched, and runs as a plugin outside", async () => {
    const clone = path.join(scratch, "clone");
    await shell(`git clone --quiet "${root}" "${clone}"`, scratch);
    await shell(
      `npm run new-detector level-shift
       npm test -- packages/level-shift
       npm test -- tooling/docs -t level-shift
       node_modules/.bin/eslint packages/level-shift
       node_modules/.bin/prettier --check packages/level-shift
       npm run typecheck
       npm run test:api`,
      clone,
    );
    await expect(shell("npm run new-detector level-shift", clone)).rejects.toThrow(
      "already exists",
    );

    const folder = emptyProject("with-plugin");
    await shell(`npm run pack -- cli level-shift --out "${folder}/vendor"`, clone);
    await shell("npm install ./vendor/*.tgz", folder);
    const plugin = "--plugin @breakline/level-shift --method level-shift";
    const breakline = (args) => shell(`node_modules/.bin/breakline ${args} ${plugin}`, folder);
    expect(await breakline("detect --help")).toContain("--strictness");
    expect(await breakline("detect file.csv --report out.html")).toContain("1 change");
    expect(readFileSync(path.join(folder, "out.html"), "utf8")).toContain("Evidence for a step");
    const lines = await breakline("batch file.csv --each-column --strictness 2 --threads 2");
    const results = lines
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(results.map(({ method, options }) => [method, options.strictness])).toEqual(
      Array(5).fill(["level-shift", 2]),
    );
  });
});
