import { invalidInput } from "@breakline/core";
import { cellKind } from "../cells/kind.js";
import type { ReadSettings } from "../options.js";
import { isRecord, type Fields } from "../table/records.js";
import type { Table } from "../table/table.js";
import { Items } from "./items.js";

const SHAPES = "Give an array of numbers, of rows or of objects, or an object of columns.";

function* recordsOfColumns(columns: readonly [string, unknown[]][]): Iterable<Fields> {
  const [firstName, { length }] = columns[0];
  const odd = columns.find(([, cells]) => cells.length !== length);
  if (odd) {
    const message = `Column "${odd[0]}" has ${odd[1].length} values, but "${firstName}" has ${length}. Use null for a missing value.`;
    throw invalidInput(message, { column: odd[0] });
  }
  for (let row = 0; row < length; row++)
    yield Object.fromEntries(columns.map(([name, cells]) => [name, cells[row]]));
}

function isKeyedByRow(fields: Fields): boolean {
  const [first] = Object.keys(fields);
  return first !== undefined && ["date", "number"].includes(cellKind(first));
}

/** What pandas writes by default, { column: { row: value } }, and maps from a date to a value or record. */
function keyedItems(document: Fields): Iterable<unknown> | undefined {
  const entries = Object.entries(document);
  if (entries.length > 0 && entries.every(([, cells]) => isRecord(cells) && isKeyedByRow(cells))) {
    const keys = new Set(entries.flatMap(([, cells]) => Object.keys(cells as Fields)));
    return [...keys].map((key) => ({
      index: key,
      ...Object.fromEntries(entries.map(([name, cells]) => [name, (cells as Fields)[key]])),
    }));
  }
  if (!isKeyedByRow(document)) return undefined;
  return entries.map(([key, value]) => ({ index: key, ...(isRecord(value) ? value : { value }) }));
}

/** The rows of a document, which may be wrapped as in { "data": [...] }. */
function itemsOf(document: unknown): Iterable<unknown> | undefined {
  if (Array.isArray(document)) return document as unknown[];
  if (!isRecord(document)) return undefined;
  const lists = Object.entries(document).filter(
    (entry): entry is [string, unknown[]] => Array.isArray(entry[1]) && entry[1].length > 0,
  );
  const tables = lists.filter(([, items]) => isRecord(items[0]) || Array.isArray(items[0]));
  if (tables.length > 1) {
    throw invalidInput(
      `The JSON holds several tables (${tables.map(([name]) => `"${name}"`).join(", ")}). Save the one to analyse by itself.`,
    );
  }
  if (tables.length === 1) {
    const [[, rows]] = tables;
    return Array.isArray(document.columns) && Array.isArray(rows[0])
      ? [document.columns, ...rows]
      : rows;
  }
  if (lists.length > 0) return recordsOfColumns(lists);
  const inner = Object.values(document).filter(isRecord);
  return (
    keyedItems(document) ?? itemsOf(document.data ?? (inner.length === 1 ? inner[0] : undefined))
  );
}

export function tableOfDocument(document: unknown, settings: ReadSettings): Table {
  const found = itemsOf(document);
  if (!found) throw invalidInput(`The JSON holds no table. ${SHAPES}`);
  const items = new Items(settings, "Item");
  let position = 0;
  for (const item of found) items.add(item, ++position);
  items.finish();
  return items.take();
}
