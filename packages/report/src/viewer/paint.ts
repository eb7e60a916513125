import { HEAT_HIGH, HEAT_LOW, type Palette } from "../draw/theme.js";
import type { Shape } from "../draw/shapes.js";
import type { Box } from "../draw/value-axis.js";

export function paintShapes(
  context: CanvasRenderingContext2D,
  shapes: readonly Shape[],
  palette: Palette,
): void {
  context.lineJoin = "round";
  for (const { path, colour, width, opacity = 1, isDashed } of shapes) {
    context.globalAlpha = opacity;
    context.strokeStyle = context.fillStyle = palette[colour];
    context.lineWidth = width ?? 1;
    context.setLineDash(isDashed ? [4, 3] : []);
    if (width) context.stroke(new Path2D(path));
    else context.fill(new Path2D(path));
  }
}

/** `cells` run from -1 to 1, lane by lane. */
export function paintHeat(
  context: CanvasRenderingContext2D,
  cells: Float64Array,
  bins: number,
  box: Box,
): void {
  const [low, high] = [HEAT_LOW, HEAT_HIGH].map((colour) =>
    [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)),
  );
  const image = new ImageData(bins, cells.length / bins);
  cells.forEach((value, cell) => {
    image.data.set(value < 0 ? low : high, 4 * cell);
    image.data[4 * cell + 3] = 255 * Math.abs(value);
  });
  const canvas = Object.assign(document.createElement("canvas"), {
    width: bins,
    height: image.height,
  });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(canvas, box.left, box.top, box.right - box.left, box.bottom - box.top);
}
