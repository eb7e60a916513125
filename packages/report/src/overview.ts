import { drawSparkline } from "./figures/sparkline.js";
import { htmlPage } from "./html/page.js";
import { panelSections } from "./html/panels.js";
import { htmlTable, note, section } from "./html/table.js";
import { element, type Markup } from "./markup.js";
import type { Overview, OverviewTable } from "./text/overview.js";

export function overviewSection({ title, header, rows, omitted, command }: OverviewTable): Markup {
  return section(
    title,
    command && element("pre", {}, command),
    htmlTable(
      header.map((title) => ({ title })),
      rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : drawSparkline(cell)))),
    ),
    omitted > 0 && note(`And ${omitted} more.`),
  );
}

/**
 * One self-contained HTML page of tables and charts, with no script.
 *
 * @example
 * htmlOverview({ title: "Nightly", subtitle: "", tables: [] }).includes("Nightly"); // => true
 */
export function htmlOverview({ title, subtitle, tables, charts = [] }: Overview): string {
  return htmlPage(title, subtitle, [tables.map(overviewSection), panelSections(charts)]);
}
