import { htmlReport } from "@breakline/report";
import { detect } from "breakline";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { useBrowser } from "./browser.js";
import { example, program } from "./program.js";

const open = useBrowser();

function jobsReport() {
  const file = scratch()("report.html");
  expect(
    program(["detect", example("us-jobs.csv"), "--changes", "2", "--report", file]).status,
  ).toBe(0);
  return file;
}

const dots = (page) => page.locator("#timeline .dot");

async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

test("pointing at an observation shows its time and value", async () => {
  const page = await open(jobsReport());
  await page.mouse.move(...(await centre(dots(page).nth(1))));
  expect(await page.locator("#tooltip").innerText()).toMatch(
    /^2006-02 \(index 1\)\njobs_added: 312\nfitted: /,
  );
  await page.mouse.move(5, 5);
  expect(await page.locator("#tooltip").isHidden()).toBe(true);
});

test("dragging, the buttons and the table zoom; a double click zooms out", async () => {
  const page = await open(jobsReport());
  expect(await dots(page).count()).toBe(120);
  const [from, to] = [await centre(dots(page).nth(30)), await centre(dots(page).nth(50))];
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 3 });
  await page.mouse.up();
  // The view also holds a point beyond each end.
  expect(Math.abs((await dots(page).count()) - 22)).toBeLessThanOrEqual(1);
  expect(await page.locator("#timeline .tick").allTextContents()).not.toContain("2014");

  await page.mouse.dblclick(...to);
  expect(await dots(page).count()).toBe(120);
  await page.getByLabel("Zoom in").click();
  expect(await dots(page).count()).toBe(62);
  await page.getByLabel("Show all rows").click();
  const second = Number(await page.locator("button.link").nth(1).getAttribute("data-index"));
  await page.locator("button.link").first().click();
  expect(await dots(page).count()).toBe(second + 1);
});

test("on a phone in the dark, the page is dark, fits, and answers a tap", async () => {
  const page = await open(jobsReport(), {
    viewport: { width: 375, height: 700 },
    colorScheme: "dark",
    hasTouch: true,
    isMobile: true,
  });
  const facts = await page.evaluate(
    "[document.documentElement.scrollWidth, getComputedStyle(document.body).backgroundColor]",
  );
  expect(facts).toEqual([375, "rgb(20, 23, 29)"]);
  await page.touchscreen.tap(...(await centre(page.locator("#timeline .data"))));
  expect(await page.locator("#tooltip").innerText()).toContain("jobs_added");
});

test("with no script, the chart is still there", async () => {
  const page = await open(jobsReport(), { javaScriptEnabled: false });
  expect(await dots(page).count()).toBe(120);
  expect(await page.getByLabel("Zoom in").isHidden()).toBe(true);
});

test("a heat map and a graph load, and markup in a name stays text", async () => {
  const name = "<img src=x></script>";
  const column = (j) =>
    Array.from({ length: 60 }, (_, row) => (row < 30 ? 0 : 9) + Math.sin(row * row + j));
  const data = Object.fromEntries(
    Array.from({ length: 9 }, (_, j) => [j === 0 ? name : `c${j}`, column(j)]),
  );
  const frames = [
    { name: "before", edges: [] },
    { name: "after", edges: [{ from: 0, to: 1 }] },
  ];
  const panels = [{ kind: "graph", title: name, nodes: [name, "b"], directed: false, frames }];
  const html = htmlReport(data, detect(data, { cost: "mean" }), { panels });
  const page = await open(scratch({ "r.html": html })("r.html"));
  expect(await page.locator("#timeline image").count()).toBe(1);
  expect(await page.locator("path.gained").count()).toBe(1);
  await page.locator("figure .node").first().hover();
  expect(await page.locator("#tooltip").innerText()).toBe(name);
  expect(await page.locator("img").count()).toBe(0);
});
