// Bundles what `detectAsync` runs on another thread, as text. A worker made from text needs no file
// beside the program, so it survives any bundler, and it starts sooner than hundreds of modules do.
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/async/worker.ts"],
  conditions: ["breakline-source"],
  bundle: true,
  // Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  format: "iife",
  target: "es2022",
  write: false,
});
mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/worker-script.ts",
  `export const WORKER_SCRIPT: string = ${JSON.stringify(outputFiles[0].text)};\n`,
);
