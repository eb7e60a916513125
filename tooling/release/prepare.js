// npm runs this in its own clone when it installs Breakline from a git URL. It cannot install a
// workspace, so this puts the command and all that it needs in standalone/, which npm then packs.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readManifest, root } from "../scripts/workspace.js";
import { npm, withoutNpmSettings, writeTarballs } from "./tarballs.js";

const isUnderPnpm = process.env.npm_config_user_agent?.startsWith("pnpm");
// npm runs this twice: after its install, and before it packs.
const isDone = existsSync(path.join(root, readManifest(root).bin.breakline));

if (!isUnderPnpm && !isDone) {
  execFileSync(process.execPath, [path.join(root, "tooling/scripts/setup.js")], {
    stdio: "inherit",
    env: withoutNpmSettings(process.env),
  });
  const standalone = path.join(root, "standalone");
  const tarballs = path.join(standalone, "tarballs");
  mkdirSync(standalone, { recursive: true });
  writeFileSync(path.join(standalone, "package.json"), '{ "private": true }\n');
  const files = writeTarballs(["cli"], tarballs).map(({ file }) => file);
  npm(
    ["install", "--no-save", "--no-audit", "--no-fund", "--ignore-scripts", ...files],
    standalone,
  );
  rmSync(tarballs, { recursive: true });
}
