import { invalidInput, type Context, type Series, type SeriesInput } from "@breakline/core";
import { isConstant, listNames, meanAndSd, prepareSeries } from "@breakline/core/internal";
import { requireWithin } from "@breakline/core/internal";
import { rescale } from "@breakline/core-stats/internal";
import type { SpectralSettings } from "./options.js";

/** The columns that vary on both sides, each centred on its own side and on one scale for both. */
export interface Segments {
  readonly names: readonly string[];
  readonly sides: readonly (readonly Float64Array[])[];
  /** What each column was divided by. */
  readonly units: readonly number[];
}

const FEWEST_ROWS = 32;
const MOST_COLUMNS = 200;

function readSide(
  data: SeriesInput,
  side: "before" | "after",
  settings: SpectralSettings,
  context: Context,
): Series {
  const { series } = prepareSeries(data, settings);
  for (const { code, message } of series.warnings ?? []) context.warn(code, message);
  const rows = Math.max(0, series.rows - settings.guard);
  if (rows < FEWEST_ROWS) {
    const guarded = settings.guard > 0 ? " outside the `guard`" : "";
    throw invalidInput(
      `A spectral difference needs ${FEWEST_ROWS} rows on each side, but there are ${rows} ${side} the change${guarded}.`,
    );
  }
  const start = side === "after" ? settings.guard : 0;
  const columns = series.columns.map(({ name, values }) => ({
    name,
    values: values.subarray(start, start + rows),
  }));
  return { rows, columns };
}

export function readSegments(
  beforeData: SeriesInput,
  afterData: SeriesInput,
  settings: SpectralSettings,
  context: Context,
): Segments {
  const before = readSide(beforeData, "before", settings, context);
  const after = readSide(afterData, "after", settings, context);
  const later = new Map(after.columns.map(({ name, values }) => [name, values]));
  const pairs = before.columns.flatMap(({ name, values }) => {
    const other = later.get(name);
    return other && !isConstant(values) && !isConstant(other) ? [{ name, values, other }] : [];
  });
  const names = pairs.map(({ name }) => name);
  const all = new Map([...before.columns, ...after.columns].map((each) => [each.name, each]));
  const dropped = [...all.values()].filter(({ name }) => !names.includes(name));
  if (pairs.length === 0) {
    throw invalidInput(`None of ${listNames(dropped)} varies on both sides of the change.`);
  }
  if (dropped.length > 0) {
    const message = `Left out ${listNames(dropped)}: constant or absent on one side of the change.`;
    context.warn("constant-columns", message);
  }
  requireWithin(pairs.length, {
    subject: "A spectral difference",
    unit: "columns",
    limit: MOST_COLUMNS,
    instead: "Choose fewer with `columns`.",
  });

  const moments = pairs.map(({ values, other }) => [meanAndSd(values), meanAndSd(other)]);
  const units = moments.map(([[, first], [, second]]) => Math.max(first, second));
  const sides = (["values", "other"] as const).map((key, side) =>
    pairs.map((pair, j) => rescale(pair[key], moments[j][side][0], units[j])),
  );
  if (units.every((unit) => unit > 1e-100 && unit < 1e100)) return { names, sides, units };
  const message =
    "The data is too large or small to square, so sizes are in units of each column's sd.";
  context.warn("rescaled", message);
  return { names, sides, units: units.map(() => 1) };
}
