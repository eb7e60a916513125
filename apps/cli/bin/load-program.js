// Parsing and compiling would take most of a short run. So the program is one CommonJS script, and
// the build leaves V8's bytecode beside it. Another version of Node ignores that, and compiles.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
// To import these would also load the streams and the promises that they export.
const { existsSync, readFileSync } = require("node:fs");
const { fileURLToPath } = require("node:url");
const { Script } = require("node:vm");

const PROGRAM = new URL("../dist/program.cjs", import.meta.url);
export const BYTECODE = new URL("../dist/program.bytecode", import.meta.url);

/** The ES modules that the script requires when it first needs them. */
export const UNBUNDLED = [
  "@breakline/evaluate",
  "@breakline/evaluate/internal",
  "@breakline/parallel",
  "@breakline/parallel/internal",
  "@breakline/parallel/queue",
  "@breakline/parallel/threads",
  // It loads a native module and fonts from its own folder.
  "@breakline/report/png",
  "import-meta-resolve",
];

/** A script with bytecode cannot use `import()`, so it is handed that under this name. */
export const IMPORTER = "breakline:import-module";

export async function loadProgram() {
  const handed = new Map([[IMPORTER, { importModule: (url) => import(url) }]]);
  // Node 21, and 22 before 22.12, cannot require an ES module.
  if (!process.features.require_module) {
    await Promise.allSettled(UNBUNDLED.map(async (name) => handed.set(name, await import(name))));
  }
  const script = new Script(readFileSync(PROGRAM).toString("latin1"), {
    filename: fileURLToPath(PROGRAM),
    cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
  });
  const module = { exports: {} };
  script.runInThisContext()(module, (name) => handed.get(name) ?? require(name), PROGRAM.href);
  return { program: module.exports, script };
}
