// For Node alone, which is why it has an entry of its own. A browser can draw the SVG on a canvas.
import type { Detection, SeriesInput } from "@breakline/core";
import { Resvg } from "@resvg/resvg-js";
import { svgPlot, type PlotOptions } from "./plot.js";

/** Text must show on a machine with no fonts, too. */
function bundledFont(file: string): string {
  const { pathname } = new URL(import.meta.resolve(`dejavu-fonts-ttf/ttf/${file}`));
  return decodeURIComponent(pathname).replace(/^\/(?=[A-Z]:)/i, "");
}

/**
 * The picture of `svgPlot` as a PNG file, at two pixels for each of its own.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * new TextDecoder().decode(pngPlot(data, found).subarray(1, 4)); // => PNG
 */
export function pngPlot(
  data: SeriesInput,
  detection: Detection,
  options?: PlotOptions,
): Uint8Array {
  const fontFiles = ["DejaVuSansCondensed.ttf", "DejaVuSansCondensed-Bold.ttf"].map(bundledFont);
  const family = "DejaVu Sans Condensed";
  const picture = new Resvg(svgPlot(data, detection, options), {
    fitTo: { mode: "zoom", value: 2 },
    font: { fontFiles, defaultFontFamily: family, sansSerifFamily: family },
    logLevel: "off",
  });
  return picture.render().asPng();
}
