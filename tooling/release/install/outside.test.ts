// The ways of using the project, each from an empty folder, as the docs describe them.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { publishedProjects, readManifest, root } from "../../scripts/workspace.js";
import { startRegistry } from "./verdaccio.js";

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

describe("a release, to a registry on loopback", () => {
  const out = path.join(scratch, "all");
  let registry, published;
  const release = () =>
    shell(
      `${registry.settings} npm run release -- --registry ${registry.url} --out "${out}"`,
      root,
    );

  async function installAndRun(name, program) {
    const folder = emptyProject(`by-name-${path.basename(name)}`);
    writeFileSync(path.join(folder, "program.js"), program);
    const install = `npm install ${name} --@breakline:registry=${registry.url}`;
    await shell(`${registry.settings} ${install}`, folder);
    const installed = readdirSync(path.join(folder, "node_modules/@breakline"));
    return { installed, printed: await shell("node program.js", folder) };
  }

  beforeAll(async () => {
    registry = await startRegistry(path.join(scratch, "registry"), shell);
    published = (await release()).trim().split("\n");
  });
  afterAll(() => registry?.stop());

  it("publishes every package, after those that it depends on", () => {
    const projects = publishedProjects();
    const lineOf = (name) => published.findIndex((line) => line.startsWith(`${name}@`));
    expect(published).toHaveLength(projects.length);
    for (const { manifest } of projects) {
      const { name, version, dependencies = {} } = manifest;
      expect(published).toContain(`${name}@${version} published`);
      expect(Math.max(...Object.keys(dependencies).map(lineOf)), name).toBeLessThan(lineOf(name));
    }
  });

  it("breakline installs by name, and runs", async () => {
    const { printed } = await installAndRun(
      "breakline",
      `import { detect } from "breakline";
       console.log(detect([20, 21, 19, 20, 21, 20, 19, 20, 31, 30, 29, 30, 31, 30, 29, 30]).changePoints);`,
    );
    expect(printed).toBe("[ 8 ]\n");
  });

  it("@breakline/search installs by name with only what it needs, and runs", async () => {
    const { installed, printed } = await installAndRun(
      "@breakline/search",
      `import { optimal } from "@breakline/search";
       console.log(optimal([20, 21, 19, 20, 31, 30, 29, 30]).changePoints);`,
    );
    expect(installed).toEqual(["core", "core-linalg", "core-stats", "costs", "search"]);
    expect(printed).toBe("[ 4 ]\n");
  });

  it("run again, skips what is there, and stops at other contents under the same version", async () => {
    const folder = emptyProject("again");
    writeFileSync(
      path.join(folder, "again.js"),
      `import { publishTarballs } from "${root}/tooling/release/registry.js";
       import { writeTarballs } from "${root}/tooling/release/tarballs.js";
       const [core] = writeTarballs(["core"], "${folder}");
       publishTarballs([core, { ...core, integrity: "other" }], "${registry.url}");`,
    );
    await expect(shell(`${registry.settings} node again.js`, folder)).rejects.toThrow(
      /Error: @breakline\/core@\S+ is already published with other contents.*@breakline\/core@\S+ is already there/s,
    );
  });

  it("refuses to run without a named registry", async () => {
    await expect(shell(`${registry.settings} npm run release`, root)).rejects.toThrow(
      "Name the registry",
    );
  });

  it("every tarball passes publint, and has its README, licence, types and source maps", async () => {
    const files = readdirSync(out).map((file) => path.join(out, file));
    expect(files).toHaveLength(publishedProjects().length);
    for (const file of files) {
      const listing = await shell(`tar -tzf "${file}"`, scratch);
      const manifest = await shell(`tar -xzOf "${file}" package/package.json`, scratch);
      for (const part of ["/README.md", "/LICENSE", ".js.map"])
        expect(listing, file).toContain(part);
      if (!JSON.parse(manifest).bin) expect(listing, file).toContain("dist/index.d.ts");
      expect(manifest, file).not.toMatch(/workspace:|breakline-source|breakline[^"]*": "\^/);
    }
  });
});

describe("depending on a package", () => {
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
    cpSync(
      path.join(import.meta.dirname, "fixtures/contributed.ts"),
      path.join(folder, "typed.ts"),
    );
    const tsc = `"${clone}/node_modules/.bin/tsc" --strict --module nodenext --target es2023`;
    expect(await shell(`${tsc} typed.ts && node typed.js`, folder)).toBe("[ 5 ] 2\n");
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
