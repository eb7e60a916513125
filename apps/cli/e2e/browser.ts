import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const USUAL_PLACES = ["/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"];

/** Each width in each colour scheme. */
export const SCREENS = [1100, 390].flatMap((width) =>
  ["light", "dark"].map((colorScheme) => ({ viewport: { width, height: 900 }, colorScheme })),
);

function launch() {
  const executablePath = process.env.CHROMIUM ?? USUAL_PLACES.find((place) => existsSync(place));
  if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath });
}

/** Gives a function that opens a file. The test fails if the page logs a fault or requests anything. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  return async (file, settings = {}) => {
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({
      viewport: { width: 1100, height: 900 },
      offline: true,
      ...settings,
    });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) =>
        !request.url().startsWith(url) &&
        !/^(data|blob):/.test(request.url()) &&
        faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** With all that folds opened: no violation of axe's rules, and nothing past the right edge. */
export async function expectUsable(page) {
  await page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))");
  await page.evaluate(`${axe.source};0`);
  const { violations } = await page.evaluate("axe.run()");
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
  const cutOff = await page.evaluate(`[...document.querySelectorAll("main *:not(svg *, .scroll *)")]
    .filter((each) => each.getBoundingClientRect().right > innerWidth)
    .map((each) => each.outerHTML.slice(0, 100))`);
  expect(cutOff).toEqual([]);
}
