import { invalidInput } from "@breakline/core";
import { closestName, showValue } from "@breakline/core/internal";
import { fitsPattern, isSameCommit, rowName, type Metric } from "../metrics/metric.js";
import type { Acceptance } from "../store/acceptances.js";
import { chooseBranches, runsToJudge } from "./runs-to-judge.js";

/**
 * Checks that the series and the commit exist, and completes the acceptance for storing.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * const known = { series: "sort", commit: "a1", reason: "A safer sort" };
 * acceptanceOf(metricsOfRuns([run]), known).commit; // => a1
 */
export function acceptanceOf(metrics: readonly Metric[], given: Acceptance): Acceptance {
  const fitting = metrics.filter(({ name }) => fitsPattern(name, given.series));
  if (fitting.length === 0) {
    const names = metrics.map(({ name }) => name);
    const near =
      names.find((name) => name.includes(given.series)) ?? closestName(given.series, names);
    const hint = near === undefined ? "" : ` Did you mean ${JSON.stringify(near)}?`;
    throw invalidInput(`There is no series ${showValue(given.series)}.${hint}`);
  }
  const owners = new Map<string, { metric: Metric; row: number }>();
  for (const metric of fitting) {
    for (let row = 0; row < metric.values.length; row++) {
      const name = rowName(metric, row);
      if (isSameCommit(name, given.commit)) owners.set(name, { metric, row });
    }
  }
  const commit = owners.size === 1 ? [...owners.keys()][0] : given.commit;
  const owner = owners.get(commit);
  if (!owner) {
    const fault = owners.size > 1 ? `${owners.size} commits that start with` : "no run at";
    throw invalidInput(`The series ${showValue(given.series)} has ${fault} ${showValue(commit)}.`);
  }
  const { metric, row } = owner;
  const { rows } = runsToJudge(
    metric,
    chooseBranches([metric], { branch: metric.branches?.[row] }),
  );
  return { ...given, commit, through: rowName(metric, rows.at(-1)?.[0] ?? row) };
}
