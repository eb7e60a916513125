import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { publishedProjects, root } from "../scripts/workspace.js";

/** Set by an outer npm, these would send an inner one to another folder, or make it do nothing. */
const INHERITED_SETTING = /^npm_config_(global|location|prefix|local_prefix|dry_run|omit|json)$/i;

export function withoutNpmSettings(env) {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !INHERITED_SETTING.test(name)));
}

export function npm(args, cwd, { quiet = false } = {}) {
  return execFileSync("npm", [...args, "--loglevel=error"], {
    cwd,
    env: withoutNpmSettings(process.env),
    encoding: "utf8",
    maxBuffer: 1e8,
    stdio: ["ignore", "pipe", quiet ? "pipe" : "inherit"],
    // On Windows npm is a batch file.
    shell: process.platform === "win32",
  });
}

function find(name, all) {
  const found = all.find((at) => at.manifest.name === name || path.basename(at.folder) === name);
  if (found) return found;
  const known = all.map(({ folder }) => path.basename(folder)).join(", ");
  throw new Error(`There is no package "${name}". Choose from ${known}.`);
}

/** The projects and all that they depend on, each after its own dependencies. */
function withDependencies(projects, all, ordered = new Set()) {
  for (const project of projects) {
    if (ordered.has(project)) continue;
    const needed = all.filter(({ manifest }) => project.manifest.dependencies?.[manifest.name]);
    withDependencies(needed, all, ordered);
    ordered.add(project);
  }
  return [...ordered];
}

/** A manifest without what only the workspace understands. Siblings share internals, so it pins them. */
function publicManifest(manifest, all) {
  const versions = new Map(all.map((project) => [project.manifest.name, project.manifest.version]));
  const text = JSON.stringify(
    { ...manifest, scripts: undefined, devDependencies: undefined },
    (name, value) => {
      if (name === "breakline-source") return undefined;
      return value === "workspace:^" ? versions.get(name) : value;
    },
    2,
  );
  return `${text}\n`;
}

function stage({ folder, manifest }, all, staging) {
  const target = path.join(staging, path.basename(folder));
  for (const entry of [...manifest.files, "README.md"]) {
    cpSync(path.join(folder, entry), path.join(target, entry), { recursive: true });
  }
  const changelog = path.join(folder, "CHANGELOG.md");
  if (existsSync(changelog)) cpSync(changelog, path.join(target, "CHANGELOG.md"));
  cpSync(path.join(root, "LICENSE"), path.join(target, "LICENSE"));
  writeFileSync(
    path.join(target, "package.json"),
    publicManifest({ ...manifest, files: undefined }, all),
  );
  return target;
}

/**
 * Packs the named projects and their dependencies, or all with no name. Returns each one's `id`,
 * `file` and `integrity`, after those that it depends on.
 */
export function writeTarballs(names, destination) {
  const all = publishedProjects();
  const chosen = withDependencies(
    names.length > 0 ? names.map((name) => find(name, all)) : all,
    all,
  );
  const staging = mkdtempSync(path.join(tmpdir(), "breakline-pack-"));
  try {
    mkdirSync(destination, { recursive: true });
    const folders = chosen.map((project) => stage(project, all, staging));
    const printed = npm(["pack", ...folders, "--json", "--pack-destination", destination], staging);
    return Object.values(JSON.parse(printed)).map(({ id, filename, integrity }) => ({
      id,
      file: path.join(destination, filename),
      integrity,
    }));
  } finally {
    rmSync(staging, { recursive: true });
  }
}
