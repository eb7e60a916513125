// Makes the one file of the page: its styles, its script, its worker and the examples are all inside.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const EXAMPLES = "../../examples";

async function bundle(entry, format = "iife") {
  const { outputFiles } = await build({
    entryPoints: [entry],
    conditions: ["breakline-source"],
    bundle: true,
    minify: true,
    format,
    target: "es2022",
    write: false,
    logLevel: "warning",
  });
  return outputFiles[0].text;
}

const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith(".csv"))
  .map((name) => [name, readFileSync(`${EXAMPLES}/${name}`, "utf8")]);
const template = await bundle("src/document.ts", "esm");
const { pageDocument } = await import(`data:text/javascript,${encodeURIComponent(template)}`);

mkdirSync("dist", { recursive: true });
writeFileSync(
  "dist/index.html",
  pageDocument(await bundle("src/page/main.ts"), {
    worker: await bundle("src/worker/main.ts"),
    examples: Object.fromEntries(examples),
  }),
);
