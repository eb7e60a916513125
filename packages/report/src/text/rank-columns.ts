import type { Column } from "@breakline/core";
import type { ChangeText } from "./changes.js";

/** The `count` columns that lead the changes most often, in their own order. */
export function rankColumns(
  columns: readonly Column[],
  changes: readonly Pick<ChangeText, "columns" | "moves">[],
  count: number,
): Column[] {
  const weights = new Map<string, number>();
  for (const change of changes) {
    const moved =
      change.columns.length > 0 ? change.columns : change.moves.map(({ column }) => column);
    moved.forEach((name, place) => weights.set(name, (weights.get(name) ?? 0) + 1 / (1 + place)));
  }
  const weight = ({ name }: Column): number => weights.get(name) ?? 0;
  const chosen = new Set(columns.toSorted((a, b) => weight(b) - weight(a)).slice(0, count));
  return columns.filter((column) => chosen.has(column));
}
