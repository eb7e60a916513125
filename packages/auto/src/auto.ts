import {
  CONTRACT_VERSION,
  defineDetector,
  hasRoomToSplit,
  requireWithin,
  rowPositions,
} from "@breakline/core";
import type { Context, Findings, ResolvedOptions, Series } from "@breakline/core";
import type { ColumnSettings } from "./column/adjust.js";
import { fitColumn, type ColumnFit } from "./column/fit-column.js";
import { observeColumns, type Observed } from "./column/observed.js";
import { gather, type Source } from "./combine/gather.js";
import { locate } from "./combine/locate.js";
import { nameMoves, type Event } from "./combine/moves.js";
import { pooledTrack } from "./combine/pooled-track.js";
import { alignRemainders } from "./combine/remainders.js";
import { autoOptions, defaultMinSize, resolveSensitivity } from "./options.js";
import { describeEvents } from "./report/describe.js";
import { detailsOf, type AutoDetails } from "./report/details.js";
import { warningsFor } from "./report/warnings.js";
import { rulesFor, type Rules } from "./signal/rules.js";

/** Each value takes up to about 150 bytes. */
const SIZE_LIMIT = {
  subject: "auto",
  unit: "values",
  limit: 20_000_000,
  instead: "Choose fewer `columns`, or use the method optimal.",
};
/** About how many steps a column takes. It only paces the progress. */
const STEPS_A_COLUMN = 20;

function fitColumns(
  columns: readonly Observed[],
  settings: Omit<ColumnSettings, "tick">,
  context: Context,
): ColumnFit[] {
  return columns.map((column, j) => {
    let steps = 0;
    const tick = (): void =>
      context.progress((j + 1 - Math.exp(-++steps / STEPS_A_COLUMN)) / columns.length);
    return fitColumn(column, { ...settings, tick });
  });
}

/** Joins the changes that the columns have on their own with those that only all together show. */
function combineColumns(fits: readonly ColumnFit[], rows: number, rules: Rules): Event[] {
  const sources = fits.flatMap(({ levelTrack, spreadTrack }, column) =>
    [levelTrack, spreadTrack].flatMap((track): Source[] => (track ? [{ track, column }] : [])),
  );
  const remainders = fits.length > 1 ? alignRemainders(fits, rows) : [];
  if (fits.length > 1) sources.push({ track: pooledTrack(remainders, rules) });
  // Each column's level and spread were searched, and so was the pool where there is one.
  const searches = 2 * fits.length + (fits.length > 1 ? 1 : 0);
  const clusters = gather(sources, rows, searches, rules);
  return nameMoves(locate(clusters, remainders, rows, rules.minSize), remainders);
}

function run(
  series: Series,
  options: ResolvedOptions<typeof autoOptions>,
  context: Context,
): Findings<AutoDetails> {
  const { rows, columns } = series;
  requireWithin(rows * columns.length, SIZE_LIMIT);
  const { period, minChange, minRelativeChange, minSize = defaultMinSize(rows) } = options;
  const sensitivity = resolveSensitivity(options.sensitivity);
  const rules = rulesFor(rows, columns.length, sensitivity, minSize);
  hasRoomToSplit(rows, minSize, context);

  const time = rowPositions(series);
  const observed = observeColumns(series, time.values);
  const fits = fitColumns(observed, { rules, period }, context.within(0, 0.95));
  const events = combineColumns(fits, rows, rules);
  const report = describeEvents(fits, events, rows, { minChange, minRelativeChange, sensitivity });
  for (const { code, message } of warningsFor(series, fits, period)) context.warn(code, message);

  const isAutomatic = minChange === "auto" && minRelativeChange === 0;
  return {
    changes: report.changes,
    parameters: report.parameters,
    chosen: { minSize, penalty: rules.changePrice },
    details: detailsOf(series, fits, report, time.unit, isAutomatic),
  };
}

/** Finds changes in level, trend, spread or rate. It chooses the model and the penalty itself. */
export const auto = defineDetector({
  contractVersion: CONTRACT_VERSION,
  id: "auto",
  summary: "Changes in level, trend, spread or rate, with no settings and few false alarms",
  citation:
    'Original to Breakline; related to Romano, Rigaill, Runge and Fearnhead, "Detecting abrupt changes in the presence of local fluctuations and autocorrelated noise"',
  input: { heavyTails: true, missingValues: true },
  options: autoOptions,
  run,
});
