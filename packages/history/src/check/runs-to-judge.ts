import { invalidOption } from "@breakline/core";
import { median } from "@breakline/core-stats";
import type { Metric, RowLabels } from "../metrics/metric.js";
import { groupBy } from "../run.js";

/** The branch to judge, and the one that it is compared with, if that is another. */
export interface Branches {
  readonly branch?: string;
  readonly base?: string;
}

/** A metric's runs in order: those of the base, and then those of the branch. */
export interface JudgedRuns {
  readonly values: readonly number[];
  /** The metric's rows that make up each run. */
  readonly rows: readonly (readonly number[])[];
  /** The first run of the branch; undefined where there is no base. */
  readonly fork?: number;
  /** Whether the newest commit of the branch has no value. */
  readonly isStale: boolean;
}

const TRUNKS = ["main", "master", "trunk"];

function rowsInOrder({ time }: RowLabels, count: number): number[] {
  const rows = Array.from({ length: count }, (_, row) => row);
  const times = time?.values;
  return times?.every(Number.isFinite) ? rows.sort((a, b) => times[a] - times[b]) : rows;
}

/** The branches, from the one whose last run is oldest to the newest, with their counts of rows. */
function listBranches(metrics: readonly Metric[]): Map<string, number> {
  const seen = new Map<string, { count: number; at: number }>();
  // The metrics of one history or group share their labels.
  for (const [{ branches, time }] of groupBy(metrics, (metric) => metric.branches)) {
    branches?.forEach((branch, row) => {
      if (branch === undefined) return;
      const { count = 0, at = -Infinity } = seen.get(branch) ?? {};
      seen.delete(branch);
      seen.set(branch, { count: count + 1, at: Math.max(at, time?.values?.[row] || row) });
    });
  }
  const inOrder = [...seen].sort(([, a], [, b]) => a.at - b.at);
  return new Map(inOrder.map(([branch, { count }]) => [branch, count]));
}

/** By default the branch is that of the newest run, and its base the trunk. */
export function chooseBranches(metrics: readonly Metric[], given: Branches): Branches {
  const counts = listBranches(metrics);
  const names = [...counts.keys()];
  for (const option of ["base", "branch"] as const) {
    const name = given[option];
    if (name === undefined || counts.has(name)) continue;
    const known = names.length > 0 ? names.slice(-10).join(", ") : "none is named";
    throw invalidOption(option, name, `a branch that has runs (${known})`);
  }
  if (names.length === 0) return {};
  const largest = names.reduce((a, b) => ((counts.get(b) ?? 0) > (counts.get(a) ?? 0) ? b : a));
  const base = given.base ?? TRUNKS.find((name) => counts.has(name)) ?? largest;
  const branch = given.branch ?? names.findLast((name) => name !== given.base) ?? base;
  return branch === base ? { branch } : { branch, base };
}

/** Repeats of a commit share their noise, so they are one run, at their median. */
export function runsToJudge(metric: Metric, { branch, base }: Branches): JudgedRuns {
  const { values, commits, branches, time } = metric;
  const ordered = rowsInOrder(metric, values.length);
  // A row that names no branch is the trunk's.
  const on = (name?: string): number[] =>
    ordered.filter((row) => (branches?.[row] ?? base ?? branch) === name);
  const keyOf = (row: number): unknown => commits?.[row] ?? row;
  const runsOf = (rows: number[]): number[][] =>
    groupBy(
      rows.filter((row) => Number.isFinite(values[row])),
      keyOf,
    );

  const ownRows = on(branch);
  const own = runsOf(ownRows);
  const newest = keyOf(ownRows[ownRows.length - 1]);
  let before = base === undefined ? [] : runsOf(on(base));
  // What the base did after the branch's last run is no part of the branch.
  const [times, last] = [time?.values, own.at(-1)?.at(-1)];
  if (times && last !== undefined) {
    const earlier = before.filter(([row]) => !(times[row] > times[last]));
    if (earlier.length > before.length / 2) before = earlier;
  }
  const rows = [...before, ...own];
  return {
    values: rows.map((run) =>
      run.length > 1 ? median(run.map((row) => values[row])) : values[run[0]],
    ),
    rows,
    fork: base === undefined ? undefined : before.length,
    isStale: own.findLast(([row]) => keyOf(row) === newest) === undefined,
  };
}
