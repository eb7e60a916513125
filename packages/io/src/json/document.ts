import { invalidInput, invalidOption, type Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import { isRecord } from "../table/records.js";
import type { Table } from "../table/table.js";
import { findTables, type NestedTable } from "./find-tables.js";
import { Items } from "./items.js";
import { joinSeries } from "./series-list.js";

const SHAPES = "Give an array of numbers, of rows or of objects, or an object of columns.";
/** A table this many times shorter than another is taken for details about it. */
const DETAILS_RATIO = 4;

function pathOf({ path }: NestedTable): string {
  return path.map((key) => key.trim()).join(".") || ".";
}

function listPaths(tables: readonly NestedTable[]): string {
  const paths = [...new Set(tables.map(pathOf))];
  return paths
    .slice(0, 20)
    .map((path) => showValue(path))
    .join(", ");
}

function preferring(
  tables: readonly NestedTable[],
  isBetter: (table: NestedTable) => boolean,
): readonly NestedTable[] {
  return tables.some(isBetter) ? tables.filter(isBetter) : tables;
}

/** Series of one form, such as the results of a query, or pairs of time and value under several keys. */
function areAlike(tables: readonly NestedTable[]): boolean {
  const holdsPairs = ({ items }: NestedTable): boolean => {
    const [first] = items();
    return Array.isArray(first) && first.length === 2;
  };
  const fieldsOf = ({ items }: NestedTable): string => {
    const [first] = items();
    return Object.keys(first ?? {}).join();
  };
  return (
    tables.every(({ timeKey }) => timeKey !== undefined) &&
    (tables.every((table) => table.labels && pathOf(table) === pathOf(tables[0])) ||
      tables.every(holdsPairs) ||
      tables.every((table) => table.path.length > 1 && fieldsOf(table) === fieldsOf(tables[0])))
  );
}

/** One table, or several series that belong together. */
function choose(
  all: readonly NestedTable[],
  sheet: string | undefined,
  warnings: Warning[],
): readonly NestedTable[] {
  const named = all.filter(
    (table) => sheet === undefined || `.${pathOf(table)}.`.includes(`.${sheet}.`),
  );
  if (named.length === 0) throw invalidOption("sheet", sheet, `one of ${listPaths(all)}`);
  const numeric = preferring(named, ({ hasNumbers }) => hasNumbers);
  const longest = numeric.reduce((most, { length }) => Math.max(most, length), 0);
  const isLong = ({ length }: NestedTable): boolean => length * DETAILS_RATIO > longest;
  const timed = numeric.filter(({ timeKey }) => timeKey !== undefined);
  const candidates = timed.some(isLong) ? timed : numeric;
  const long = preferring(candidates.filter(isLong), ({ columns }) => !columns);
  const chosen = areAlike(candidates)
    ? candidates
    : preferring(long, ({ path }) => path.length < 2);
  if (chosen.length > 1 && !areAlike(chosen)) {
    throw invalidInput(
      `The JSON holds several tables (${listPaths(chosen)}). Choose one with \`sheet\`, or save it by itself.`,
    );
  }
  const others = numeric.filter((table) => !chosen.includes(table) && table.length > 2);
  const message = `Read ${listPaths(chosen)}. The JSON also holds ${listPaths(others)}: choose with \`sheet\`.`;
  if (others.length > 0) warnings.push({ code: "other-sheets", message });
  return chosen;
}

function noTable(document: unknown): Error {
  const { error, message, data } = isRecord(document) ? document : ({} as Record<string, unknown>);
  const reason = error ?? message;
  if (reason) return invalidInput(`The JSON holds no table, but the message ${showValue(reason)}.`);
  const isEmpty = Array.isArray(isRecord(data) ? data.result : (data ?? document));
  return invalidInput(
    isEmpty ? "The input is empty: it has no rows of data." : `The JSON holds no table. ${SHAPES}`,
  );
}

export function tableOfDocument(document: unknown, settings: ReadSettings): Table {
  const all = findTables(document);
  if (all.length === 0) throw noTable(document);
  const warnings: Warning[] = [];
  const chosen = choose(all, settings.sheet, warnings);
  const [first] = chosen;
  const [item] = first.items();
  const isSeries =
    first.labels && first.timeKey !== undefined && (settings.groupBy ?? Array.isArray(item));
  const joined = chosen.length > 1 || isSeries ? joinSeries(chosen, settings.groupBy) : undefined;

  const items = new Items(settings, "Item");
  let position = 0;
  for (const each of joined?.items ?? first.items()) items.add(each, ++position);
  items.finish();
  const table = items.take();
  for (const column of table.columns)
    column.isIndex = !joined && (first.index ?? []).includes(column.name);
  return { ...table, warnings: [...table.warnings, ...warnings, ...(joined?.warnings ?? [])] };
}
