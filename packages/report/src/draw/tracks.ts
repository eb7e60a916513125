import { element, type Content, type Markup } from "../markup.js";
import { inView } from "../model/axis.js";
import { heatCells } from "../model/heat.js";
import { heatImage } from "../model/image.js";
import { thin } from "../model/thin.js";
import type { HeatTrack, LineTrack, Track } from "../model/tracks.js";
import { linePath, scalesOf, shapesOf, type Shape, type Stage } from "./shapes.js";
import { DOT_SPACING } from "./theme.js";

function drawShape({ path, colour, width, opacity = 1, isDashed }: Shape): Markup {
  return element("path", {
    class: `${width ? "stroke" : "fill"}-${colour}`,
    d: path,
    "stroke-width": width,
    "stroke-dasharray": isDashed ? "4 3" : undefined,
    opacity: opacity < 1 ? String(opacity) : undefined,
  });
}

function drawLines({ lines, column, levels }: LineTrack, stage: Stage): Content {
  if (column === undefined)
    return lines.map((line, i) =>
      element("path", { class: `line curve${i}`, d: linePath(line, stage) }),
    );
  const [line] = lines;
  const [x, y] = scalesOf(stage);
  const [start, end] = inView(line.xs, stage.view);
  const width = stage.box.right - stage.box.left;
  const spacing = width / (end - start);
  const dots =
    spacing >= DOT_SPACING || levels ? thin(line.ys, line.xs, 2 * width, start, end) : undefined;
  return [
    !levels &&
      element("path", {
        class: `line data${spacing < 1 ? " dense" : ""}`,
        d: linePath(line, stage),
      }),
    dots?.ys.map(
      (value, i) =>
        value !== null &&
        element("circle", { class: "dot", cx: x(dots.xs[i]), cy: y(value), r: 2 }),
    ),
  ];
}

function drawHeat(track: HeatTrack, { axis, view, box }: Stage): Markup {
  const width = Math.round(box.right - box.left);
  return element("image", {
    href: heatImage(heatCells(track, axis)(view, width), width),
    x: box.left,
    y: box.top,
    width,
    height: box.bottom - box.top,
    preserveAspectRatio: "none",
    "image-rendering": "optimizeSpeed",
  });
}

/** What lies inside a track's box, as SVG. */
export function drawTrack(track: Track, stage: Stage): Content {
  const { under, over } = shapesOf(track, stage);
  return [
    under.map(drawShape),
    track.kind === "lines" && drawLines(track, stage),
    track.kind === "heat" && drawHeat(track, stage),
    over.map(drawShape),
  ];
}
