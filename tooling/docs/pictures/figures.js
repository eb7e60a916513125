// Each figure is a pair of a caption and an SVG element.
import { drawLegend } from "../../../packages/report/dist/draw/legend.js";
import { svgElement } from "../../../packages/report/dist/draw/timeline.js";
import {
  drawGrid,
  linear,
  numberTicks,
  padded,
} from "../../../packages/report/dist/draw/value-axis.js";
import { drawChart } from "../../../packages/report/dist/figures/chart.js";
import { drawGraph, markEdges } from "../../../packages/report/dist/figures/graph.js";
import { drawMatrix, matrixReach } from "../../../packages/report/dist/figures/matrix.js";
import { element, pixels } from "../../../packages/report/dist/markup.js";

const [WIDTH, HEIGHT] = [320, 230];
const BOX = { left: 34, right: WIDTH - 8, top: 22, bottom: HEIGHT - 34 };

const rangeOf = (values) => padded([Math.min(...values), Math.max(...values)]);

/** One figure for each frame of the result's first panel of this kind. */
export function panelFigures({ details }, kind) {
  const panel = details.panels.find((each) => each.kind === kind);
  if (kind === "chart") return [[panel.title, drawChart(panel)]];
  return panel.frames.map((frame, i) => [
    `${kind === "graph" ? panel.title : "Lagged effects"}: ${frame.name}`,
    kind === "graph"
      ? drawGraph(panel, i, markEdges(panel, i))
      : drawMatrix(panel, frame, matrixReach(panel)),
  ]);
}

/** `lines` holds the values of each line, by its name. */
export function chart(title, { lines, mark = "line", ...axes }) {
  const named = Object.entries(lines).map(([name, values]) => ({ name, values }));
  return [title, drawChart({ title, mark, ...axes, lines: named })];
}

/** The rows of each group in a colour, on axes that hold all rows. A group has `rows`, and may have a `name`. */
export function scatter(caption, [xLabel, xs], [yLabel, ys], groups) {
  const [xRange, yRange] = [rangeOf(xs), rangeOf(ys)];
  const [x, y] = [linear(xRange, BOX.left, BOX.right), linear(yRange, BOX.bottom, BOX.top)];
  const centred = (at, baseline, text) =>
    element("text", { x: at, y: baseline, "text-anchor": "middle" }, text);
  // A round cap on a line of no length is a dot, in a third of the bytes of a circle.
  const dots = groups.map(({ rows }, i) =>
    element("path", {
      class: `curve${i}`,
      style: "stroke-width:3.5;stroke-linecap:round;stroke-opacity:.8",
      d: rows.map((row) => `M${pixels(x(xs[row]))} ${pixels(y(ys[row]))}h0`).join(""),
    }),
  );
  const legend = groups.flatMap(({ name }, i) => (name ? [[name, `fill${i}`]] : []));
  return [
    caption,
    svgElement(WIDTH, HEIGHT, caption, [
      element("text", { x: 0, y: 12 }, yLabel),
      drawLegend(legend, BOX.right, 12, WIDTH),
      drawGrid(numberTicks(...yRange, 4), y, BOX),
      numberTicks(...xRange, 5).map(([value, label]) => centred(x(value), BOX.bottom + 14, label)),
      centred((BOX.left + BOX.right) / 2, HEIGHT - 4, xLabel),
      dots,
    ]),
  ];
}

export function rowsBetween(start, end) {
  return Array.from({ length: end - start }, (_, i) => start + i);
}

/** One column against another, in each segment that was found. */
export function segmentScatters(xName, yName) {
  return ({ segments }, data) =>
    segments.map(({ start, end }) =>
      scatter(
        `Rows ${start} to ${end - 1}`,
        [xName, data[xName]],
        [yName, data[yName]],
        [{ rows: rowsBetween(start, end) }],
      ),
    );
}
