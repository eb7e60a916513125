import { closestName, invalidInput, invalidOption } from "@breakline/core";
import readWorkbook, { type Sheet } from "read-excel-file/universal";
import type { Cell } from "../cells/kind.js";
import type { ReadSettings } from "../options.js";
import { Grid } from "../table/grid.js";
import { toCell } from "../table/records.js";
import type { Table } from "../table/table.js";
import { dateText, hasClock, reading } from "./cells.js";
import { checkWorkbookSize } from "./xlsx-size.js";

/** Excel holds a time of day with no date as one before this. */
const FIRST_EXCEL_DAY = Date.UTC(1899, 11, 31);

function holdsNumbers({ data }: Sheet): boolean {
  return data.filter((row) => row.some((cell) => typeof cell === "number")).length > 1;
}

function chooseSheet(sheets: readonly Sheet[], given: string | undefined): Sheet {
  if (given === undefined) {
    const first = sheets.find(holdsNumbers) ?? sheets.find(({ data }) => data.length > 0);
    if (!first) throw invalidInput("The workbook is empty: it has no rows of data.");
    return first;
  }
  const found =
    sheets.find(({ sheet }) => sheet.trim().toLowerCase() === given.trim().toLowerCase()) ??
    sheets[Number(given) - 1];
  if (found) return found;
  const names = sheets.map(({ sheet }) => sheet);
  const closest = closestName(given, names);
  throw invalidOption(
    "sheet",
    given,
    closest ? `a sheet such as "${closest}"` : `one of ${names.join(", ")}`,
  );
}

/** Excel's times are fractions of a day, so a whole second may be off by a millisecond. */
function tidy(value: unknown): unknown {
  if (!(value instanceof Date)) return value;
  const second = Math.round(+value / 1000) * 1000;
  return Math.abs(second - +value) <= 1 ? new Date(second) : value;
}

function cellOf(value: unknown, withClock: boolean): Cell {
  if (!(value instanceof Date)) return value === null ? "" : toCell(value);
  return +value < FIRST_EXCEL_DAY ? dateText(value, true).slice(11) : dateText(value, withClock);
}

export async function readXlsx(file: ArrayBuffer, settings: ReadSettings): Promise<Table> {
  const sheets = await reading("xlsx", () => {
    checkWorkbookSize(new Uint8Array(file));
    return readWorkbook(file);
  });
  const chosen = chooseSheet(sheets, settings.sheet);
  const margin = chosen.data.reduce((least, row) => {
    const first = row.findIndex((cell) => cell !== null);
    return first < 0 ? least : Math.min(least, first);
  }, Infinity);
  const rows = chosen.data.map((row) => row.slice(margin).map(tidy));
  const clocks = rows[0]?.map((_, j) => hasClock(rows.map((row) => row[j])));

  const grid = new Grid(settings, { unit: "Row" });
  for (let row = settings.skipLines ?? 0; row < rows.length; row++) {
    grid.add(
      rows[row].map((value, j) => cellOf(value, clocks[j])),
      row + 1,
    );
  }
  grid.finish();
  const table = grid.take();
  if (settings.sheet !== undefined || sheets.filter(holdsNumbers).length < 2) return table;
  const message = `Read the sheet "${chosen.sheet}". Others hold data too: choose one with \`sheet\`.`;
  return { ...table, warnings: [...table.warnings, { code: "other-sheets", message }] };
}
