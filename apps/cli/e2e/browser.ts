import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const USUAL_PLACES = ["/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"];

/** Gives a function that opens a file. The test fails if the page logs a fault or requests anything. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const executablePath = process.env.CHROMIUM ?? USUAL_PLACES.find((place) => existsSync(place));
    if (!executablePath) throw new Error("Install chromium, or set CHROMIUM to its path.");
    browser = await chromium.launch({ executablePath });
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
        request.url() !== url && !request.url().startsWith("data:") && faults.push(request.url()),
    );
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
