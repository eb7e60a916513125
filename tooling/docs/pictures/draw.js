// Lays out a method's picture with the report's own drawing code, which has no public entry.
import { drawingCss, FONT, LIGHT } from "../../../packages/report/dist/draw/theme.js";
import { drawTimeline } from "../../../packages/report/dist/draw/timeline.js";
import { code, element, render, rendered } from "../../../packages/report/dist/markup.js";
import { annotate } from "../../../packages/report/dist/model/annotate.js";
import { canvasOf, pictureSource } from "../../../packages/report/dist/model/source.js";
import { columnTracks } from "../../../packages/report/dist/model/tracks.js";

const [WIDTH, MARGIN, CAPTION_HEIGHT, FIGURE_HEIGHT] = [760, 16, 26, 230];
/** Tooltips need the report's script, and the numbers in a matrix are too small to read here. */
const UNSEEN =
  / data-tip="[^"]*"|<text class="cell".*?<\/text>|<rect [^>]*opacity="0.00".*?<\/rect>/g;
const INNER_WIDTH = WIDTH - 2 * MARGIN;

/** The named columns with the changes and the fit, over the panels whose titles match `tracks`. */
export function timeline(data, detection, { columns, tracks }) {
  const source = pictureSource(canvasOf(data, detection), detection);
  const plot = { axis: source.axis, columns: source.shown.columns };
  const panels = (detection.details.panels ?? []).filter(
    ({ overlay, title }) => overlay || tracks?.test(title),
  );
  const annotations = annotate(source, { panels });
  const names = plot.columns.map(({ name }) => name);
  const places = (columns ?? names).map((name) => names.indexOf(name));
  const lanes = [...columnTracks(plot, annotations, places), ...annotations.diagnostics];
  const diagnostics = lanes.map((lane) => ({ ...lane, height: lanes.length > 1 ? 76 : 130 }));
  return drawTimeline(
    plot,
    { ...annotations, charted: [], heatColumns: [], diagnostics },
    INNER_WIDTH,
  );
}

/** Pairs of a caption and an SVG element, side by side. */
export function figureRow(figures) {
  const slot = INNER_WIDTH / figures.length;
  const content = figures.map(([caption, figure], i) => [
    element(
      "text",
      { class: "title", x: (i + 0.5) * slot, y: 16, "text-anchor": "middle" },
      caption,
    ),
    element(
      "svg",
      { x: i * slot + 4, y: CAPTION_HEIGHT, width: slot - 8, height: FIGURE_HEIGHT },
      rendered(render(figure).replace(UNSEEN, "")),
    ),
  ]);
  return { content, height: CAPTION_HEIGHT + FIGURE_HEIGHT };
}

/** Stacks drawings, each with its `content` and `height`, into an SVG file. */
export function svgFile(title, subtitle, drawings) {
  let top = MARGIN + 40;
  const groups = drawings.map(({ content, height }) => {
    const group = element("g", { transform: `translate(${MARGIN} ${top})` }, content);
    top += Math.ceil(height) + 4;
    return group;
  });
  const size = { width: WIDTH, height: top + MARGIN / 2 };
  const svg = element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      ...size,
      viewBox: `0 0 ${size.width} ${size.height}`,
      "font-family": FONT,
    },
    code("style", `${drawingCss(LIGHT)}.heading{font-size:15px}`),
    element("rect", { class: "page", ...size }),
    element("text", { class: "heading", x: MARGIN, y: MARGIN + 12 }, title),
    element("text", { class: "subheading", x: MARGIN, y: MARGIN + 30 }, subtitle),
    groups,
  );
  return `${render(svg)}\n`;
}
