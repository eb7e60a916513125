import { invalidOption, option } from "@breakline/core";
import { defineSearch } from "../frame/define-search.js";
import type { Problem } from "../problem.js";
import { relocate } from "./best-split.js";
import { refineOption } from "./binary-segmentation.js";
import { takeBestPrefix, withOverallGains } from "./select.js";

const USUAL_WIDTH = 100;
const ROWS_BETWEEN_REPORTS = 4096;

/** The gain of a change at each row, within `reach` rows of it; NaN where no change can lie. */
function windowGains({ rows, minSize, cost, progress }: Problem, reach: number): Float64Array {
  const gains = new Float64Array(rows).fill(NaN);
  for (let row = minSize; row <= rows - minSize; row++) {
    if ((row - minSize) % ROWS_BETWEEN_REPORTS === 0) progress(row / rows);
    const start = Math.max(0, row - reach);
    const end = Math.min(rows, row + reach);
    gains[row] = cost.evaluate(start, end) - cost.evaluate(start, row) - cost.evaluate(row, end);
  }
  return gains;
}

/** The rows with the largest gain within less than `reach` rows, the largest first. */
function peaks(gains: Float64Array, reach: number): { index: number; gain: number }[] {
  const found: { index: number; gain: number }[] = [];
  gains.forEach((gain, index) => {
    if (Number.isNaN(gain)) return;
    for (let distance = 1; distance < reach; distance++) {
      if (gains[index - distance] >= gain || gains[index + distance] > gain) return;
    }
    found.push({ index, gain });
  });
  return found.sort((a, b) => b.gain - a.gain);
}

/**
 * Compares the two halves of a sliding window, and takes the peaks.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * slidingWindow(series).changePoints; // => [ 60 ]
 */
export const slidingWindow = defineSearch({
  id: "window",
  summary: "Peaks in the contrast between the halves of a sliding window",
  citation:
    'Truong, Oudre and Vayatis, "Selective review of offline change point detection methods"',
  options: {
    window: option.integer({
      aliases: ["width"],
      recordedAs: "width",
      description: `The rows in the window; changes lie at least half of it apart. By default ${USUAL_WIDTH}, or a fifth of the rows if less.`,
      min: 2,
    }),
    refine: refineOption,
  },
  search(problem, goal, options) {
    const least = 2 * problem.minSize;
    const width =
      options.window ?? Math.max(least, Math.min(USUAL_WIDTH, Math.floor(problem.rows / 5)));
    if (width < least) throw invalidOption("window", width, `at least ${least}, twice \`minSize\``);
    const reach = Math.floor(width / 2);
    const gains = windowGains(problem, reach);
    const candidates = withOverallGains(problem, peaks(gains, reach), goal);
    const { changePoints, capped } = takeBestPrefix(candidates, goal);
    const lines = [{ name: "gain", values: gains }];
    return {
      changePoints: options.refine ? relocate(problem, changePoints) : changePoints,
      capped,
      chosen: { window: width },
      panels: [{ kind: "curve", title: "Contrast within the window", label: "gain", lines }],
    };
  },
});
