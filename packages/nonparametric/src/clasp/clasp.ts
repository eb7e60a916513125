import { CONTRACT_VERSION, defineDetector, type Details, type Task } from "@breakline/core";
import { pairSubsequences } from "./neighbours.js";
import { claspOptions, type ClaspOptions } from "./options.js";
import { segmentWaveform } from "./segment.js";

export interface ClaspDetails extends Details {
  /** Each change's rank-sum statistic, to set beside `threshold`. */
  readonly statistics: readonly number[];
}

/** The tasks that `segmentWaveform` gives to its context. */
export const claspTasks: readonly Task[] = [pairSubsequences];

/**
 * Splits where the nearest neighbours of each short shape lie on its own side.
 *
 * @example
 * const wave = Array.from({ length: 1200 }, (_, row) => Math.sin(row / (row < 700 ? 3 : 5)));
 * clasp(wave).changePoints.length; // => 1
 */
export const clasp = defineDetector<typeof claspOptions, ClaspDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "clasp",
  summary: "A change in the shape that a signal repeats: heartbeats, gait, vibration",
  citation: 'Ermshaus, Schäfer and Leser, "ClaSP: parameter-free time series segmentation"',
  input: {
    minRows: 16,
    heavyTails: true,
    maxRows: 5_000_000,
    maxColumns: 100,
    instead: "Average neighbouring rows, or use the method optimal with the cost ar.",
  },
  options: claspOptions,
  tasks: claspTasks,
  run(series, options, context) {
    const own = Object.keys(claspOptions).map((name) => [
      name,
      options[name as keyof ClaspOptions],
    ]);
    const columns = series.columns.map(({ values }) => values);
    const found = segmentWaveform(columns, Object.fromEntries(own) as ClaspOptions, context);
    const { changes, statistics, panels, ...chosen } = found;
    const explanation = `Compared shapes of ${chosen.window} rows, whatever their level and size. A change's score is how well they tell its two sides apart, from 0.5 by chance to 1.`;
    // A segment's mean would be listed as what moved, though it played no part.
    const parameters = Array.from({ length: changes.length + 1 }, () => ({}));
    return { changes, parameters, chosen, details: { explanation, statistics, panels } };
  },
});
