import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { generatedFiles } from "../generated-files.js";

it("the options page, the JSON Schema and the pictures are what `npm run docs` writes", async () => {
  for (const [file, text] of await generatedFiles())
    expect(readFileSync(file, "utf8"), file).toBe(text);
});
