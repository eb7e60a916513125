// npm run release:version: turns the changesets into one version for all packages, and changelogs.
import { execSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { publishedProjects, root } from "../scripts/workspace.js";

/** A version's heading with nothing under it but, at most, an empty heading for its dependencies. */
const EMPTY_VERSION = /^(## \S+)\s+(?:### .*\s+)?(?=^## |$(?![^]))/m;

execSync("changeset version", { cwd: root, stdio: "inherit" });
for (const { folder } of publishedProjects()) {
  const file = path.join(folder, "CHANGELOG.md");
  const text = readFileSync(file, "utf8")
    .replace(EMPTY_VERSION, "$1\n\nNo changes of its own.\n\n")
    .replace("### Major Changes", "### Breaking")
    .replace("### Minor Changes", "### New and changed")
    .replace("### Patch Changes", "### Fixed and improved");
  writeFileSync(file, `${text.trimEnd()}\n`);
}
