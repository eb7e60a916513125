import { htmlPage } from "./html/page.js";
import { panelSections } from "./html/panels.js";
import { htmlTable, note, section } from "./html/table.js";
import { element, pixels, type Markup } from "./markup.js";
import type { Overview, OverviewCell, Sparkline } from "./text/overview.js";

const [WIDTH, HEIGHT, MARGIN] = [220, 32, 2];

function drawSparkline({ heights, marks }: Sparkline): Markup {
  const points = Array.from(heights).flatMap((height, i) =>
    Number.isNaN(height)
      ? []
      : `${pixels((i * WIDTH) / (heights.length - 1))},${pixels(HEIGHT - MARGIN - height * (HEIGHT - 2 * MARGIN))}`,
  );
  return element(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, style: `width:${WIDTH}px`, "aria-hidden": "true" },
    element("polyline", { points: points.join(" "), fill: "none", stroke: "var(--data)" }),
    element("path", {
      d: marks.map((at) => `M${pixels(at * WIDTH)} 0v${HEIGHT}`).join(""),
      stroke: "var(--change)",
      "stroke-width": 1.5,
    }),
  );
}

/** One self-contained HTML page of tables, such as the summary of a batch. */
export function htmlOverview({ title, subtitle, tables, charts = [] }: Overview): string {
  const draw = (cell: OverviewCell): Markup | string =>
    typeof cell === "string" ? cell : drawSparkline(cell);
  const sections = tables.map(({ title, header, rows, omitted }) =>
    section(
      title,
      htmlTable(
        header.map((title) => ({ title })),
        rows.map((row) => row.map(draw)),
      ),
      omitted > 0 && note(`And ${omitted} more.`),
    ),
  );
  return htmlPage(title, subtitle, [sections, panelSections(charts)]);
}
