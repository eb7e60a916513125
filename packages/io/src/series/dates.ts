import type { TimeAxis } from "@breakline/core";
import { readClock, readDate, readPlainIso, type DateOrder } from "../cells/date.js";
import type { ReadSettings } from "../options.js";
import type { RawColumn } from "../table/raw-column.js";
import type { Table } from "../table/table.js";
import { cellError } from "./numbers.js";

/** Labels take several times the memory of values, so for more rows they are made when needed. */
export const MOST_LABELS_KEPT = 20_000;
/** A label that its instant determines. */
const UTC_LABEL = /^\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,3})?)?Z?)?)?$/;
const DAY_AND_MONTH = /^(\d\d?)([-/. ])(\d\d?)\2\d\d/;

/** Visits each row's cell as text, which is "" where it is missing. It can be called again. */
export type TextScan = (visit: (text: string, row: number) => void) => void;

export function scanOf(column: RawColumn): TextScan {
  return (visit) =>
    column.forEach((text, number, row) =>
      visit(text || (Number.isNaN(number) ? "" : String(number)), row),
    );
}

export function cellTexts(column: RawColumn, rows: number): string[] {
  const texts = new Array<string>(rows);
  scanOf(column)((text, row) => (texts[row] = text));
  return texts;
}

/** A number above 12 can only be the day. Dates with dots put the day first everywhere. */
function findOrder(name: string, scan: TextScan, table: Table): DateOrder {
  let proven: DateOrder | undefined;
  let open: { row: number; text: string } | undefined;
  scan((text, row) => {
    const match = proven ? null : DAY_AND_MONTH.exec(text);
    if (!match) return;
    const [first, second] = [Number(match[1]), Number(match[3])];
    if (first > 12) proven = first > 31 ? "ymd" : "dmy";
    else if (second > 12) proven = "mdy";
    else if (first !== second && match[2] !== ".") open ??= { row, text };
  });
  if (proven || !open) return proven ?? "dmy";
  const problem =
    "which is ambiguous: the day or the month may come first, and no other date tells. Set `dateOrder` to dmy or mdy.";
  throw cellError(table, name, open, problem);
}

/** Reads dates in any form, and labels them in ISO form. */
export function dateAxis(
  name: string,
  scan: TextScan,
  table: Table,
  settings: ReadSettings,
): TimeAxis {
  const values = new Float64Array(table.rows);
  let order = settings.dateOrder;
  function read(text: string, row: number): string {
    values[row] = readPlainIso(text);
    if (!Number.isNaN(values[row]) || text === "") return text;
    order ??= findOrder(name, scan, table);
    const moment = readDate(text, order);
    if (!moment) {
      throw cellError(
        table,
        name,
        { row, text },
        "which is not a date like the others. Correct it, or set `dateOrder` or `time`.",
      );
    }
    values[row] = moment.at;
    return moment.label;
  }

  if (table.rows > MOST_LABELS_KEPT) {
    let labelExample = "";
    let isUniform = true;
    scan((text, row) => {
      const label = isUniform ? read(text, row) : "";
      if (label === "") return;
      if (labelExample === "") [labelExample, isUniform] = [label, UTC_LABEL.test(label)];
      isUniform &&=
        label.length === labelExample.length &&
        label[10] === labelExample[10] &&
        label[19] === labelExample[19];
    });
    if (isUniform) return { name, values, isDate: true, labelExample };
  }
  const labels = new Array<string>(table.rows);
  scan((text, row) => (labels[row] = read(text, row)));
  return { name, labels, values, isDate: true };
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
