// npm run pictures -- [pages...]
// Draws the picture at the head of each method's page. With --check it writes nothing.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { root } from "../scripts/workspace.js";
import { drawPicture, picturedPages } from "./pictures/index.js";

const { values, positionals } = parseArgs({
  options: { check: { type: "boolean" } },
  allowPositionals: true,
});
for (const page of positionals.length > 0 ? positionals : picturedPages) {
  try {
    const svg = drawPicture(page);
    if (!values.check) writeFileSync(path.join(root, "docs/images/methods", `${page}.svg`), svg);
  } catch (error) {
    console.error(`${page}: ${error.message}`);
    process.exitCode = 1;
  }
}
