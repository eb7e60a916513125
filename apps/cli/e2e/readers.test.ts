import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { readSeries } from "@breakline/io";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { useBrowser } from "./browser.js";

const IO = path.join(import.meta.dirname, "../../../packages/io");
const open = useBrowser();

test("a browser reads every export as Node does", async () => {
  const at = scratch({ "page.html": '<meta charset="utf-8">' });
  const { outputFiles } = await build({
    entryPoints: [path.join(IO, "src/browser.ts")],
    conditions: ["breakline-source"],
    bundle: true,
    globalName: "io",
    write: false,
  });
  const page = await open(at("page.html"));
  await page.addScriptTag({ content: outputFiles[0].text });
  const exports = readdirSync(path.join(IO, "test/fixtures/exports")).map(
    (name) => `exports/${name}`,
  );
  for (const name of [...exports, "written/dt.feather", "written/polars.arrow", "written/z.npz"]) {
    const bytes = readFileSync(path.join(IO, "test/fixtures", name));
    const read = async (list) =>
      JSON.stringify(await globalThis.io.readSeries(new File([Uint8Array.from(list)], "data")));
    expect(await page.evaluate(read, [...bytes])).toBe(JSON.stringify(await readSeries(bytes)));
  }
});
