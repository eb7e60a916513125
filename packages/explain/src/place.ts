import { invalidOption, timeLabel, type Series } from "@breakline/core";
import { isoMilliseconds } from "@breakline/core/internal";
import type { Place } from "./options.js";

function timeValue(place: string | Date, isDate: boolean): number {
  if (place instanceof Date) return isDate ? place.getTime() : NaN;
  if (isDate) return isoMilliseconds(/^\d{4}$/.test(place) ? `${place}-01` : place);
  return place.trim() === "" ? NaN : Number(place);
}

function rowAtTime(place: string | Date, { time, rows }: Series): number {
  const labelled = typeof place === "string" ? (time?.labels?.indexOf(place) ?? -1) : -1;
  if (labelled >= 0) return labelled;
  const wanted = timeValue(place, time?.isDate ?? false);
  if (!time?.values || Number.isNaN(wanted)) return NaN;
  const exact = time.values.indexOf(wanted);
  const later = exact >= 0 ? exact : time.values.findIndex((at) => at >= wanted);
  return later >= 0 ? later : rows;
}

/** The row from `low` to `high` that an option names. A time between two rows means the later. */
export function findRow(
  option: string,
  place: Place,
  series: Series,
  [low, high]: readonly [number, number],
): number {
  const row = typeof place === "number" ? place : rowAtTime(place, series);
  if (row >= low && row <= high) return row;
  const [first, last] = [low, Math.min(high, series.rows - 1)].map((at) => timeLabel(series, at));
  const times = first && last ? `, or a time from ${first} to ${last}` : "";
  const shown = place instanceof Date ? place.toJSON() : place;
  throw invalidOption(option, shown, `an index from ${low} to ${high}${times}`);
}
