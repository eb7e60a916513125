import { invalidInput, invalidOption, type Warning } from "@breakline/core";
import { closestName } from "@breakline/core/internal";
import { reading } from "../binary/reading.js";
import type { ZipEntry } from "../binary/zip.js";
import { DAY, isoLabel } from "../cells/calendar.js";
import { cellKind } from "../cells/kind.js";
import type { ReadSettings } from "../options.js";
import { Grid } from "../table/grid.js";
import type { Table } from "../table/table.js";
import { readSheet, stringGatherer, type Shared, type Sheet, type SheetRow } from "./sheet.js";
import { readStyles } from "./styles.js";
import { visitXml } from "./xml.js";

interface Tab {
  readonly name: string;
  readonly isHidden: boolean;
  readonly entry: ZipEntry;
}

const SERIAL_OF_1970 = { from1900: 25_569, from1904: 24_107 };
const SAMPLED_ROWS = 100;
const MOST_TABS_SAMPLED = 50;
/** A sheet with fewer rows of numbers may be a cover or a summary. */
const LEAST_SERIES_ROWS = 10;

/** The worksheets, without the sheets that hold a chart, and what they share. */
async function readParts(files: readonly ZipEntry[]): Promise<{ tabs: Tab[]; shared: Shared }> {
  const byName = new Map(files.map((entry) => [entry.name.toLowerCase(), entry]));
  const bookName = [...byName.keys()].find((name) => /(^|\/)workbook\d*\.xml$/.test(name)) ?? "";
  const folder = bookName.slice(0, bookName.lastIndexOf("/") + 1);
  // Parts are found by their id, and the one of each other kind by its kind.
  const [worksheets, others] = [
    new Map<string | undefined, ZipEntry>(),
    new Map<string, ZipEntry>(),
  ];
  await visitXml(byName.get(`${folder}_rels/${bookName.slice(folder.length)}.rels`), {
    open(_, attribute) {
      const target = attribute("Target")?.toLowerCase() ?? "";
      const entry = byName.get(target.startsWith("/") ? target.slice(1) : folder + target);
      const kind = attribute("Type")?.split("/").at(-1) ?? "";
      if (entry && kind === "worksheet") worksheets.set(attribute("Id"), entry);
      else if (entry) others.set(kind, entry);
    },
  });

  const tabs: Tab[] = [];
  let serialOf1970 = SERIAL_OF_1970.from1900;
  await visitXml(byName.get(bookName), {
    open(name, attribute) {
      if (name === "workbookPr" && /^(1|true)$/i.test(attribute("date1904") ?? ""))
        serialOf1970 = SERIAL_OF_1970.from1904;
      const entry = name === "sheet" && worksheets.get(attribute("id"));
      const isHidden = /hidden/i.test(attribute("state") ?? "");
      if (entry) tabs.push({ name: attribute("name") ?? "", isHidden, entry });
    },
  });

  const strings: string[] = [];
  const { open, close, take } = stringGatherer();
  await visitXml(others.get("sharedStrings") ?? byName.get(`${folder}sharedstrings.xml`), {
    open,
    close: (name, text) => (name === "si" ? strings.push(take()) : close(name, text)),
  });
  const styles = await readStyles(others.get("styles") ?? byName.get(`${folder}styles.xml`));
  return { tabs, shared: { strings, styles, serialOf1970 } };
}

function namedTab(tabs: readonly Tab[], given: string): Tab {
  const found =
    tabs.find(({ name }) => name.trim().toLowerCase() === given.trim().toLowerCase()) ??
    tabs[Number(given) - 1];
  if (found) return found;
  const names = tabs.map(({ name }) => name);
  const closest = closestName(given, names);
  const expected = closest ? `a sheet such as "${closest}"` : `one of ${names.join(", ")}`;
  throw invalidOption("sheet", given, expected);
}

/** The first visible sheet with a table of numbers. */
async function likeliestTab(
  all: readonly Tab[],
  shared: Shared,
  warnings: Warning[],
): Promise<Tab> {
  const tabs = all.some(({ isHidden }) => !isHidden)
    ? all.filter(({ isHidden }) => !isHidden)
    : all;
  if (tabs.length === 1) return tabs[0];
  const holdsNumber = (row: SheetRow): boolean =>
    row.some((cell) => !(cell instanceof Date) && cellKind(cell) === "number");
  const sampled: { tab: Tab; filled: number; numeric: number }[] = [];
  for (const tab of tabs.slice(0, MOST_TABS_SAMPLED)) {
    const { rows } = await readSheet(tab.entry, shared, SAMPLED_ROWS);
    sampled.push({
      tab,
      filled: rows.size,
      numeric: [...rows.values()].filter(holdsNumber).length,
    });
  }
  const withNumbers = sampled.filter(({ numeric }) => numeric > 1);
  const first =
    withNumbers.find(({ numeric }) => numeric >= LEAST_SERIES_ROWS) ??
    withNumbers.at(0) ??
    sampled.find(({ filled }) => filled > 0);
  if (!first) throw invalidInput("The workbook is empty: it has no rows of data.");
  const message = `Read the sheet "${first.tab.name}". Others hold data too: choose one with \`sheet\`.`;
  if (withNumbers.length > 1) warnings.push({ code: "other-sheets", message });
  return first.tab;
}

function tableOfSheet({ rows }: Sheet, settings: ReadSettings): Table {
  let [margin, width] = [Infinity, 0];
  const hasClock: boolean[] = [];
  for (const row of rows.values()) {
    width = Math.max(width, row.length);
    row.forEach((cell, j) => {
      margin = Math.min(margin, j);
      hasClock[j] ||= cell instanceof Date && Math.abs(+cell % DAY) > 0;
    });
  }
  const grid = new Grid(settings, { unit: "Row" });
  let last = settings.skipLines ?? 0;
  for (const [number, row] of [...rows].sort(([a], [b]) => a - b)) {
    if (number <= last) continue;
    if (number > last + 1) grid.add(new Array<string>(width - margin).fill(""), last + 1);
    const cells = Array.from({ length: width - margin }, (_, j) => {
      const cell = row[margin + j] ?? "";
      return cell instanceof Date ? isoLabel(+cell, hasClock[margin + j]) : cell;
    });
    grid.add(cells, (last = number));
  }
  grid.finish();
  return grid.take();
}

export async function readWorkbook(
  files: readonly ZipEntry[],
  settings: ReadSettings,
): Promise<Table> {
  const warnings: Warning[] = [];
  const sheet = await reading("xlsx", async () => {
    const { tabs, shared } = await readParts(files);
    const tab =
      settings.sheet === undefined
        ? await likeliestTab(tabs, shared, warnings)
        : namedTab(tabs, settings.sheet);
    return readSheet(tab.entry, shared);
  });
  const message = `${sheet.uncomputed} has a formula with no stored result, which was read as missing. Open the workbook in a spreadsheet program and save it.`;
  if (sheet.uncomputed) warnings.push({ code: "uncomputed-formulas", message });
  const table = tableOfSheet(sheet, settings);
  return { ...table, warnings: [...table.warnings, ...warnings] };
}
