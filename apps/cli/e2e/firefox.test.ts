// Playwright needs a Firefox of its own making, so Puppeteer drives the system's.
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { example, program } from "./program.js";

const USUAL_PLACES = ["/usr/bin/firefox-esr", "/usr/bin/firefox"];
const SCHEME_SETTINGS = { dark: 0, light: 1 };

async function openFirefox(width, scheme) {
  const executablePath = process.env.FIREFOX ?? USUAL_PLACES.find((place) => existsSync(place));
  if (!executablePath) throw new Error("Install firefox-esr, or set FIREFOX to its path.");
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    timeout: 90_000,
    extraPrefsFirefox: {
      "layout.css.prefers-color-scheme.content-override": SCHEME_SETTINGS[scheme],
    },
  });
  const faults = [];
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  const page = await browser.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  await page.setViewport({ width, height: 900 });
  return page;
}

test.each([
  [1100, "light", "rgb(255, 255, 255)"],
  [390, "dark", "rgb(20, 23, 29)"],
])(
  "in Firefox at %i px, %s, the page and a batch's report work, fit and pass axe",
  async (width, scheme, background) => {
    const at = scratch();
    const file = example("us-unemployment.csv");
    program(["web", "--out", at("page.html")]);
    program(["batch", file, "--each-column", "--threads", "1", "--report", at("batch.html")]);
    const page = await openFirefox(width, scheme);
    async function explore(expected) {
      await page.locator(".happened button").click();
      for (const key of ["Home", "ArrowRight"]) await page.keyboard.press(key);
      expect(await page.$eval(".spoken", ({ textContent }) => textContent)).toContain(expected);
      await page.evaluate(`${axe.source};0`);
      expect(
        await page.evaluate("axe.run().then(({ violations }) => violations.map(({ id }) => id))"),
      ).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(
        width,
      );
      expect(await page.evaluate("getComputedStyle(document.body).backgroundColor")).toBe(
        background,
      );
    }

    await page.goto(pathToFileURL(at("page.html")).href);
    await page.click('[data-example="us-unemployment.csv"]');
    await page.waitForSelector("body[data-state=done]");
    const shown = await page.$$eval("button.link", (all) =>
      all.map(({ dataset }) => Number(dataset.index)),
    );
    expect(shown).toEqual(
      JSON.parse(program(["detect", file, "--format", "json"]).stdout).changePoints,
    );
    await explore("2000-02 (index 1): construction 10.6");

    await page.goto(pathToFileURL(at("batch.html")).href);
    await page.type("#search", "manu");
    await page.click(".series a");
    await explore("2000-02 (index 1): manufacturing 3.4");
  },
);
