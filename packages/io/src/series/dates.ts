import type { TimeAxis } from "@breakline/core";
import { readClock, readDate, readPlainIso, type DateOrder } from "../cells/date.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";
import { cellError } from "./numbers.js";

const DAY_AND_MONTH = /^(\d\d?)([-/. ])(\d\d?)\2\d\d/;

/** Each row's cell as text; "" where it is missing. */
export function cellTexts(column: RawColumn, rows: number): string[] {
  const texts = new Array<string>(rows);
  column.forEach((text, number, row) => {
    texts[row] = text || (Number.isNaN(number) ? "" : String(number));
  });
  return texts;
}

/** A number above 12 can only be the day. Dates with dots put the day first everywhere. */
function findOrder(name: string, texts: readonly string[], table: Table): DateOrder {
  let open: number | undefined;
  for (let row = 0; row < texts.length; row++) {
    const match = DAY_AND_MONTH.exec(texts[row]);
    if (!match) continue;
    const [first, second] = [Number(match[1]), Number(match[3])];
    if (first > 31) return "ymd";
    if (first > 12) return "dmy";
    if (second > 12) return "mdy";
    if (first !== second && match[2] !== ".") open ??= row;
  }
  if (open === undefined) return "dmy";
  const problem =
    "which is ambiguous: the day or the month may come first, and no other date tells. Set `dateOrder` to dmy or mdy.";
  throw cellError(table, name, { row: open, text: texts[open] }, problem);
}

/** Reads dates in any form, and labels them in ISO form. It overwrites `texts` with the labels. */
export function dateAxis(
  name: string,
  texts: string[],
  table: Table,
  settings: ReadSettings,
): TimeAxis {
  const values = new Float64Array(texts.length);
  let order = settings.dateOrder;
  for (let row = 0; row < texts.length; row++) {
    const text = texts[row];
    values[row] = readPlainIso(text);
    if (!Number.isNaN(values[row]) || text === "") continue;
    order ??= findOrder(name, texts, table);
    const moment = readDate(text, order);
    if (!moment) {
      const problem =
        "which is not a date like the others. Correct it, or set `dateOrder` or `time`.";
      throw cellError(table, name, { row, text }, problem);
    }
    values[row] = moment.at;
    texts[row] = moment.label;
  }
  return { name, labels: texts, values, isDate: true };
}

/** Times of day, in seconds. A fall of over twelve hours is taken to pass midnight. */
export function clockAxis(name: string, labels: readonly string[]): TimeAxis {
  const values = Float64Array.from(labels, (label) => readClock(label) / 1000);
  let passed = 0;
  for (let row = 1; row < values.length; row++) {
    const step = values[row] + passed - values[row - 1];
    if (Math.abs(step) > 43_200) passed -= Math.sign(step) * 86_400;
    values[row] += passed;
  }
  return { name, labels, values };
}
