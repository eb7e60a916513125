import { createRandom } from "../../../packages/core-stats/dist/index.js";
import * as analyses from "./analyses.js";
import * as distributions from "./distributions.js";
import { svgFile } from "./draw.js";
import * as dynamics from "./dynamics.js";
import * as levels from "./levels.js";
import * as regressions from "./regressions.js";

const scenes = Object.assign(
  {},
  ...[levels, distributions, regressions, dynamics, analyses].map((group) => group.scenes),
);

/** The pages under docs/methods that have a picture, by their names. */
export const picturedPages = Object.keys(scenes);

/** Runs the page's method, and returns the picture as SVG. */
export function drawPicture(page) {
  if (!(page in scenes)) throw new Error("It has no scene under tooling/docs/pictures.");
  const { title, subtitle, drawings } = scenes[page](createRandom(1));
  return svgFile(title, subtitle, drawings);
}
