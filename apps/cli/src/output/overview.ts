import type { Overview } from "@breakline/report/text";
import { printable, wrap, type Style } from "./style.js";
import { formatTable, joinLines } from "./table.js";

export function formatOverview({ title, subtitle, tables }: Overview, style: Style): string {
  const blocks = tables.map(({ title, header, rows, omitted, command }) => [
    style.bold(printable(title)),
    ...(command ? [style.cyan(printable(command))] : []),
    ...formatTable(
      header.map((title) => ({ title })),
      rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : ""))),
      style,
    ),
    ...(omitted > 0 ? [style.dim(`And ${omitted} more.`)] : []),
  ]);
  const heading = [
    style.bold(printable(title)),
    ...(subtitle ? wrap(printable(subtitle), style.width).map(style.dim) : []),
  ];
  return [heading, ...blocks].map(joinLines).join("\n");
}
