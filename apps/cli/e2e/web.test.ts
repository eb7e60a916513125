import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { expectUsable, SCREENS, useBrowser } from "./browser.js";
import { BIN, example, program } from "./program.js";

const open = useBrowser();
const EXPORTS = path.join(import.meta.dirname, "../../../packages/io/test/fixtures/exports");

function openPage(screen) {
  const file = scratch()("page.html");
  expect(program(["web", "--out", file]).status).toBe(0);
  return open(file, screen);
}

/** Waits for the work to end, and gives the change points on the page. */
async function answer(page) {
  await page.locator("body:not([data-state=working])").waitFor({ timeout: 100_000 });
  expect(await page.locator("#error").textContent()).toBe("");
  return page
    .locator("button.link")
    .evaluateAll((all) => all.map(({ dataset }) => Number(dataset.index)));
}

const byCommandLine = (file) =>
  JSON.parse(program(["detect", file, "--format", "json"]).stdout).changePoints;
const choose = (page, file) => page.locator("#file").setInputFiles(file);

async function type(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Tab");
}

/** Runs the command and the code that the page offers, in the folder of the examples. */
async function expectReproduced(page) {
  const shown = await answer(page);
  const [command, code] = await page.locator("#command, #code").allTextContents();
  const line = `breakline() { "$NODE" "$BIN" "$@"; }; ${command} --format json`;
  const env = { ...process.env, NODE: process.execPath, BIN };
  const run = spawnSync("sh", ["-c", line], { cwd: example(""), env, encoding: "utf8" });
  expect(JSON.parse(run.stdout).changePoints).toEqual(shown);
  const script = code.replace('readSeries("', `readSeries("${example("")}/`);
  const printed = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: import.meta.dirname,
    encoding: "utf8",
  });
  expect(JSON.parse(printed.stdout)).toEqual(shown);
  return shown;
}

test("web hands the page to the browser, and says where it is", () => {
  const { status, stdout } = program(["web"], { env: { BROWSER: "true" } });
  expect(status).toBe(0);
  expect(readFileSync(fileURLToPath(stdout.trim()), "utf8")).toContain(
    "default-src &#39;none&#39;",
  );
  expect(program(["web"], { env: { BROWSER: "/absent" } })).toMatchObject({
    status: 0,
    stdout,
    stderr: "Open this page in a browser:\n",
  });
});

test("every example gets the command line's change points", async () => {
  const page = await openPage();
  const names = readdirSync(example("")).filter((name) => name.endsWith(".csv"));
  expect(await page.locator("[data-example]").count()).toBe(names.length);
  for (const name of names) {
    await page.locator(`[data-example="${name}"]`).click();
    expect([name, await answer(page)]).toEqual([name, byCommandLine(example(name))]);
  }
});

test("so do Excel, Parquet, JSON and gzipped files", async () => {
  const page = await openPage();
  const packed = scratch({ "jobs.csv.gz": gzipSync(readFileSync(example("us-jobs.csv"))) })(
    "jobs.csv.gz",
  );
  const names = ["xlsx-hidden-sheet.xlsx", "parquet-zone.parquet", "json-nested-table.json"];
  for (const file of [...names.map((name) => path.join(EXPORTS, name)), packed]) {
    await choose(page, file);
    const found = await answer(page);
    expect([file, found]).toEqual([file, byCommandLine(file)]);
    expect(found.length).toBeGreaterThan(0);
  }
});

test("controls move the answer, and the command and the code give the same one", async () => {
  const page = await openPage();
  await page.getByText("US unemployment").click();
  await answer(page);
  await type(page, "Number of changes", "1");
  expect(await expectReproduced(page)).toHaveLength(1);
  await type(page, "Number of changes", "");
  await page.getByLabel("Sensitivity").press("End");
  const many = await expectReproduced(page);
  await page.getByLabel("Sensitivity").press("Home");
  expect((await answer(page)).length).toBeLessThan(many.length);

  await page.getByLabel("Method", { exact: true }).focus();
  await page.getByLabel("Method", { exact: true }).selectOption("optimal");
  await answer(page);
  expect(await page.evaluate("document.activeElement.id")).toBe("field-method");
  await type(page, "Number of changes", "1");
  expect(await expectReproduced(page)).toHaveLength(1);
  await type(page, "Number of changes", "");
  await page.getByLabel("Cost", { exact: true }).selectOption("ar");
  await page.getByText("More options").click();
  await type(page, "Order", "2");
  await page.getByText("How it was read").click();
  for (const name of ["finance", "construction", "government", "information"]) {
    await answer(page);
    await page.getByLabel(`Use of ${name}`).selectOption("ignore");
  }
  await expectReproduced(page);
  expect(await page.locator("#command").innerText()).toBe(
    "breakline detect us-unemployment.csv --columns manufacturing --method optimal --cost ar --order 2",
  );
  await page.getByLabel("Use of finance").selectOption("analyse");
  await answer(page);
  expect(await page.locator("#title").innerText()).toMatch(/in manufacturing and finance$/);
});

