import { option, type Detection, type OptionsInput, type SeriesInput } from "@breakline/core";
import { resolveOptions } from "@breakline/core/internal";
import { DARK, drawingCss, FONT, LIGHT } from "./draw/theme.js";
import { drawTimeline } from "./draw/timeline.js";
import { code, element, render, shorten } from "./markup.js";
import { annotate } from "./model/annotate.js";
import { canvasOf, pictureSource } from "./model/source.js";
import { headline } from "./text/changes.js";

const MARGIN = 24;
const HEADER_HEIGHT = 50;

const plotOptions = {
  title: option.text({ description: "By default, the count of changes and what they are in." }),
  width: option.integer({ description: "In pixels.", default: 960, min: 320, max: 4000 }),
  theme: option.choice({
    description: "The colours.",
    choices: ["light", "dark"],
    default: "light",
  }),
};

export type PlotOptions = OptionsInput<typeof plotOptions>;

/**
 * The series with its changes, fit and curves, as an SVG file. `data` is what the detection was
 * made from.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * svgPlot(data, found).includes("<svg"); // => true
 */
export function svgPlot(data: SeriesInput, detection: Detection, options?: PlotOptions): string {
  const { title: given, width, theme } = resolveOptions("The plot", plotOptions, options);
  const source = pictureSource(canvasOf(data, detection), detection);
  const { axis, shown, zone } = source;
  const { title: usual, extent } = headline(detection, shown);
  const title = shorten(given ?? usual, Math.floor(width / 11));
  const marked =
    source.changes.length < detection.changes.length
      ? `; the strongest ${source.changes.length} changes are marked`
      : "";
  const drawing = drawTimeline(
    { axis, columns: shown.columns },
    annotate(source, detection.details),
    width - 2 * MARGIN,
  );
  const height = Math.ceil(drawing.height) + HEADER_HEIGHT + 2 * MARGIN - 8;
  const svg = element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "font-family": FONT,
    },
    element("title", {}, title),
    code("style", drawingCss(theme === "dark" ? DARK : LIGHT)),
    element("rect", { class: "page", width, height }),
    element("text", { class: "heading", x: MARGIN, y: MARGIN + 14 }, title),
    element(
      "text",
      { class: "subheading", x: MARGIN, y: MARGIN + 33 },
      extent + (zone ? ` ${zone}` : "") + marked,
    ),
    element("g", { transform: `translate(${MARGIN} ${MARGIN + HEADER_HEIGHT})` }, drawing.content),
  );
  return `${render(svg)}\n`;
}
