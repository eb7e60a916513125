import { build } from "esbuild";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { useBrowser } from "./browser.js";

const open = useBrowser();

const SCRIPT = `
import { detect, detectAsync } from "breakline";

const series = (rows) => Array.from({ length: rows }, (_, row) => Math.sin(row * row) + (row < 50 ? 0 : 9));
export const both = async () => [await detectAsync(series(120)), detect(series(120))];
export const refusal = () => detectAsync(series(120), { cost: "poison" }).catch(({ code }) => code);

/** Minutes of work, which only a timer on the page's own thread can end. */
export function abortLongRun() {
  const controller = new AbortController();
  return detectAsync(series(1000), {
    method: "basad-cp",
    sweeps: 1_000_000,
    signal: controller.signal,
    onProgress: () => setTimeout(() => controller.abort(), 200),
  }).catch(({ code }) => code);
}`;

test("detectAsync, bundled into one file, works in a browser and leaves the page free", async () => {
  const stdin = { contents: SCRIPT, resolveDir: import.meta.dirname };
  const settings = {
    stdin,
    bundle: true,
    write: false,
    platform: "browser",
    globalName: "library",
  };
  const at = scratch({ "page.html": "<!doctype html><link rel=icon href=data:,>" });
  const page = await open(at("page.html"));
  await page.addScriptTag({ content: (await build(settings)).outputFiles[0].text });

  expect(await page.evaluate("library.abortLongRun()")).toBe("aborted");
  expect(await page.evaluate("library.refusal()")).toBe("invalid-option");
  const [onThread, onPage] = await page.evaluate("library.both()");
  expect(onThread).toEqual(onPage);
  expect(onThread.changePoints).toEqual([50]);
});
