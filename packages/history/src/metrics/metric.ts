import { timeLabel, type TimeAxis } from "@breakline/core";
import type { Better } from "../run.js";

/** What is known of each row, beside its value. */
export interface RowLabels {
  readonly commits?: readonly (string | undefined)[];
  readonly branches?: readonly (string | undefined)[];
  readonly time?: TimeAxis;
}

/** One benchmark's values, a row for each time it was measured. NaN is a row that lacks it. */
export interface Metric extends RowLabels {
  readonly name: string;
  readonly values: ArrayLike<number>;
  readonly unit?: string;
  /** By default, what the unit or the name tells. */
  readonly better?: Better;
}

export function timeAt({ time }: RowLabels, row: number): string | undefined {
  return timeLabel({ rows: 0, columns: [], time }, row) || undefined;
}

/** What people call a row: its commit, or else its time, or else its index. */
export function rowName(labels: RowLabels, row: number): string {
  return labels.commits?.[row] ?? timeAt(labels, row) ?? String(row);
}

/** A commit goes by its whole name, or, as in git, by four or more of its first hexadecimal digits. */
export function isSameCommit(commit: string | undefined, given: string): boolean {
  if (commit === undefined || commit === given) return commit === given;
  const [short, long] = commit.length < given.length ? [commit, given] : [given, commit];
  const isHash = /^[\da-f]{4,}$/i.test(short) && /^[\da-f]{7,}$/i.test(long);
  return isHash && long.toLowerCase().startsWith(short.toLowerCase());
}

/** Whether a name fits a pattern in which * stands for any text. */
export function fitsPattern(name: string, pattern: string): boolean {
  const [first, ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return name === pattern;
  let at = name.startsWith(first) ? first.length : Infinity;
  for (const part of rest) {
    const found = at > name.length ? -1 : name.indexOf(part, at);
    at = found < 0 ? Infinity : found + part.length;
  }
  return name.endsWith(last) && at <= name.length - last.length;
}