test("a bad file gets the command line's message, and an option puts it right", async () => {
  const page = await openPage();
  const days = Array.from({ length: 12 }, (_, day) => `${day + 1}/03/2020,${day < 6 ? 1 : 9}`);
  const at = scratch({
    "empty.csv": "",
    "broken.json": '[{"a":1},{"a":',
    "dates.csv": ["date,v", ...days].join("\n"),
  });
  for (const name of ["empty.csv", "broken.json", "dates.csv"]) {
    await choose(page, at(name));
    await page.locator("body[data-state=failed]").waitFor();
    expect(`error: ${await page.getByRole("alert").innerText()}\n`).toBe(
      program(["detect", at(name)]).stderr,
    );
  }
  await page.getByLabel("Date order").selectOption("dmy");
  expect(await answer(page)).toEqual([6]);
});

test("rows can be dropped or pasted, and markup in them stays text", async () => {
  const page = await openPage();
  const name = "<img src=x></script>";
  const rows = (at) =>
    [
      name,
      ...Array.from({ length: 40 }, (_, row) => (row < at ? 0 : 9) + Math.sin(row * row)),
    ].join("\n");
  await page.evaluate(
    ([text, name]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    [rows(20), name],
  );
  expect(await answer(page)).toEqual([20]);
  expect(await page.locator("#file-name, #columns b").allTextContents()).toEqual([name, name]);
  await page.getByText("Type or paste rows").click();
  await page.getByLabel("Rows of data").fill(rows(12));
  for (const keys of ["ControlOrMeta+a", "ControlOrMeta+c", "Tab", "ControlOrMeta+v"])
    await page.keyboard.press(keys);
  await expect.poll(() => answer(page)).toEqual([12]);
  await page.getByLabel("Rows of data").fill(rows(30));
  await page.getByText("Use these rows").click();
  expect([await answer(page), await page.locator("img").count()]).toEqual([[30], 0]);
});

test("the result, the picture and the report can be downloaded", async () => {
  const page = await openPage();
  await page.getByText("US jobs").click();
  const shown = await answer(page);
  const at = scratch();
  for (const ending of ["json", "png", "svg", "html"]) {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.locator(`[data-download=${ending}]`).click(),
    ]);
    expect(download.suggestedFilename()).toBe(`us-jobs-changes.${ending}`);
    await download.saveAs(at(`got.${ending}`));
  }
  expect(JSON.parse(readFileSync(at("got.json"), "utf8")).changePoints).toEqual(shown);
  expect(readFileSync(at("got.png")).readUInt32BE(16)).toBe(1920);
  expect(readFileSync(at("got.svg"), "utf8")).toMatch(/^<svg.*jobs_added/s);
  const report = await open(at("got.html"));
  expect([
    await report.locator("button.link").count(),
    await report.locator("canvas").count(),
  ]).toEqual([shown.length, 1]);
});

test("a million rows can be cancelled while under way, and run again", async () => {
  const page = await openPage();
  const rows = Array.from({ length: 1e6 }, (_, row) =>
    ((row < 6e5 ? 50 : 55) + Math.sin(row * row)).toFixed(2),
  );
  await choose(page, scratch({ "long.csv": `v\n${rows.join("\n")}` })("long.csv"));
  await page.getByText("Cancel", { exact: true }).click();
  expect([
    await page.locator("#status").innerText(),
    await page.locator("#answer").isHidden(),
  ]).toEqual(["Cancelled.", true]);
  await page.getByText("Run again").click();
  expect(await answer(page)).toContain(600_000);
  expect(await page.locator(".in-view").innerText()).toContain("1,000,000 rows");
});

test.each(SCREENS)(
  "at $viewport.width px, $colorScheme, the page fits and passes axe",
  async (screen) => {
    const page = await openPage(screen);
    await expectUsable(page);
    await page.getByText("US unemployment").click();
    await answer(page);
    await expectUsable(page);
  },
);
