import { invalidOption, type Series } from "@breakline/core";
import { readDate } from "@breakline/io";

const MILLISECONDS = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** The first row that `since` takes in; the number of rows where it takes in none. */
export function firstRowSince(since: string, { rows, time }: Series): number {
  const lastRows = /^(\d+) ?rows?$/i.exec(since);
  if (lastRows) return Math.max(0, rows - Number(lastRows[1]));
  const labelled = time?.labels?.indexOf(since) ?? -1;
  if (labelled >= 0) return labelled;

  const times = time?.values;
  const span = /^(\d+(?:\.\d+)?) ?([mhdw])$/.exec(since);
  let from = /^-?\d+(\.\d+)?$/.test(since) ? Number(since) : NaN;
  if (times && time.isDate) {
    const length = span && Number(span[1]) * MILLISECONDS[span[2] as keyof typeof MILLISECONDS];
    const date = /^\d{4}/.test(since)
      ? readDate(since.length === 4 ? `${since}-01` : since, "ymd")
      : undefined;
    from = length === null ? (date?.at ?? NaN) : (times.findLast(Number.isFinite) ?? NaN) - length;
  }
  if (Number.isNaN(from)) {
    const forms = time?.isDate
      ? "a date such as 2024-05-01, a span such as 7d"
      : times
        ? "a time of the series"
        : "a row's index or label";
    throw invalidOption("since", since, `${forms}, or a count such as 20rows`);
  }
  const first = times ? times.findIndex((at) => at >= from) : from;
  return first < 0 && times ? rows : first;
}
