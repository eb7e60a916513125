// Bundles the script that runs inside a report, as a string that the report embeds.
import { mkdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/client/main.ts"],
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  write: false,
});
mkdirSync("src/generated", { recursive: true });
const script = JSON.stringify(outputFiles[0].text);
writeFileSync("src/generated/client.ts", `export const CLIENT_SCRIPT: string = ${script};\n`);
