// Installs and builds when the sources are newer than the last run. It needs only Node and npm,
// and writes to stderr alone, so that `npm start` can be piped.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { projects, readManifest, root } from "./workspace.js";

process.chdir(root);
const folders = projects().map(({ folder }) => path.relative(root, folder));

function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.name !== "generated" && entry.name !== "node_modules")
    .flatMap((entry) => {
      const file = path.join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(file) : [file];
    });
}

function fingerprint(files) {
  const hash = createHash("sha256");
  for (const file of files) {
    const status = statSync(file, { throwIfNoEntry: false });
    hash.update(`${file} ${status?.size} ${status?.mtimeMs}\n`);
  }
  return hash.digest("hex");
}

function run(command) {
  const { status } = spawnSync(command, {
    shell: true,
    stdio: ["ignore", process.stderr, process.stderr],
    env: {
      ...process.env,
      PATH: path.resolve("node_modules/.bin") + path.delimiter + process.env.PATH,
      npm_config_loglevel: "warn",
      TURBO_TELEMETRY_DISABLED: "1",
      TURBO_NO_UPDATE_NOTIFIER: "1",
    },
  });
  if (status !== 0) {
    console.error(`Set-up failed while running: ${command}`);
    process.exit(1);
  }
}

function step(name, inputs, action, outputsExist = true) {
  const stamp = `node_modules/.breakline-${name}`;
  const isCurrent = existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint(inputs);
  if (isCurrent && outputsExist) return;
  console.error(`Breakline: running the ${name} step`);
  action();
  writeFileSync(stamp, fingerprint(inputs));
}

const { packageManager } = readManifest(root);
const manifests = ["pnpm-lock.yaml", ...[".", ...folders].map((at) => `${at}/package.json`)];
const sources = [
  ...folders.flatMap((at) => [`${at}/src`, `${at}/kernels`]).flatMap(filesUnder),
  ...folders.map((at) => `${at}/build.js`),
];

step("install", manifests, () =>
  run(`npx --yes ${packageManager} install --config.confirm-modules-purge=false`),
);
step(
  "build",
  [...manifests, ...sources, ...["tooling/config", "tooling/kernel-build"].flatMap(filesUnder)],
  () => {
    // tsc leaves the output of a deleted source behind, where it would be packed.
    for (const folder of folders) rmSync(`${folder}/dist`, { recursive: true, force: true });
    run("turbo run build --output-logs=errors-only");
  },
  folders.every((folder) => existsSync(`${folder}/dist`)),
);
