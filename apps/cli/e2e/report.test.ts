import { htmlReport } from "@breakline/report";
import { detect } from "breakline";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { expectUsable, SCREENS, useBrowser } from "./browser.js";
import { example, program } from "./program.js";

const open = useBrowser();

function reportOf(args, input = "") {
  const file = scratch()("report.html");
  expect(program([...args, "--report", file], { input }).status).toBe(0);
  return file;
}

const jobsReport = () => reportOf(["detect", example("us-jobs.csv"), "--changes", "2"]);
const csv = (header, rows, cells) =>
  [header, ...Array.from({ length: rows }, (_, row) => cells(row))].join("\n");
const noise = (row) => Math.sin(row * row);
const text = (page, selector) => page.locator(selector).first().innerText();
const charted = (page) => page.locator("[data-tracks=series] .name").allInnerTexts();
const focused = (page) => page.evaluate("document.activeElement.getAttribute('aria-label')");

/** The first and last index in view. */
async function inView(page) {
  return Array.from((await text(page, ".in-view")).matchAll(/index (\d+)/g), ([, row]) =>
    Number(row),
  );
}

/** A point of the first chart, by its shares of the width and height. */
async function spot(page, across, down = 0.5) {
  await page.locator(".u-over").first().scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator(".u-over").first().boundingBox();
  return [x + across * width, y + down * height];
}

/** Changes in 25 of 40 columns at row 60, and in the first at row 30. */
function wideReport(first = "c0") {
  const column = (j) =>
    Array.from(
      { length: 100 },
      (_, row) => noise(row + 100 * j) + (j >= 15 && row >= 60 ? 9 : j === 0 && row >= 30 ? 20 : 0),
    );
  const data = Object.fromEntries(
    Array.from({ length: 40 }, (_, j) => [j ? `c${j}` : first, column(j)]),
  );
  const frames = [
    { name: "before", edges: [] },
    { name: "after", edges: [{ from: 0, to: 1 }] },
  ];
  const panels = [
    { kind: "graph", title: first, nodes: [first, "b"], directed: false, frames },
    {
      kind: "curve",
      title: first,
      label: first,
      lines: [0, 1].map((j) => ({ name: first, values: column(j) })),
    },
    { kind: "spans", title: first, lanes: [{ name: first, spans: [[3, 9]] }] },
  ];
  return scratch({ "r.html": htmlReport(data, detect(data), { panels, source: first }) })("r.html");
}

test("it opens on what happened, with diagnostics folded away", async () => {
  const page = await open(jobsReport());
  expect(await text(page, ".happened")).toMatch(
    /In Apr 2008 jobs_added fell from 115 to -405\.\s+How sure: almost certain/,
  );
  expect(await page.locator("canvas").count()).toBe(1);
  await page.getByText("Diagnostics").click();
  await expect.poll(() => page.locator("canvas").count()).toBe(3);
});

test("pointing reads a value; dragging and the buttons zoom; a double click zooms out", async () => {
  const page = await open(jobsReport());
  await page.mouse.move(...(await spot(page, 1.5 / 120)));
  expect(await text(page, ".reading")).toMatch(/^2006-02 \(index 1\): 312, fitted 115/);
  await page.mouse.move(...(await spot(page, 0.25)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, 0.5)), { steps: 3 });
  await page.mouse.up();
  expect(await inView(page)).toEqual([30, 59]);
  await page.mouse.dblclick(...(await spot(page, 0.5)));
  expect(await inView(page)).toEqual([0, 119]);
  await page.getByLabel("Zoom in").click();
  expect(await inView(page)).toEqual([30, 89]);
});

test("the keys in the docs work, and a spent button keeps the focus", async () => {
  const page = await open(jobsReport());
  await page.getByRole("application").first().focus();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return page.locator(".spoken").textContent();
  };
  expect(await press("ArrowRight", "ArrowRight")).toMatch(/^2006-02 \(index 1\): jobs_added 312/);
  expect(await press("Shift+ArrowRight", "ArrowLeft")).toContain("index 12)");
  expect(await press("End", "+")).toContain("index 119)");
  expect(await inView(page)).toEqual([60, 119]);
  await press("Home");
  expect((await inView(page))[0]).toBe(0);
  await press("-");
  expect(await inView(page)).toEqual([0, 119]);
  await press("n", "n", "p");
  expect(await text(page, ".selected")).toContain("Apr 2008");
  await press("0");
  expect([await inView(page), await focused(page)]).toEqual([
    [0, 119],
    expect.stringMatching(/^Charts/),
  ]);
  await page.getByLabel("Zoom in").focus();
  await press(...Array(8).fill("Enter"));
  expect([
    await focused(page),
    await page.getByLabel("Zoom in").getAttribute("aria-disabled"),
  ]).toEqual(["Zoom in", "true"]);
});

test("the axis is real time in one named zone: a gap is empty, and a wild value leaves the step in sight", async () => {
  const stamp = (row) =>
    new Date(Date.UTC(2024, 2, 1, row + (row >= 100 ? 336 : 0))).toISOString().slice(0, 19);
  const value = (row) => (row === 50 ? 1e6 : (row < 150 ? 100 : 115) + noise(row));
  const page = await open(
    reportOf(
      ["detect"],
      csv("time,ms", 200, (row) => `${stamp(row)}+09:00,${value(row)}`),
    ),
  );
  expect(await text(page, "header p")).toContain(
    "2024-03-01 00:00 to 2024-03-23 07:00 · times in UTC+09:00",
  );
  expect(await text(page, ".reading")).toBe("1 value off the scale");
  // The height of the fit's blue in a column of the canvas, as a share from the top.
  const fitHeight = (across) =>
    page.locator("canvas").evaluate((canvas, share) => {
      const strip = new OffscreenCanvas(1, canvas.height).getContext("2d");
      strip.drawImage(canvas, -Math.round(share * canvas.width), 0);
      const { data } = strip.getImageData(0, 0, 1, canvas.height);
      const rows = [...Array(canvas.height).keys()];
      return rows.findIndex((y) => data[4 * y + 2] - data[4 * y] > 100) / canvas.height;
    }, across);
  expect(await fitHeight(0.5)).toBeLessThan(0);
  expect((await fitHeight(0.1)) - (await fitHeight(0.96))).toBeGreaterThan(0.5);
});

