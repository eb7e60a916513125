import type { MatrixPanel, PanelValues } from "@breakline/core";
import { LETTER_WIDTH } from "../draw/theme.js";
import { svgElement } from "../draw/timeline.js";
import { element, shortenName, type Content, type Markup } from "../markup.js";
import { heatImage } from "../model/image.js";
import { extent } from "../model/thin.js";
import { formatNumber } from "../text/numbers.js";

const WIDTH = 320;
const LARGEST_CELL = 44;
/** Beyond this many cells in all frames, they are images with no tooltips. */
const MOST_DRAWN_CELLS = 1600;
const MOST_PIXELS = 150_000;

/** The size at which colour is full, the same for all frames. */
export function matrixReach({ frames }: MatrixPanel): number {
  const [low, high] = extent(frames.flatMap(({ values }) => values)) ?? [0, 0];
  return Math.max(-low, high) || 1;
}

/** Shrinks a matrix by keeping the largest entry of each block, so that a sparse one stays visible. */
function imageOf(
  values: readonly PanelValues[],
  columns: number,
  reach: number,
  side: number,
): string {
  const [width, height] = [Math.min(columns, side), Math.min(values.length, side)];
  const cells = new Float64Array(width * height);
  values.forEach((row, i) => {
    for (let j = 0; j < columns; j++) {
      const at =
        Math.floor((i * height) / values.length) * width + Math.floor((j * width) / columns);
      const value = (row[j] ?? 0) / reach;
      if (Math.abs(value) > Math.abs(cells[at])) cells[at] = value;
    }
  });
  return heatImage(cells, width);
}

export function drawMatrix(
  panel: MatrixPanel,
  frame: MatrixPanel["frames"][number],
  reach: number,
): Markup {
  const { rowLabels, columnLabels, frames } = panel;
  const [rowTexts, columnTexts] = [rowLabels, columnLabels].map((labels) =>
    labels.map((label) => shortenName(label, 13)),
  );
  const room = (texts: string[]): number =>
    texts.reduce((most, { length }) => Math.max(most, length), 0) * LETTER_WIDTH + 8;
  const left = room(rowTexts);
  const cellWidth = Math.min(1.5 * LARGEST_CELL, (WIDTH - left) / columnLabels.length);
  const cellHeight = Math.min(
    LARGEST_CELL,
    Math.max(cellWidth, 14),
    (WIDTH - left) / rowLabels.length,
  );
  const isUpright = room(columnTexts) - 4 > cellWidth;
  const top = isUpright ? room(columnTexts) : 18;
  const area = {
    x: left,
    y: top,
    width: cellWidth * columnLabels.length,
    height: cellHeight * rowLabels.length,
  };

  function drawCell(value: number | null, i: number, j: number): Content {
    if (value === null || !Number.isFinite(value)) return false;
    const [x, y] = [left + j * cellWidth, top + i * cellHeight];
    const text = formatNumber(value, 2);
    return [
      element("rect", {
        class: value < 0 ? "low" : "high",
        x: x + 0.5,
        y: y + 0.5,
        width: cellWidth - 1,
        height: cellHeight - 1,
        "fill-opacity": (0.85 * Math.abs(value / reach)).toFixed(2),
        "data-tip": `${rowTexts[i]}, ${columnTexts[j]}: ${formatNumber(value)}`,
      }),
      value !== 0 &&
        cellHeight >= 14 &&
        cellWidth >= 5.5 * LETTER_WIDTH &&
        text.length * LETTER_WIDTH < cellWidth &&
        element(
          "text",
          {
            class: "cell",
            x: x + cellWidth / 2,
            y: y + cellHeight / 2 + 4,
            "text-anchor": "middle",
          },
          text,
        ),
    ];
  }
  const isSmall =
    frames.length * rowLabels.length * columnLabels.length <= MOST_DRAWN_CELLS &&
    Math.min(cellWidth, cellHeight) > 3;
  const side = Math.floor(Math.sqrt(MOST_PIXELS / frames.length));
  return svgElement(WIDTH, Math.ceil(top + area.height + 2), `${panel.title}: ${frame.name}`, [
    element("rect", { class: "shade", ...area }),
    isSmall
      ? frame.values.map((row, i) => Array.from(row, (value, j) => drawCell(value, i, j)))
      : element("image", {
          href: imageOf(frame.values, columnLabels.length, reach, side),
          ...area,
          preserveAspectRatio: "none",
          "image-rendering": "optimizeSpeed",
        }),
    rowTexts.map(
      (text, i) =>
        i % Math.ceil(12 / cellHeight) === 0 &&
        element(
          "text",
          { x: left - 5, y: top + (i + 0.5) * cellHeight + 4, "text-anchor": "end" },
          text,
        ),
    ),
    columnTexts.map((text, j) => {
      const x = left + (j + 0.5) * cellWidth;
      const place = isUpright
        ? { transform: `translate(${(x + 4).toFixed(1)} ${top - 5}) rotate(-90)` }
        : { x, y: top - 6, "text-anchor": "middle" };
      return j % Math.ceil(12 / cellWidth) === 0 && element("text", place, text);
    }),
  ]);
}
