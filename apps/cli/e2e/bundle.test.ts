import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { useBrowser } from "./browser.js";

const open = useBrowser();

/** Every cost and method that takes one plain series with no options, and a plot. */
const SCRIPT = `
import { catalogue, detect, isBreaklineError } from "breakline";
import { svgPlot } from "@breakline/report";

const data = Array.from({ length: 120 }, (_, row) => (row < 50 ? 10 : 30) + ((row * row * 7 + row * 3) % 11));
function changePoints(options) {
  try {
    return detect(data, options).changePoints;
  } catch (error) {
    if (isBreaklineError(error)) return error.code;
    throw error;
  }
}
export const answer = {
  costs: Object.fromEntries(catalogue.costs.map(({ id }) => [id, changePoints({ cost: id })])),
  methods: Object.fromEntries(catalogue.detectors.map(({ id }) => [id, changePoints({ method: id })])),
  plot: svgPlot(data, detect(data, { cost: "mean" })),
};`;

test("the library, bundled for a browser, gives the answers that it gives in Node", async () => {
  const bundle = async (settings) => {
    const stdin = { contents: SCRIPT, resolveDir: import.meta.dirname };
    return (await build({ stdin, bundle: true, write: false, ...settings })).outputFiles[0].text;
  };
  const at = scratch({
    "page.html": "<!doctype html><link rel=icon href=data:,>",
    "node.cjs": await bundle({ platform: "node" }),
  });
  const page = await open(at("page.html"));
  await page.addScriptTag({
    content: await bundle({ platform: "browser", globalName: "library" }),
  });
  const inBrowser = await page.evaluate("library.answer");

  expect(inBrowser).toEqual(createRequire(import.meta.url)(at("node.cjs")).answer);
  expect([inBrowser.methods.optimal, inBrowser.costs.mean]).toEqual([[50], [50]]);
});

test("optimal with mean alone is under 40 KB gzipped", async () => {
  const contents =
    'export { optimal } from "@breakline/search"; export { mean } from "@breakline/costs";';
  const resolveDir = `${import.meta.dirname}/../../../packages/breakline`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(40_000);
});
