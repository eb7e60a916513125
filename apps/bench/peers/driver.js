// Times the JavaScript expression on standard input. The arguments are those of driver.R.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { measure } from "../dist/harness/clock.js";

const [name, dataFile] = process.argv.slice(2);
let file;
try {
  // Unlike import, this looks in NODE_PATH, so a peer need not be installed in the project.
  file = createRequire(import.meta.url).resolve(name);
} catch {
  process.exit(3);
}
const library = await import(pathToFileURL(file).href);
// A package made by wasm-bindgen must be given its binary.
library.initSync?.({ module: readFileSync(file.replace(/\.js$/, "_bg.wasm")) });
const x = new Float64Array(new Uint8Array(readFileSync(dataFile)).buffer);
const call = new Function("library", "x", "n", `return ${readFileSync(0, "utf8")};`);
const { seconds, result } = measure(() => call(library, x, x.length));
console.log("RESULT", "-", seconds, result.join(" "));
