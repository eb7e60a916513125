import { invalidOption } from "@breakline/core";
import { isoMilliseconds } from "@breakline/core/internal";
import { isSameCommit, type RowLabels } from "../metrics/metric.js";

const MILLISECONDS = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** The start of what counts: a number of last rows, a time, or a row. */
export type Since = { readonly last: number } | { readonly at: number } | { readonly row: number };

/** Milliseconds since 1970, from a text that starts with a year and a month. */
export type DateReader = (text: string) => number | undefined;

const readIsoDate: DateReader = (text) => isoMilliseconds(text.length === 7 ? `${text}-01` : text);

function rowOfCommit(since: string, commits: RowLabels["commits"] = []): number {
  const matches = [...new Set(commits)].filter((commit) => isSameCommit(commit, since));
  if (matches.length > 1 && !matches.includes(since))
    throw invalidOption("since", since, `the start of one commit, not of ${matches.length}`);
  if (matches.length === 0) return -1;
  return commits.indexOf(matches.includes(since) ? since : matches[0]);
}

function timeSince(since: string, times: Float64Array, readDate: DateReader): number | undefined {
  const span = /^(\d+(?:\.\d+)?) ?([mhdw])$/.exec(since);
  if (!span) return /^\d{4}/.test(since) ? readDate(since.replace(/^\d{4}$/, "$&-01")) : undefined;
  const newest = times.reduce((latest, at) => (at > latest ? at : latest), -Infinity);
  return newest - Number(span[1]) * MILLISECONDS[span[2] as keyof typeof MILLISECONDS];
}

/** What `since` means for these rows; undefined if nothing. */
export function resolveSince(
  since: string,
  { commits, time }: RowLabels,
  readDate = readIsoDate,
): Since | undefined {
  const last = /^(\d+) ?(row|run)s?$/i.exec(since);
  if (last) return { last: Number(last[1]) };
  const labelled = time?.labels?.indexOf(since) ?? -1;
  if (labelled >= 0 && !time?.values) return { row: labelled };
  // Four digits may start a commit by chance, but are far more likely a year.
  const isYear = time?.isDate && /^(19|20)\d\d$/.test(since);
  const row = isYear || labelled >= 0 ? -1 : rowOfCommit(since, commits);
  if (row >= 0) return { row };

  const number = /^-?\d+(\.\d+)?$/.test(since) ? Number(since) : undefined;
  if (!time?.values) {
    // A long number beside commits is one that they lack, not an index.
    return number === undefined || (commits && number > commits.length)
      ? undefined
      : { row: number };
  }
  const at =
    labelled >= 0
      ? time.values[labelled]
      : time.isDate
        ? timeSince(since, time.values, readDate)
        : number;
  return at === undefined || Number.isNaN(at) ? undefined : { at };
}

export function invalidSince(since: string, { commits, time }: RowLabels): Error {
  const times = time?.isDate
    ? "a date such as 2024-05-01, a span such as 7d"
    : time?.values
      ? "a time of the series"
      : "a row's index or label";
  const commit = commits?.some(Boolean) ? "a recorded commit, " : "";
  return invalidOption("since", since, `${commit}${times}, or a count such as 20rows`);
}
