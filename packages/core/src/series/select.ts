import { invalidOption } from "../errors.js";
import type { SeriesOptions } from "../options/common.js";
import { unknownName } from "../suggest.js";
import { textColumn } from "./cells.js";
import { timeLabel, type Column, type Series, type TimeAxis } from "./series.js";
import { WEIGHTING_ROLES } from "./series.js";

function fold(name: string): string {
  return name.trim().replace(/\s+/g, " ").toLowerCase();
}

/** The entry of that name; spacing and letter case count only where they tell entries apart. */
export function findByName<Entry extends { readonly name: string }>(
  option: string,
  name: string,
  entries: readonly Entry[],
): Entry {
  const found =
    entries.find((entry) => entry.name === name) ??
    entries.find((entry) => fold(entry.name) === fold(name));
  if (found) return found;
  const known = entries.map((entry) => entry.name);
  throw unknownName(option, "column", name, known);
}

function asTimeAxis({ name, values, levels }: Column): TimeAxis {
  if (!levels) return { name, values };
  return { name, labels: Array.from(values, (code) => levels[code] ?? "") };
}

/** Dates may label the rows and name their batches at once. */
function asBatches(series: Series, { name }: TimeAxis): Column {
  return textColumn({
    name,
    cells: Array.from({ length: series.rows }, (_, row) => timeLabel(series, row)),
  });
}

/** Gives columns the roles that the options name. */
export function selectColumns(series: Series, options: SeriesOptions): Series {
  const { columns, textColumns = [] } = series;
  const inRoles = (["response", "batch", ...WEIGHTING_ROLES] as const).map((role) => series[role]);
  const all = [...columns, ...textColumns, ...inRoles.flatMap((each) => each ?? [])];
  const named = series.time ? [...all, series.time] : all;

  function column(option: string, name: string): Column {
    const found = findByName<Column | TimeAxis>(option, name, named);
    if (found !== series.time) return found as Column;
    throw invalidOption(option, name, "a column other than the one that holds the time");
  }
  function numeric(option: string, name: string): Column {
    const found = column(option, name);
    if (found.levels) throw invalidOption(option, name, "a numeric column");
    return found;
  }

  const time =
    options.time === undefined
      ? series.time
      : findByName<Column | TimeAxis>("time", options.time, named);
  const response =
    options.response === undefined
      ? series.response
      : [options.response].flat().map((name) => numeric("response", name));
  const labelling =
    options.batch === undefined
      ? series.batch
      : findByName<Column | TimeAxis>("batch", options.batch, named);
  const batch =
    series.time && labelling === series.time
      ? asBatches(series, series.time)
      : (labelling as Column | undefined);
  const [trials, exposure, weights] = WEIGHTING_ROLES.map((role) => {
    const name = options[role];
    return typeof name === "string" ? numeric(role, name) : series[role];
  });
  const taken = new Set<unknown>([time, batch, trials, exposure, weights, ...(response ?? [])]);
  const wanted = options.columns?.map((name) => column("columns", name));
  const analysed = [...new Set(wanted ?? [...columns, ...textColumns])].filter(
    (candidate) => !taken.has(candidate),
  );
  return {
    ...series,
    columns: analysed.filter(({ levels }) => !levels),
    textColumns: analysed.filter(({ levels }) => levels),
    time: time === series.time ? series.time : asTimeAxis(time as Column),
    response,
    batch,
    trials,
    exposure,
    weights,
  };
}
