import type { Result } from "../run.js";
import { fieldsOf, listOf, oneRun, result, textOf, timeOf } from "./format.js";
import type { Fields, Format } from "./format.js";

/** The entries of a list, if they have these fields. */
function entriesWith(list: unknown, ...names: string[]): Fields[] {
  const entries = listOf(list);
  return entries.some((entry) => names.every((name) => name in entry)) ? entries : [];
}

/** Repetitions, or where only their aggregates were printed, the median. */
export function googleResults(entries: readonly Fields[]): Result[] {
  const repeated = new Set(
    entries.filter(({ run_type }) => run_type !== "aggregate").map((entry) => entry.run_name),
  );
  return entries
    .filter(
      ({ run_type, run_name, aggregate_name }) =>
        run_type !== "aggregate" || (aggregate_name === "median" && !repeated.has(run_name)),
    )
    .map(({ run_name, name, real_time, time_unit = "ns", error_occurred, skipped }) =>
      result(run_name ?? name, error_occurred || skipped ? NaN : real_time, time_unit),
    );
}

const googleBenchmark: Format<Fields> = {
  tool: "Google Benchmark",
  defersToGit: true,
  read: ({ benchmarks, context }) =>
    oneRun(googleResults(entriesWith(benchmarks, "name", "real_time")))?.map((run) => ({
      ...run,
      time: timeOf(fieldsOf(context).date),
    })),
};

export function jmhResults({
  benchmark,
  mode,
  params,
  primaryMetric,
  secondaryMetrics,
}: Fields): Result[] {
  const settings = Object.entries(fieldsOf(params)).map(
    ([key, value]) => `${key}=${textOf(value)}`,
  );
  // Throughput and average time differ in their units; the other modes need their names.
  if (mode === "sample" || mode === "ss") settings.push(mode);
  const name = `${textOf(benchmark)}${settings.length > 0 ? `(${settings.join(", ")})` : ""}`;
  const { score, scoreUnit } = fieldsOf(primaryMetric);
  const allocations = Object.entries(fieldsOf(secondaryMetrics))
    .filter(([key]) => key.endsWith("gc.alloc.rate.norm"))
    .map(([, metric]) => result(`${name} allocated`, fieldsOf(metric).score, "B"));
  return [result(name, score, scoreUnit), ...allocations];
}

const jmh: Format<Fields> = {
  tool: "JMH",
  read: (list) => oneRun(entriesWith(list, "benchmark", "primaryMetric").flatMap(jmhResults)),
};

const hyperfine: Format<Fields> = {
  tool: "hyperfine",
  read: ({ results }) =>
    oneRun(
      entriesWith(results, "command", "mean").map(({ command, median, mean }) =>
        result(command, median ?? mean, "s"),
      ),
    ),
};

