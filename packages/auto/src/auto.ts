import { CONTRACT_VERSION, defineDetector } from "@breakline/core";
import type { Context, Findings, ResolvedOptions, Series } from "@breakline/core";
import { checkChangeCount, hasRoomToSplit, requireWithin } from "@breakline/core/internal";
import { WEIGHTING_ROLES } from "@breakline/core/internal";
import { claspTasks } from "@breakline/nonparametric/internal";
import { fitColumn, type ColumnFit } from "./column/fit-column.js";
import { observeColumns } from "./column/observed.js";
import { mostProminent } from "./combine/count.js";
import { gather } from "./combine/gather.js";
import { nameMoves, type Event } from "./combine/moves.js";
import { pooledSightings, remainderOf } from "./combine/pooled.js";
import { withShapeChanges } from "./combine/shapes.js";
import { sightingsOf } from "./combine/sightings.js";
import { pricesAt, type Rules } from "./fit/criterion.js";
import { autoOptions, defaultMinSize, resolveSensitivity, SHORT_MIN_SIZE } from "./options.js";
import { describeEvents } from "./report/describe.js";
import { detailsOf, type AutoDetails } from "./report/details.js";
import { summarise } from "./report/model.js";
import { timeSteps } from "./report/time-steps.js";
import { warningsFor } from "./report/warnings.js";

/** Each value takes up to about 300 bytes. */
const SIZE_LIMIT = {
  subject: "auto",
  unit: "values",
  limit: 20_000_000,
  instead: "Choose fewer `columns`, or use the method optimal.",
};
/** About how many steps a column takes. It only paces the progress. */
const STEPS_A_COLUMN = 4;

/** Joins the changes that the columns have on their own with those that only all together show. */
function combineColumns(
  fits: readonly ColumnFit[],
  rows: number,
  count: number | undefined,
  rules: Rules,
): Event[] {
  const remainders = fits.length > 1 ? fits.map((fit) => remainderOf(fit, rows, rules)) : [];
  const pooled = fits.length > 1 ? pooledSightings(remainders, rules) : [];
  const found = gather([...fits.flatMap(sightingsOf), ...pooled], rows, rules);
  return nameMoves(
    count === undefined ? found : mostProminent(found, count, fits, rules),
    remainders,
  );
}

function run(
  series: Series,
  options: ResolvedOptions<typeof autoOptions>,
  context: Context,
): Findings<AutoDetails> {
  const { rows, columns } = series;
  requireWithin(rows * columns.length, SIZE_LIMIT);
  const { period, minRelativeChange, minSize = defaultMinSize(rows) } = options;
  const minChange = options.minChange === "auto" ? 0 : options.minChange;
  checkChangeCount(options, rows, minSize);
  hasRoomToSplit(rows, minSize, context);
  let steps = 0;
  const rules = {
    minSize,
    lastSize: options.minSize ?? SHORT_MIN_SIZE,
    sensitivity: resolveSensitivity(options.sensitivity),
    columns: columns.length,
    tick: () => context.progress(0.9 * (1 - Math.exp(-++steps / STEPS_A_COLUMN / columns.length))),
  };

  const time = timeSteps(series);
  const fits = observeColumns(series, time.values).map((each) => fitColumn(each, period, rules));
  const found = combineColumns(fits, rows, options.changes, rules);
  const isOpen = fits.length === 1 && options.changes === undefined && period === "auto";
  const shaped = isOpen
    ? withShapeChanges(fits[0], found, rules, context.within(0.9, 1))
    : undefined;
  const events = shaped ?? found;
  const report = describeEvents(fits, events, rows, { minChange, minRelativeChange });
  if (report.changes.length < (options.changes ?? 0)) {
    const message = `Only ${report.changes.length} of the ${options.changes} changes were placed. Lower \`minSize\`, or the least size of a change.`;
    context.warn("too-few-changes", message);
  }
  const models = fits.map((fit) => summarise(fit, minChange, shaped !== undefined));
  for (const { code, message } of warningsFor(series, fits, models, period)) {
    context.warn(code, message);
  }
  return {
    changes: report.changes,
    parameters: report.parameters,
    chosen: { minSize, penalty: pricesAt(rows, rules).change },
    details: detailsOf(series, report, models, time.unit),
  };
}

/**
 * Finds changes in level, trend, spread or rate. It chooses the model and the penalty itself.
 *
 * @example
 * auto([20, 21, 19, 20, 21, 20, 31, 30, 29, 30, 31, 30]).changePoints; // => [ 6 ]
 */
export const auto = defineDetector({
  contractVersion: CONTRACT_VERSION,
  id: "auto",
  summary: "Changes in level, trend, spread or rate, with no settings and few false alarms",
  citation:
    'Original to Breakline; related to Romano, Rigaill, Runge and Fearnhead, "Detecting abrupt changes in the presence of local fluctuations and autocorrelated noise"',
  input: { heavyTails: true, missingValues: true, weighting: WEIGHTING_ROLES },
  options: autoOptions,
  tasks: claspTasks,
  run,
});
