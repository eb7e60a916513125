import type { ChartPanel, GraphPanel, MatrixPanel, Panel, TablePanel } from "@breakline/core";
import { drawChart } from "../figures/chart.js";
import { drawGraph, markEdges, mostEdgesDrawn } from "../figures/graph.js";
import { drawMatrix, matrixReach } from "../figures/matrix.js";
import { element, shorten, type Content, type Markup } from "../markup.js";
import { formatCount, formatNumber } from "../text/numbers.js";
import { htmlTable, key, note, section } from "./table.js";

const MOST_FRAMES = 24;
const MOST_TABLE_ROWS = 200;
const MOST_TABLE_COLUMNS = 25;

function figure(caption: Content, picture: Markup): Markup {
  return element("figure", {}, element("figcaption", {}, caption), picture);
}

function cutNote(shown: number, total: number, noun: string): Content {
  return (
    shown < total &&
    note(`These are the first ${shown} of ${formatCount(total, noun)}. The JSON result has all.`)
  );
}

function matrixSection(whole: MatrixPanel): Content {
  if (whole.frames.length * whole.rowLabels.length * whole.columnLabels.length === 0) return false;
  const panel = { ...whole, frames: whole.frames.slice(0, MOST_FRAMES) };
  const reach = matrixReach(panel);
  const end = formatNumber(reach, 3);
  return section(
    panel.title,
    element("p", { class: "key" }, `-${end}`, element("i", { class: "key-scale" }), end),
    element(
      "div",
      { class: "frames" },
      panel.frames.map((frame) => figure(frame.name, drawMatrix(panel, frame, reach))),
    ),
    cutNote(MOST_FRAMES, whole.frames.length, "matrix frame"),
  );
}

function graphFigure(panel: GraphPanel, position: number): Markup {
  const { name, edges: present } = panel.frames[position];
  const edges = markEdges(panel, position);
  const count = (wanted: string): number => edges.filter(({ status }) => status === wanted).length;
  const facts = [
    formatCount(present.length, "edge"),
    position > 0 && `${count("gained")} gained, ${count("lost")} lost`,
    edges.length > mostEdgesDrawn(panel) && `${mostEdgesDrawn(panel)} drawn`,
  ];
  return figure(
    [name, element("small", {}, facts.filter(Boolean).join(", "))],
    drawGraph(panel, position, edges),
  );
}

function graphSection(whole: GraphPanel): Content {
  if (whole.frames.length === 0) return false;
  const panel = { ...whole, frames: whole.frames.slice(0, MOST_FRAMES) };
  return section(
    panel.title,
    panel.frames.length > 1 &&
      key([
        ["kept", "as before"],
        ["gained", "gained"],
        ["lost", "lost"],
      ]),
    element(
      "div",
      { class: "frames" },
      panel.frames.map((_, position) => graphFigure(panel, position)),
    ),
    cutNote(MOST_FRAMES, whole.frames.length, "graph"),
  );
}

function tableSection({ title, header, rows }: TablePanel): Content {
  if (rows.length === 0) return false;
  const headings = header
    .slice(0, MOST_TABLE_COLUMNS)
    .map((name, j) => ({ title: name, isNumeric: rows.some((row) => typeof row[j] === "number") }));
  const cells = rows
    .slice(0, MOST_TABLE_ROWS)
    .map((row) =>
      row.map((cell) => (typeof cell === "number" ? formatNumber(cell) : shorten(cell ?? "", 200))),
    );
  return section(
    title,
    htmlTable(headings, cells),
    cutNote(MOST_TABLE_ROWS, rows.length, "row"),
    cutNote(MOST_TABLE_COLUMNS, header.length, "column"),
  );
}

/** The panels that do not run over the rows; the others are tracks of the timeline. */
export function panelSections(panels: readonly Panel[]): Content {
  const charts = panels.filter(
    (panel): panel is ChartPanel => panel.kind === "chart" && panel.x.length > 0,
  );
  return [
    panels.map((panel) => panel.kind === "graph" && graphSection(panel)),
    panels.map((panel) => panel.kind === "matrix" && matrixSection(panel)),
    panels.map((panel) => panel.kind === "table" && tableSection(panel)),
    charts.length > 0 &&
      element(
        "div",
        { class: "charts" },
        charts.map((panel) => section(panel.title, drawChart(panel))),
      ),
  ];
}

/** The panels in the order given, but for charts, which stand side by side at the end. */
export function panelsInOrder(panels: readonly Panel[]): Content {
  const isChart = ({ kind }: Panel): boolean => kind === "chart";
  return [
    panels.map((panel) => !isChart(panel) && panelSections([panel])),
    panelSections(panels.filter(isChart)),
  ];
}
