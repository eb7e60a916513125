// Node takes about a millisecond to load a module, and the catalogue has hundreds, so they are
// bundled: for the command as bin/load-program.js describes, and again for its threads.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { BYTECODE, IMPORTER, loadProgram, UNBUNDLED } from "./bin/load-program.js";

const settings = {
  bundle: true,
  // Less text is quicker to parse. Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "linked",
  platform: "node",
  target: "node20",
  // The command never calls detectAsync, but its worker would still be bundled.
  external: ["*/worker-script.js"],
  logLevel: "warning",
};

const unbundled = {
  name: "unbundled",
  setup({ onResolve }) {
    onResolve({ filter: /\/import-module\.js$/ }, () => ({ path: IMPORTER, external: true }));
    onResolve(
      { filter: /^(@breakline\/(evaluate|parallel|report\/png)|import-meta)/ },
      ({ path }) =>
        UNBUNDLED.includes(path)
          ? { path, external: true }
          : { errors: [{ text: `Add ${path} to UNBUNDLED.` }] },
    );
  },
};

/** ASCII is read several times as fast. Without templates, esbuild leaves other text only in patterns. */
function escapeToAscii(file) {
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = readFileSync(file, "utf8");
  if (/\\[\u0080-\uffff]/.test(text))
    throw new Error("A pattern escapes a character beyond ASCII.");
  writeFileSync(file, text.replace(/[\u0080-\uffff]/g, escape));
}

/** V8 compiles a function when it is first called, so a usual run comes before the bytecode is saved. */
async function saveBytecode() {
  const sample = "dist/sample.csv";
  const lines = Array.from({ length: 100 }, (_, row) => {
    const day = new Date(Date.UTC(2020, 0, 1 + row)).toISOString().slice(0, 10);
    return `${day},${(Math.sin(row * row) + (row < 60 ? 10 : 14)).toFixed(3)}\n`;
  });
  writeFileSync(sample, `day,value\n${lines.join("")}`);
  const { program, script } = await loadProgram();
  const channel = (write) => ({ write, isLive: false, hasColour: false, width: 80 });
  const terminal = { out: channel(() => {}), err: channel(console.error), stdin: () => undefined };
  if ((await program.run(["detect", sample], terminal)) !== 0)
    throw new Error("The sample failed.");
  writeFileSync(BYTECODE, script.createCachedData());
  rmSync(sample);
}

rmSync("dist", { recursive: true, force: true });
await build({
  ...settings,
  entryPoints: ["src/main.ts"],
  outfile: "dist/program.cjs",
  format: "cjs",
  supported: { "dynamic-import": false, "template-literal": false },
  define: { "import.meta.url": "programUrl" },
  banner: { js: '(function (module, require, programUrl) { "use strict";' },
  footer: { js: "})" },
  plugins: [unbundled],
});
escapeToAscii("dist/program.cjs");
await build({
  ...settings,
  entryPoints: ["src/library.ts"],
  sourcemap: true,
  outdir: "dist",
  format: "esm",
  // publint sees no export in the minified text, and would take it for CommonJS.
  footer: { js: "export {};" },
});
copyFileSync(new URL(import.meta.resolve("@breakline/web/index.html")), "dist/web.html");
await saveBytecode();
