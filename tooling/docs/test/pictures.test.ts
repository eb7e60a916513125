import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";

const methods = path.resolve(import.meta.dirname, "../../../docs/methods");
const pages = readdirSync(methods).map((file) => path.basename(file, ".md"));

it.each(pages)("the page of %s opens with its picture", (page) => {
  const [, picture] = readFileSync(path.join(methods, `${page}.md`), "utf8").split("\n\n");
  expect(picture).toMatch(new RegExp(`^!\\[.+\\]\\(../images/methods/${page}.svg\\)$`));
});

// The files are not compared: a sampler's picture may differ by a pixel between versions of Node.
it("each method still finds what is planted in its picture", { timeout: 180_000 }, () => {
  const script = `${import.meta.dirname}/../write-pictures.js`;
  expect(() => execFileSync(process.execPath, [script, "--check", ...pages])).not.toThrow();
});
