import { isTimeName } from "../series/time-names.js";
import type { Layout } from "./layout.js";
import { filledWidth, type Row } from "./row.js";

const MOST_LEVELS = 5;

/** A merged cell has its text only at its start. */
function filledAcross(cells: readonly string[]): string[] {
  let last = "";
  return cells.map((cell) => (last = cell || last));
}

/**
 * The columns' names, and the rows that gave them. Further header rows count only where the main
 * one leaves names blank or alike.
 */
export function headerNames(
  rows: readonly Row[],
  { header, headerRows = [], width }: Layout,
): { names?: string[]; used: number[] } {
  if (header === undefined) return { used: [] };
  const textsOf = (at: number): string[] =>
    Array.from({ length: Math.max(width, rows[header].length) }, (_, j) =>
      String(rows[at][j] ?? "")
        .trim()
        .replace(/^Unnamed: \d+_level_\d+$/, ""),
    );
  const others = headerRows.filter((at) => at !== header);
  if (others.length === 0) return { names: rows[header].map(String), used: [header] };
  // pandas puts the name of the index on a row of its own, below the names of the levels.
  const indexRow = others
    .slice(-1)
    .find((at) => at > header && at < header + MOST_LEVELS && filledWidth(rows[at]) === 1);
  const used = [header];
  let names = textsOf(header);
  const distinct = (list: readonly string[]): number => new Set(list.slice(1).filter(Boolean)).size;
  for (const at of others.toSorted((a, b) => Math.abs(a - header) - Math.abs(b - header))) {
    if (at === indexRow) continue;
    const [upper, lower] = at < header ? [textsOf(at), names] : [names, textsOf(at)];
    const joined = filledAcross(upper).map((group, j) =>
      (lower[j] ? `${group} ${lower[j]}` : upper[j]).trim(),
    );
    const first = [lower[0], upper[0]].find(isTimeName) ?? (names[0] || joined[0]);
    const isNeeded = distinct(joined) > distinct(names);
    if (isNeeded || (names[0] === "" && first !== "")) used.push(at);
    names = [first, ...(isNeeded ? joined : names).slice(1)];
  }
  if (indexRow === undefined) return { names, used };
  return { names: [String(rows[indexRow][0]), ...names.slice(1)], used: [...headerRows] };
}
