import { invalidOption, type Column, type Series } from "@breakline/core";
import { findByName } from "@breakline/core/internal";
import type { BayesWatchOptions } from "./options.js";

export type ColumnType = "continuous" | "censored" | "binary" | "ordinal" | "nominal";

export interface TypedColumn extends Column {
  readonly type: ColumnType;
  /** For levels: the distinct values, from low to high, or the commonest first where unordered. */
  readonly order: readonly number[];
  /** For measurements: values at or past these are censored. */
  readonly floor: number;
  readonly ceiling: number;
}

const MOST_GUESSED_LEVELS = 6;
const MOST_ORDINAL_LEVELS = 1000;
/** With fewer rows than this for each value, values are few only because rows are. */
const ROWS_A_LEVEL = 3;

/** It stops once there are more than `most`. */
export function countValues(values: Float64Array, most = Infinity): Map<number, number> {
  const counts = new Map<number, number>();
  for (let row = 0; row < values.length && counts.size <= most; row++) {
    if (!Number.isNaN(values[row])) counts.set(values[row], (counts.get(values[row]) ?? 0) + 1);
  }
  return counts;
}

function readBounds(
  name: "censoredBelow" | "censoredAbove",
  options: BayesWatchOptions,
  { columns }: Series,
): Map<Column, number> {
  const entries = (options[name] ?? []).map((entry): [Column, number] => {
    const parts = columns.some((column) => column.name === entry)
      ? null
      : /^(.*)=([^=]+)$/.exec(entry);
    const column = findByName(name, parts?.[1] ?? entry, columns);
    const extreme = name === "censoredBelow" ? Math.min : Math.max;
    const present = column.values.filter((value) => !Number.isNaN(value));
    const bound = parts ? Number(parts[2]) : present.reduce((a, b) => extreme(a, b));
    if (!Number.isFinite(bound))
      throw invalidOption(name, entry, "a column's name, or name=number");
    return [column, bound];
  });
  return new Map(entries);
}

function orderLevels(
  { name, levels }: Column,
  values: number[],
  { levelOrder }: BayesWatchOptions,
): number[] {
  if (values.length > MOST_ORDINAL_LEVELS) {
    throw invalidOption("ordinal", name, `a column with at most ${MOST_ORDINAL_LEVELS} values`);
  }
  if (!levels) return values.sort((a, b) => a - b);
  const rank = (code: number): number => levelOrder?.indexOf(levels[code]) ?? -1;
  const unlisted = values.find((code) => rank(code) < 0);
  if (unlisted === undefined) return values.sort((a, b) => rank(a) - rank(b));
  const expected = `a list of all the texts of "${name}", such as "${levels[unlisted]}", from low to high`;
  throw invalidOption("levelOrder", levelOrder, expected);
}

/** The numeric columns and then those of text, each with its declared or guessed type. */
export function typeColumns(series: Series, options: BayesWatchOptions): TypedColumn[] {
  const all = [...series.columns, ...(series.textColumns ?? [])];
  const floors = readBounds("censoredBelow", options, series);
  const ceilings = readBounds("censoredAbove", options, series);
  const declared = new Map<Column, ColumnType>();
  for (const column of [...floors.keys(), ...ceilings.keys()]) declared.set(column, "censored");
  for (const type of ["ordinal", "nominal", "continuous"] as const) {
    for (const name of options[type] ?? []) {
      const column = findByName(type, name, type === "continuous" ? series.columns : all);
      const other = declared.get(column) ?? type;
      if (other !== type) throw invalidOption(type, name, `a column that is not also ${other}`);
      declared.set(column, type);
    }
  }
  return all.map((column) => {
    const given = declared.get(column);
    const hasLevels = column.levels ?? (given === "ordinal" || given === "nominal");
    const counts = countValues(column.values, hasLevels ? Infinity : MOST_GUESSED_LEVELS);
    const isFew = counts.size <= Math.min(MOST_GUESSED_LEVELS, series.rows / ROWS_A_LEVEL);
    const type = given ?? (column.levels ? "nominal" : isFew ? "ordinal" : "continuous");
    const [floor, ceiling] = [floors.get(column) ?? -Infinity, ceilings.get(column) ?? Infinity];
    if (floor >= ceiling)
      throw invalidOption("censoredAbove", ceiling, `above the floor of "${column.name}"`);
    const commonestFirst = [...counts].sort((a, b) => b[1] - a[1]).map(([value]) => value);
    const order =
      type === "ordinal" ? orderLevels(column, commonestFirst, options) : commonestFirst;
    const isBinary = order.length === 2 && (type === "ordinal" || type === "nominal");
    return { ...column, type: isBinary ? "binary" : type, order, floor, ceiling };
  });
}
