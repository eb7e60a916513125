// Bundles the script that runs inside a report, and uPlot's styles, as strings that the report embeds.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

function writeText(file, name, text) {
  writeFileSync(
    `src/generated/${file}`,
    `export const ${name}: string = ${JSON.stringify(text)};\n`,
  );
}

mkdirSync("src/generated", { recursive: true });
const styles = readFileSync(new URL(import.meta.resolve("uplot/dist/uPlot.min.css")), "utf8");
writeText("uplot-css.ts", "UPLOT_CSS", styles);

const { outputFiles } = await build({
  entryPoints: ["src/client/main.ts"],
  conditions: ["breakline-source"],
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  write: false,
  banner: {
    js: "/* With uPlot (MIT, Leon Sorokin), fflate (MIT, Arjun Barrett) and d3 (ISC, Mike Bostock). */",
  },
});
writeText("client.ts", "CLIENT_SCRIPT", outputFiles[0].text);
