// Rewrites the files that derive from the code. With --check, it only lists those that are stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { generatedFiles } from "./generated-files.js";

for (const [file, text] of await generatedFiles()) {
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) console.log(file);
}
