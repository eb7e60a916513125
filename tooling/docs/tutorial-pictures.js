import path from "node:path";
import { detect } from "../../packages/breakline/dist/index.js";
import { readSeries } from "../../packages/io/dist/index.js";
import { svgPlot } from "../../packages/report/dist/index.js";
import { root } from "../scripts/workspace.js";

const STEPS = { default: {}, mean: { cost: "mean" }, cpop: { method: "cpop" } };

/** The plots of docs/tutorial.md, as pairs of a file name and its SVG. */
export async function tutorialPictures() {
  const series = await readSeries(path.join(root, "examples/global-temperature.csv"));
  return Object.entries(STEPS).map(([step, options]) => [
    `${step}.svg`,
    svgPlot(series, detect(series, options), { width: 760 }),
  ]);
}
