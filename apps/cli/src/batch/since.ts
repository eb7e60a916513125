import type { Series } from "@breakline/core";
import { commitsOfTable, invalidSince, resolveSince } from "@breakline/history/internal";
import { readDate } from "@breakline/io/internal";

/** The first row that `since` takes in; the number of rows where it takes in none. */
export function firstRowSince(since: string, series: Series): number {
  const { rows, time } = series;
  const labels = { time, commits: commitsOfTable(series) };
  const start = resolveSince(since, labels, (text) => readDate(text, "ymd")?.at);
  if (!start) throw invalidSince(since, labels);
  if ("last" in start) return Math.max(0, rows - start.last);
  const first =
    "row" in start ? start.row : (time?.values?.findIndex((at) => at >= start.at) ?? -1);
  return first < 0 && "at" in start ? rows : Math.min(rows, first);
}
