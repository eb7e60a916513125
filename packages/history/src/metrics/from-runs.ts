import { mergeRuns, type Result, type Run } from "../run.js";
import type { Metric, RowLabels } from "./metric.js";

/** A merge in git may shuffle the lines. A run with no time stays behind the one before it. */
function inTimeOrder(runs: readonly Run[]): Run[] {
  let at = -Infinity;
  return runs
    .map((run) => ({ run, at: (at = run.time === undefined ? at : Date.parse(run.time)) }))
    .sort((a, b) => (a.at === b.at ? 0 : a.at - b.at))
    .map(({ run }) => run);
}

function labelsOf(runs: readonly Run[]): RowLabels {
  const labels = runs.map(({ time = "" }) => time);
  const values = Float64Array.from(labels, (time) => Date.parse(time));
  return {
    commits: runs.map(({ commit }) => commit),
    branches: runs.map(({ branch }) => branch),
    time: labels.some(Boolean) ? { name: "time", labels, values, isDate: true } : undefined,
  };
}

function withoutRepeats(run: Run): readonly Result[] {
  const names = new Set(run.results.map(({ name }) => name));
  return names.size === run.results.length ? run.results : mergeRuns([run])[0].results;
}

/**
 * A metric for each benchmark, with a row for each run, in time order.
 *
 * @example
 * const run = { commit: "a1", results: [{ name: "sort", value: 20 }] };
 * metricsOfRuns([run])[0].name; // => sort
 */
export function metricsOfRuns(given: readonly Run[]): Metric[] {
  const runs = inTimeOrder(given);
  const byName = new Map<string, { first: Result; values: Float64Array }[]>();
  runs.forEach((run, row) => {
    for (const result of withoutRepeats(run)) {
      const units = byName.get(result.name) ?? [];
      let found = units.find(({ first }) => first.unit === result.unit);
      if (!found) {
        found = { first: result, values: new Float64Array(runs.length).fill(NaN) };
        byName.set(result.name, [...units, found]);
      }
      found.values[row] = result.value;
    }
  });
  const labels = labelsOf(runs);
  // One name in two units, such as a time and a rate, is two series.
  return [...byName.values()].flatMap((units) =>
    units.map(({ first: { name, unit, better }, values }) => ({
      name: units.length > 1 && unit ? `${name} (${unit})` : name,
      unit,
      better,
      values,
      ...labels,
    })),
  );
}
