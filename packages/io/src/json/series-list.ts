import type { Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { readDate } from "../cells/date.js";
import { cellKind } from "../cells/kind.js";
import { enforceLimit } from "../limits.js";
import { isRecord, toCell, type Fields } from "../table/records.js";
import type { NestedTable } from "./find-tables.js";

/** The labels that name a metric in Prometheus, Graphite, CloudWatch and others. */
const NAME_LABELS = ["__name__", "target", "Label", "name", "metric"];

interface Point {
  readonly time: unknown;
  readonly values: Fields;
}

function pointsOf({ items, timeKey = "" }: NestedTable): Point[] {
  return Array.from(items(), (item) => {
    const { [timeKey]: time, ...rest } = { ...(item as Fields) };
    const cells = Object.values(rest);
    if (isRecord(item)) return { time, values: rest };
    return {
      time,
      values: Object.fromEntries(cells.map((cell, j) => [j ? `x${j + 2}` : "value", cell])),
    };
  });
}

/** The labels whose values differ between the series. */
function varyingLabels(tables: readonly NestedTable[]): string[] {
  const keys = new Set(tables.flatMap(({ labels = {} }) => Object.keys(labels)));
  return [...keys].filter((key) =>
    tables.some(({ labels }) => labels?.[key] !== tables[0].labels?.[key]),
  );
}

/** A name for each series, from as few labels as tell them apart. */
function seriesNames(tables: readonly NestedTable[]): string[] {
  if (tables.length === 1)
    return [NAME_LABELS.map((key) => tables[0].labels?.[key]).find(Boolean) ?? "value"];
  const keys = varyingLabels(tables).sort(
    (a, b) => +NAME_LABELS.includes(b) - +NAME_LABELS.includes(a),
  );
  const parts = [
    ...keys.map((key) => tables.map(({ labels }) => labels?.[key])),
    ...tables[0].path.map((_, depth) => tables.map(({ path }) => path[depth])),
    tables.map((_, position) => String(position + 1)),
  ];
  return parts.reduce<string[]>(
    (names, part) => {
      const longer = names.map((name, i) => [name, part[i]].filter(Boolean).join("/"));
      return new Set(longer).size > new Set(names).size ? longer : names;
    },
    tables.map(() => ""),
  );
}

function position(time: unknown): number {
  return Number(time) || (readDate(String(time), "dmy")?.at ?? NaN);
}

/** A row for each time, and a column for each series. */
function sideBySide(tables: readonly NestedTable[], names: readonly string[]): Fields[] {
  const rows = new Map<string, Fields>();
  tables.forEach((table, i) => {
    const uses = new Map<unknown, number>();
    for (const { time, values } of pointsOf(table)) {
      // A time that a series repeats gets a further row.
      uses.set(time, (uses.get(time) ?? 0) + 1);
      const key = `${String(time)} ${uses.get(time)}`;
      const row = rows.get(key) ?? { timestamp: time };
      rows.set(key, row);
      const fields = Object.keys(values);
      for (const field of fields) {
        const isOwnName = tables.length === 1 && field !== "value";
        const name = isOwnName ? field : fields.length === 1 ? names[i] : `${names[i]}/${field}`;
        if (
          isOwnName ||
          fields.length === 1 ||
          cellKind(toCell(values[field])) !== "word" ||
          isRecord(values[field])
        )
          row[` ${name}`] = values[field];
      }
    }
    enforceLimit("sheetCells", rows.size * (i + 1), "The JSON");
  });
  const placed = Array.from(rows.values(), (row) => ({ row, at: position(row.timestamp) }));
  return placed.sort((a, b) => a.at - b.at).map(({ row }) => row);
}

/**
 * The rows of an API's list of series. Each series is a column; but under `groupBy` they stand one
 * below the other, with their labels as columns.
 */
export function joinSeries(
  tables: readonly NestedTable[],
  groupBy: readonly string[] | undefined,
): { items: Fields[]; warnings: Warning[] } {
  const names = seriesNames(tables);
  const varying = varyingLabels(tables);
  if (groupBy) {
    const items = tables.flatMap((table, i) => {
      const all = { series: names[i], ...table.labels };
      const asked = Object.entries(all).filter(
        ([key]) => groupBy.includes(key) || varying.includes(key),
      );
      const labels = groupBy.every((name) => name in all) ? Object.fromEntries(asked) : all;
      return pointsOf(table).map(({ time, values }) => ({ ...labels, timestamp: time, ...values }));
    });
    return { items, warnings: [] };
  }
  const message = `The JSON holds ${tables.length} series, which were read as columns. To analyse each by itself, set \`groupBy\` to ${showValue(varying.join() || "series")}.`;
  const warnings = tables.length > 1 ? [{ code: "several-series", message }] : [];
  return { items: sideBySide(tables, names), warnings };
}