const pytestBenchmark: Format<Fields> = {
  tool: "pytest-benchmark",
  defersToGit: true,
  read({ benchmarks, commit_info }) {
    const results = entriesWith(benchmarks, "name", "stats").map(({ fullname, name, stats }) =>
      result(fullname ?? name, fieldsOf(stats).median ?? fieldsOf(stats).mean, "s"),
    );
    if (results.length === 0) return undefined;
    const { id, branch, time } = fieldsOf(commit_info);
    if (!/^[\da-f]+$/.test(textOf(id) ?? "")) return [{ results }];
    const named = textOf(branch)?.replace(/^\(.*/, "") || undefined;
    return [{ commit: textOf(id), branch: named, time: timeOf(time), results }];
  },
};

const vitest: Format<Fields> = {
  tool: "vitest bench",
  read: ({ files }) =>
    oneRun(
      entriesWith(files, "groups")
        .flatMap(({ groups }) => listOf(groups))
        .flatMap(({ fullName, benchmarks }) =>
          listOf(benchmarks).map(({ name, median, mean }) =>
            result([fullName, name].map(textOf).filter(Boolean).join(" > "), median ?? mean, "ms"),
          ),
        ),
    ),
};

function dotNetResults(entry: Fields, all: readonly Fields[]): Result[] {
  const { FullName, DisplayInfo, Statistics, Memory } = entry;
  // One method may run as several jobs, which only the display name tells apart.
  const isShared = all.some((other) => other !== entry && other.FullName === FullName);
  const name = textOf(isShared ? DisplayInfo : (FullName ?? DisplayInfo));
  const bytes = fieldsOf(Memory).BytesAllocatedPerOperation;
  return [
    result(name, fieldsOf(Statistics).Median ?? fieldsOf(Statistics).Mean, "ns"),
    ...(typeof bytes === "number" ? [result(`${name} allocated`, bytes, "B")] : []),
  ];
}

const benchmarkDotNet: Format<Fields> = {
  tool: "BenchmarkDotNet",
  read: ({ Benchmarks }) =>
    oneRun(
      entriesWith(Benchmarks, "Statistics").flatMap((entry, _, all) => dotNetResults(entry, all)),
    ),
};

/** `--summary-export` has the figures in the metric itself, `handleSummary` under `values`. */
function k6Results([name, metric]: [string, unknown]): Result[] {
  const { values = metric, contains = "time" } = fieldsOf(metric);
  const figures = fieldsOf(values);
  if ("med" in figures || "avg" in figures) {
    const unit = contains === "time" ? "ms" : undefined;
    const slowest = "p(95)" in figures ? [result(`${name} p(95)`, figures["p(95)"], unit)] : [];
    return [result(name, figures.med ?? figures.avg, unit), ...slowest];
  }
  if (name === "http_reqs" || name === "iterations") return [result(name, figures.rate, "ops/s")];
  const share = result(name, figures.rate ?? figures.value);
  if (name === "checks") return [{ ...share, better: "higher" }];
  return name === "http_req_failed" ? [share] : [];
}

const k6: Format<Fields> = {
  tool: "k6",
  read: ({ metrics, root_group }) =>
    root_group || "iteration_duration" in fieldsOf(metrics)
      ? oneRun(Object.entries(fieldsOf(metrics)).flatMap(k6Results))
      : undefined,
};

/** asv lists a result for each combination of parameters, the last varying fastest. */
function asvResults(name: string, values: unknown, parameters: unknown): Result[] {
  const combinations = (Array.isArray(parameters) ? (parameters as unknown[][]) : []).reduce<
    unknown[][]
  >(
    (heads, choices) => heads.flatMap((head) => [choices].flat().map((last) => [...head, last])),
    [[]],
  );
  const kind = /(?:^|\.)(time|timeraw|mem|peakmem)_[^.]*$/.exec(name)?.[1];
  const unit = kind && (kind.startsWith("time") ? "s" : "B");
  return combinations.map((chosen, i) =>
    result(chosen.length > 0 ? `${name}(${chosen.join(", ")})` : name, [values].flat()[i], unit),
  );
}

const asv: Format<Fields> = {
  tool: "asv",
  read({ commit_hash, date, results, result_columns }) {
    if (commit_hash === undefined || results === undefined) return undefined;
    const columns = Array.isArray(result_columns) ? result_columns : [];
    const all = Object.entries(fieldsOf(results)).flatMap(([name, row]) => {
      const [values, parameters] = ["result", "params"].map(
        (column) => fieldsOf(row)[Array.isArray(row) ? columns.indexOf(column) : column],
      );
      return asvResults(name, values ?? (typeof row === "number" ? row : NaN), parameters);
    });
    return [{ commit: textOf(commit_hash), time: timeOf(date), results: all }];
  },
};

const namedValues = (list: unknown): Result[] =>
  listOf(list).map(({ name, value, unit }) => result(name, value, unit));

const STATED_DIRECTIONS = new Map<unknown, Result["better"]>([
  ["customBiggerIsBetter", "higher"],
  ["customSmallerIsBetter", "lower"],
]);

const githubActionBenchmark: Format<Fields> = {
  tool: "github-action-benchmark",
  read({ entries }) {
    const runs = Object.entries(fieldsOf(entries)).flatMap(([suite, list]) =>
      entriesWith(list, "benches").map(({ commit, date, tool, benches }) => ({
        commit: textOf(fieldsOf(commit).id),
        time: timeOf(fieldsOf(commit).timestamp) ?? timeOf(date),
        results: namedValues(benches).map((each) => ({
          ...each,
          name: `${suite}/${each.name}`,
          better: STATED_DIRECTIONS.get(tool),
        })),
      })),
    );
    return runs.length > 0 ? runs : undefined;
  },
};

const nyrkio: Format<Fields> = {
  tool: "Nyrkiö",
  read(list) {
    const entries = entriesWith(list, "timestamp", "metrics", "attributes");
    if (!Array.isArray(entries[0]?.metrics)) return undefined;
    return entries.map(({ timestamp, metrics, attributes }) => ({
      commit: textOf(fieldsOf(attributes).git_commit),
      branch: textOf(fieldsOf(attributes).branch),
      time: timeOf(1000 * Number(timestamp)),
      results: namedValues(metrics),
    }));
  },
};

export const jsonFormats: readonly Format<Fields>[] = [
  googleBenchmark,
  jmh,
  hyperfine,
  pytestBenchmark,
  vitest,
  benchmarkDotNet,
  k6,
  asv,
  githubActionBenchmark,
  nyrkio,
];
