import path from "node:path";
import { format, resolveConfig } from "prettier";
import { detectionJsonSchema } from "../../packages/core/dist/index.js";
import { root } from "../scripts/workspace.js";
import { kindPictures } from "./kind-pictures.js";
import { optionsPage } from "./options-page.js";

async function formatted(file, text) {
  const filepath = path.join(root, file);
  return [filepath, await format(text, { ...(await resolveConfig(filepath)), filepath })];
}

/** The committed files that derive from the code, each as its path and the text it should hold. */
export async function generatedFiles() {
  return [
    await formatted("docs/options.md", optionsPage()),
    await formatted("packages/core/detection.schema.json", JSON.stringify(detectionJsonSchema())),
    ...kindPictures().map(([name, svg]) => [path.join(root, "docs/images/kinds", name), svg]),
  ];
}
