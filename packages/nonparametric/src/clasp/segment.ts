import { invalidOption } from "@breakline/core";
import type { Change, Context, OptionsInput, Panel } from "@breakline/core";
import { checkChangeCount, createContext, hasRoomToSplit } from "@breakline/core/internal";
import { resolveOptions, warnOfMaxChanges } from "@breakline/core/internal";
import { median } from "@breakline/core-stats";
import { claspOptions, type ClaspOptions } from "./options.js";
import { profilePanel, shapesPanel } from "./panels.js";
import { findSplits } from "./search.js";
import { toSignal } from "./signal.js";
import { summaryWindow } from "./window-size.js";

const WINDOWS_A_SEGMENT = 5;
const MOST_ROWS_UNBANDED = 100_000;
const LEAST_BAND = 20_000;
const SEGMENTS_A_BAND = 40;

/** What `clasp` finds, in the rows that it was given. */
export interface WaveformSegmentation {
  /** `score` is the ROC AUC, from 0.5 by chance to 1. `tentative` marks one that failed the test. */
  readonly changes: readonly Change[];
  /** Each change's rank-sum statistic. */
  readonly statistics: readonly number[];
  readonly window: number;
  readonly minSize: number;
  readonly band: number;
  /** The score profile, and a sample of each segment. */
  readonly panels: readonly Panel[];
}

function chooseSizes(
  signals: readonly Float64Array[],
  options: ClaspOptions,
): Pick<WaveformSegmentation, "window" | "minSize" | "band"> {
  const rows = signals[0].length;
  // A count that was asked for must fit, with room for its splits to move.
  const room = options.changes
    ? Math.max(8, Math.floor(rows / (2 * (options.changes + 1))))
    : Infinity;
  const widest = Math.floor((options.minSize ?? room) / 2);
  const window = options.window ?? Math.min(widest, Math.round(median(signals.map(summaryWindow))));
  const minSize =
    options.minSize ?? Math.max(2 * window, Math.min(room, WINDOWS_A_SEGMENT * window));
  if (minSize < 2 * window) {
    throw invalidOption("minSize", minSize, `at least ${2 * window}, which is twice \`window\``);
  }
  const usualBand =
    rows > MOST_ROWS_UNBANDED ? Math.max(LEAST_BAND, SEGMENTS_A_BAND * minSize) : rows;
  if (options.band !== undefined && options.band < 4 * minSize) {
    throw invalidOption(
      "band",
      options.band,
      `at least ${4 * minSize}, which is four times \`minSize\``,
    );
  }
  return { window, minSize, band: Math.min(rows, options.band ?? usualBand) };
}

/**
 * The method `clasp` on one column or several of finite values, without the runner's checks. A detector
 * that passes its own context must list `claspTasks` among its tasks.
 */
export function segmentWaveform(
  values: Float64Array | readonly Float64Array[],
  given: OptionsInput<typeof claspOptions> = {},
  context: Context = createContext(),
): WaveformSegmentation {
  const options = resolveOptions("clasp", claspOptions, given);
  const raw = values instanceof Float64Array ? [values] : values;
  const rows = raw[0].length;
  const columns = raw.map(toSignal);
  const sizes = chooseSizes(columns, options);
  checkChangeCount(options, rows, sizes.minSize);
  if (!hasRoomToSplit(rows, sizes.minSize, context)) {
    return { changes: [], statistics: [], ...sizes, panels: [] };
  }
  const { changes: count, maxChanges } = options;
  const { splits, examined, capped } = findSplits(
    {
      columns,
      ...sizes,
      threshold: options.preset === "paper" ? undefined : options.threshold,
      mostChanges: count ?? maxChanges ?? Infinity,
      isCountFixed: count !== undefined,
    },
    context,
  );
  if (capped) warnOfMaxChanges(maxChanges, context);
  if (splits.length < (count ?? 0)) {
    const message = `Only ${splits.length} of the ${count} changes were placed: no segment had room for another. Lower \`minSize\`.`;
    context.warn("too-few-changes", message);
  }
  const changePoints = splits.map(({ index }) => index);
  return {
    changes: splits.map(({ index, score, passes }) => ({
      index,
      score,
      tentative: !passes || undefined,
    })),
    statistics: splits.map(({ statistic }) => statistic),
    ...sizes,
    panels: [
      profilePanel([...examined, ...splits], rows),
      shapesPanel(raw[0], changePoints, sizes),
    ],
  };
}
