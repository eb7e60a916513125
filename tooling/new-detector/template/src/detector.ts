import { CONTRACT_VERSION, defineDetector, option } from "@breakline/core";
import { splitGains } from "./split-gains.js";

/**
 * Finds one step in the level of any columns. Its change point is the first row of the new level.
 *
 * @example
 * myDetector([0, 0, 0, 0, 0, 6, 6, 6, 6, 6]).changePoints; // => [ 5 ]
 */
export const myDetector = defineDetector({
  contractVersion: CONTRACT_VERSION,
  id: "my-detector",
  summary: "One step in the level of any columns",
  citation: "None",
  // Missing values, constant columns and shorter series are dealt with before `run` is called.
  input: { minRows: 4 },
  // Each option becomes a type, a flag, a line of help and a check.
  options: {
    strictness: option.number({
      description: "A step must save this times (columns + 2) ln(rows).",
      default: 1,
      above: 0,
    }),
  },
  run({ rows, columns }, { strictness }, context) {
    const scores = new Float64Array(rows);
    columns.forEach(({ values }, j) => {
      // This is also where an aborted run stops.
      context.progress((j + 0.5) / columns.length);
      splitGains(values).forEach((gain, row) => (scores[row] += gain));
    });
    const index = scores.reduce((best, score, row) => (score > scores[best] ? row : best), 0);
    const threshold = strictness * (columns.length + 2) * Math.log(rows);
    const lines = [{ name: "score", values: scores }];
    return {
      changes: scores[index] > threshold ? [{ index, score: scores[index] }] : [],
      // The report draws each panel.
      details: {
        panels: [{ kind: "curve", title: "Evidence for a step", label: "score", lines, threshold }],
      },
    };
  },
});