test("in 200,000 rows, a click on a 30-row excursion brings back its rows, with the change in the middle", async () => {
  const stamp = (row) => new Date(Date.UTC(2024, 0, 1, 0, row)).toISOString().slice(0, 16);
  const value = (row) =>
    Number((noise(row) + (row >= 120_000 && row < 120_030 ? 9 : 0)).toFixed(3));
  const input = csv("time,v", 200_000, (row) => `${stamp(row)},${value(row)}`);
  const page = await open(reportOf(["detect", "--cost", "mean"], input));
  await page.locator("button.link").first().click();
  expect(await inView(page)).toEqual([119_955, 120_044]);
  for (const row of [120_001, 120_002, 120_003]) {
    await page.keyboard.press("ArrowRight");
    expect(await text(page, ".reading")).toContain(`${stamp(row)} (index ${row}): ${value(row)},`);
  }
});

test("a click charts the columns that moved; all of them, and any other, can be reached", async () => {
  const page = await open(wideReport());
  await page.locator(".happened button", { hasText: "and 22 more" }).click();
  const moved = Array.from({ length: 25 }, (_, j) => `c${j + 15}`);
  expect((await page.locator(".chips button").allInnerTexts()).sort()).toEqual(moved);
  expect((await charted(page)).filter((name) => moved.includes(name))).toHaveLength(6);
  await page.locator(".chips button").last().click();
  await page.getByLabel("Any column").selectOption("c7");
  await page.getByText("Chart it").click();
  await page.mouse.click(...(await spot(page, 0.3, 3.5 / 40)));
  expect((await charted(page)).slice(8)).toEqual(["c7", "c3"]);
  await page.mouse.move(...(await spot(page, 0.31, 20.5 / 40)));
  expect(await text(page, ".reading")).toMatch(/^index \d+: c20 -?0\.\d+$/);
  await page.getByText("and 22 more columns", { exact: true }).click();
  expect((await page.locator(".rows tr").last().innerText()).match(/c\d+ mean/g)).toHaveLength(25);
});

test("the slider of path gives each segmentation, and keeps the view", async () => {
  const args = ["path", example("us-jobs.csv"), "--max-changes", "9"];
  const { segmentations } = JSON.parse(program([...args, "--format", "json"]).stdout);
  const page = await open(reportOf(args));
  await page.getByLabel("Zoom in").click();
  await page.getByLabel("Number of changes").press("Home");
  for (const { changePoints } of segmentations) {
    const listed = await page
      .locator("button.link")
      .evaluateAll((all) => all.map(({ dataset }) => Number(dataset.index)));
    expect([listed, await inView(page)]).toEqual([changePoints, [30, 89]]);
    await page.keyboard.press("ArrowRight");
  }
  await expectUsable(page);
});

test.each(SCREENS)(
  "at $viewport.width px, $colorScheme, it fits and passes axe",
  async (screen) => {
    const page = await open(wideReport(), screen);
    const background = await page.evaluate("getComputedStyle(document.body).backgroundColor");
    expect(background).toBe(
      screen.colorScheme === "dark" ? "rgb(20, 23, 29)" : "rgb(255, 255, 255)",
    );
    expect((await page.locator(".sure").first().boundingBox()).y).toBeLessThan(600);
    await page.locator("button.link").last().click();
    await expectUsable(page);
  },
);

test("a tap reads a value, and with no script the chart is still there", async () => {
  const phone = await open(jobsReport(), { ...SCREENS[2], hasTouch: true, isMobile: true });
  await phone.touchscreen.tap(...(await spot(phone, 0.5)));
  expect(await text(phone, ".reading")).toContain("fitted");
  const page = await open(jobsReport(), { javaScriptEnabled: false });
  expect(await page.locator(".tracks .dot").count()).toBe(120);
  expect(await page.getByLabel("Zoom in").isHidden()).toBe(true);
});

test("markup in a name stays text", async () => {
  const name = "<img src=x></script>";
  const page = await open(wideReport(name));
  await page.locator(".happened button", { hasText: name }).first().click();
  await page.getByText("Diagnostics").click();
  expect([await text(page, ".chips button"), (await charted(page))[1]]).toEqual([name, name]);
  await page.locator("figure .node").first().hover();
  await expect.poll(() => page.locator("#tooltip").innerText()).toBe(name);
  expect(await page.locator("img").count()).toBe(0);
});

test.each([[[]], [[4]], [[2, 2, 2]], [[1e300, -1e300, 1e300, 0]], [[1e-300, 3e-300, 2e-300]]])(
  "%j can be zoomed and read without a fault",
  async (data) => {
    const page = await open(scratch({ "r.html": htmlReport(data, detect(data)) })("r.html"));
    for (const key of ["+", "ArrowRight", "n", "0"]) await page.getByRole("application").press(key);
    expect(await text(page, "main")).not.toMatch(/NaN|undefined/);
  },
);
