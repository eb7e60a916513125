import type { ChartPanel } from "@breakline/core";
import { drawLegend } from "../draw/legend.js";
import { pathData } from "../draw/path.js";
import { LETTER_WIDTH } from "../draw/theme.js";
import { placeLabels } from "../draw/time-axis.js";
import { svgElement } from "../draw/timeline.js";
import { drawGrid, linear, numberTicks, padded, type Scale } from "../draw/value-axis.js";
import { element, type Content, type Markup } from "../markup.js";
import { extent, thin, type Points } from "../model/thin.js";
import { formatNumber } from "../text/numbers.js";

const [WIDTH, HEIGHT] = [440, 250];
const MOST_LINES = 8;
const MOST_POINTS = 800;
const MOST_DOTS = 60;

function drawSeries(
  panel: ChartPanel,
  series: readonly Points[],
  x: Scale,
  y: Scale,
  slot: number,
): Content {
  return series.map((points, line) => {
    const each = (draw: (at: number, value: number, tip: string) => Markup): Content =>
      points.ys.map((value, i) => {
        if (value === null) return false;
        const at = points.xs[i];
        return draw(
          at,
          value,
          `${panel.xLabel}: ${formatNumber(at)}\n${panel.lines[line].name}: ${formatNumber(value)}`,
        );
      });
    if (panel.mark === "bar") {
      const width = (0.8 * slot) / series.length;
      return each((at, value, tip) => {
        const [top, height] = [Math.min(y(0), y(value)), Math.abs(y(0) - y(value))];
        return element("rect", {
          class: `fill${line}`,
          x: x(at) - 0.4 * slot + line * width,
          y: top,
          width: Math.max(0.5, width),
          height,
          "data-tip": tip,
        });
      });
    }
    return [
      element("path", {
        class: `line curve${line}`,
        d: pathData(points, x, y, panel.mark === "step"),
      }),
      points.xs.length <= MOST_DOTS &&
        each((at, value, tip) =>
          element("circle", {
            class: `fill${line} target`,
            cx: x(at),
            cy: y(value),
            r: 2.6,
            "data-tip": tip,
          }),
        ),
    ];
  });
}

function smallestGap(xs: ChartPanel["x"]): number {
  const sorted = Float64Array.from(xs, (value) => value ?? NaN).sort();
  const gaps = sorted.map((value, i) => value - sorted[i - 1]).filter((gap) => gap > 0);
  return extent([gaps])?.[0] ?? 1;
}

export function drawChart(panel: ChartPanel): Markup {
  const { mark, chosen, xLabel, yLabel } = panel;
  const lines = panel.lines.slice(0, MOST_LINES);
  const series = lines.map(({ values }) =>
    thin(values, panel.x, MOST_POINTS / (mark === "bar" ? 2 * lines.length : 1)),
  );
  const gap = mark === "bar" ? smallestGap(panel.x) : 0;
  const [first, last] = extent([panel.x]) ?? [0, 1];
  const xRange = gap ? ([first - 0.6 * gap, last + 0.6 * gap] as const) : padded([first, last]);
  const values = extent([...series.map((points) => points.ys), gap ? [0] : []]) ?? [0, 1];
  const yRange = padded(values);
  if (gap && values[0] === 0) yRange[0] = 0;

  const yTicks = numberTicks(yRange[0], yRange[1], 4);
  const left = Math.max(3, ...yTicks.map(([, label]) => label.length)) * LETTER_WIDTH + 10;
  const box = { left, right: WIDTH - 10, top: 36, bottom: HEIGHT - 38 };
  const [x, y] = [linear(xRange, box.left, box.right), linear(yRange, box.bottom, box.top)];
  const isWhole = Array.from(panel.x).every((value) => Number.isInteger(value ?? 0));
  const xTicks = numberTicks(xRange[0], xRange[1], 7).filter(
    ([value]) => !isWhole || Number.isInteger(value),
  );
  const isChosenShown = chosen !== undefined && chosen >= xRange[0] && chosen <= xRange[1];
  const onRight = isChosenShown && x(chosen) < 0.7 * WIDTH;

  return svgElement(WIDTH, HEIGHT, panel.title, [
    element("text", { x: 0, y: 12 }, yLabel),
    lines.length > 1 &&
      drawLegend(
        lines.map(({ name }, i) => [name, `fill${i}`]),
        box.right,
        12,
        box.right - yLabel.length * LETTER_WIDTH,
      ),
    drawGrid(yTicks, y, box),
    element("line", { class: "axis", x1: box.left, x2: box.right, y1: box.bottom, y2: box.bottom }),
    placeLabels(
      xTicks.map(([value, text]) => ({ x: x(value), text })),
      WIDTH,
    ).map((label) =>
      element("text", { x: label.x, y: box.bottom + 16, "text-anchor": "middle" }, label.text),
    ),
    element(
      "text",
      { x: (box.left + box.right) / 2, y: HEIGHT - 4, "text-anchor": "middle" },
      xLabel,
    ),
    drawSeries(panel, series, x, y, x(first + gap) - x(first)),
    isChosenShown && [
      element("line", {
        class: "change tentative",
        x1: x(chosen),
        x2: x(chosen),
        y1: box.top,
        y2: box.bottom,
      }),
      element(
        "text",
        {
          class: "change-label halo",
          x: x(chosen) + (onRight ? -2 : 2),
          y: box.top - 4,
          "text-anchor": onRight ? "start" : "end",
        },
        `chosen: ${formatNumber(chosen, 3)}`,
      ),
    ],
  ]);
}
