import { expect, test } from "vitest";
import { scratch } from "../test/breakline.js";
import { expectUsable, SCREENS, useBrowser } from "./browser.js";
import { program } from "./program.js";

const open = useBrowser();
const HOSTILE = "<img src=x></script>_ms";
const commit = (row) => (0xabc0000 + 4099 * row).toString(16);

/** 43 series: one fell by 50% and then rose by 40%, one fell, one has a hostile name, and the rest are steady. */
function reportOf(command, ...flags) {
  const levels = {
    both_ms: (row) => (row < 20 ? 100 : row < 50 ? 50 : 70),
    faster_ms: (row) => (row < 30 ? 100 : 80),
    [HOSTILE]: (row) => (row < 40 ? 100 : 110),
    ...Object.fromEntries(Array.from({ length: 40 }, (_, j) => [`flat${j}_ms`, () => 100])),
  };
  const rows = Array.from({ length: 60 }, (_, row) => [
    new Date(Date.UTC(2024, 0, 1 + row)).toISOString().slice(0, 10),
    commit(row),
    ...Object.values(levels).map((level, j) =>
      (level(row) + Math.sin((row + 60 * j) ** 2)).toFixed(2),
    ),
  ]);
  const at = scratch({ "t.csv": [["date", "commit", ...Object.keys(levels)], ...rows].join("\n") });
  expect([0, 3]).toContain(
    program([command, at("t.csv"), ...flags, "--report", at("r.html")]).status,
  );
  return at("r.html");
}

const batchReport = (...flags) => reportOf("batch", "--each-column", "--threads", "1", ...flags);
const names = (page, group = "") =>
  page.locator(`[data-group${group && `=${group}`}] .series a`).allInnerTexts();

test.each([
  ["batch", batchReport],
  ["check", () => reportOf("check")],
])("%s lists every series, with all its changes, and opens one in full", async (_, report) => {
  const page = await open(report());
  expect([await names(page, "worse"), await names(page, "better")]).toEqual([
    ["both_ms", HOSTILE],
    ["faster_ms"],
  ]);
  expect(await page.locator(".series > li").first().innerText()).toMatch(
    new RegExp(
      `\\+(39|40|41)[.\\d]*% worse.*2024-02-20 · ${commit(50)}.*-(49|50)[.\\d]*% better`,
      "s",
    ),
  );
  await page.getByText(/^Show more/).click();
  expect(await names(page)).toHaveLength(43);

  await page.getByLabel("Sort by").selectOption("name");
  expect(await names(page, "worse")).toEqual([HOSTILE, "both_ms"]);
  await page.locator("#filter").selectOption("better");
  expect(await names(page)).toEqual(["faster_ms"]);
  await page.locator("#filter").selectOption("all");
  await page.getByRole("searchbox").fill(commit(40));
  expect(await names(page)).toEqual([HOSTILE]);

  await page.getByRole("link", { name: HOSTILE }).click();
  await page.getByRole("application").first().press("End");
  expect(await page.locator("#opened-name").innerText()).toBe(HOSTILE);
  expect(await page.locator(".reading").innerText()).toContain(
    `2024-02-29 · ${commit(59)} (index 59): `,
  );
  expect(await page.locator(".in-view").innerText()).toContain("60 rows");
  await page.evaluate("history.back()");
  await expect.poll(() => page.evaluate("document.activeElement.textContent")).toBe(HOSTILE);
  expect([await names(page), await page.locator("img").count()]).toEqual([[HOSTILE], 0]);
});

test("with --fail-on, the regressions are the series that fail", async () => {
  const page = await open(batchReport("--fail-on", "increase", "--since", "2024-02-18"));
  expect(await names(page, "worse")).toEqual(["both_ms"]);
  expect(await names(page, "changed")).toContain(HOSTILE);
});

test.each(SCREENS)(
  "at $viewport.width px, $colorScheme, the list and a series fit and pass axe",
  async (screen) => {
    const page = await open(batchReport(), screen);
    await expectUsable(page);
    await page.getByRole("link", { name: "both_ms" }).click();
    await page.locator("canvas").waitFor();
    await expectUsable(page);
  },
);
