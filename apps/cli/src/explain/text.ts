import { formatNumber } from "@breakline/report/internal";
import type { Explanation } from "breakline";
import { printable, wrap, type Style } from "../output/style.js";
import { formatTable, joinLines } from "../output/table.js";
import {
  effectSentence,
  extent,
  findingTables,
  headline,
  NUMERIC_TITLES,
  type FindingTable,
} from "./tables.js";

const MOST_ROWS = 15;

function tableLines({ title, header, rows }: FindingTable, style: Style): string[] {
  if (rows.length === 0) return [`${style.bold(title)}: no clear difference`];
  const columns = header.map((name, j) => ({
    title: name,
    alignRight: NUMERIC_TITLES.includes(name),
    paint: j === 0 ? style.cyan : undefined,
  }));
  const lines = [style.bold(title), ...formatTable(columns, rows.slice(0, MOST_ROWS), style)];
  const hidden = rows.length - MOST_ROWS;
  return hidden > 0
    ? [...lines, style.dim(`And ${hidden} more: see --format json or csv.`)]
    : lines;
}

export function explanationText(found: Explanation, style: Style): string {
  const level = `A clear difference has p at most ${formatNumber(found.alpha)}. Each p in a table allows for the number of tests.`;
  return joinLines([
    style.bold(printable(headline(found))),
    extent(found),
    "",
    ...wrap(printable(effectSentence(found)), style.width),
    "",
    ...findingTables(found).flatMap((table) => [...tableLines(table, style), ""]),
    ...[level, found.caveat].flatMap((text) => wrap(text, style.width)).map(style.dim),
  ]);
}
