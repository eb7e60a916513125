import path from "node:path";
import { format, resolveConfig } from "prettier";
import { detectionJsonSchema } from "../../packages/core/dist/index.js";
import { root } from "../scripts/workspace.js";
import { kindPictures } from "./kind-pictures.js";
import { optionPages } from "./option-pages.js";
import { tutorialPictures } from "./tutorial-pictures.js";

async function formatted(file, text) {
  const filepath = path.join(root, file);
  return [filepath, await format(text, { ...(await resolveConfig(filepath)), filepath })];
}

function images(folder, pictures) {
  return pictures.map(([name, svg]) => [path.join(root, "docs/images", folder, name), svg]);
}

/** The committed files that derive from the code, each as its path and the text it should hold. */
export async function generatedFiles() {
  return [
    ...(await Promise.all(optionPages().map((page) => formatted(...page)))),
    await formatted("packages/core/detection.schema.json", JSON.stringify(detectionJsonSchema())),
    ...images("kinds", kindPictures()),
    ...images("tutorial", await tutorialPictures()),
  ];
}
