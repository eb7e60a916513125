import { invalidInput, invalidOption, type Warning } from "@breakline/core";
import { resolveOptions, toJson } from "@breakline/core/internal";
import { whichIsBetter } from "../direction.js";
import { BASELINE_RUNS, type Strays } from "../judge/moves.js";
import { fitsPattern, type Metric } from "../metrics/metric.js";
import type { Better } from "../run.js";
import { pValueCutoff } from "./cutoff.js";
import { findCandidates, type Candidate } from "./findings.js";
import { checkOptions, type CheckOptions } from "./options.js";
import { chooseBranches, runsToJudge, type JudgedRuns } from "./runs-to-judge.js";
import { invalidSince, resolveSince, type Since } from "./since.js";
import { allowForSuiteStrays } from "./suite-strays.js";
import type { Excused, Finding, Verdict } from "./verdict.js";

/** A change that misses the cutoff is mentioned if, taken alone, it would have counted. */
const NOTEWORTHY = 0.01;

/** What the user says of each metric's direction, or else what its unit or name does. */
function directions(metrics: readonly Metric[], options: CheckOptions): (Better | undefined)[] {
  const stated = metrics.map(() => ({ better: undefined as Better | undefined, length: -1 }));
  for (const better of ["higher", "lower"] as const) {
    for (const pattern of options[`${better}IsBetter`] ?? []) {
      // A table's series is "group:column", and goes by either part too.
      const fitting = stated.filter((_, i) =>
        [pattern, `*:${pattern}`, `${pattern}:*`].some((each) =>
          fitsPattern(metrics[i].name, each),
        ),
      );
      if (fitting.length === 0)
        throw invalidOption(`${better}IsBetter`, pattern, `a series, such as "${metrics[0].name}"`);
      for (const entry of fitting)
        if (pattern.length > entry.length) Object.assign(entry, { better, length: pattern.length });
    }
  }
  return metrics.map(
    ({ better, unit, name }, i) => stated[i].better ?? better ?? whichIsBetter(unit, name),
  );
}

/** A series that lacks the commit named by `since` starts at that commit's time, or else at its first run. */
function resolveForAll(
  metrics: readonly Metric[],
  since: string | undefined,
): (Since | undefined)[] {
  if (since === undefined) return [];
  const starts = metrics.map((metric) => resolveSince(since, metric));
  const found = starts.findIndex(Boolean);
  const start = starts[found];
  if (!start) throw invalidSince(since, metrics[0]);
  const at = "row" in start ? metrics[found].time?.values?.[start.row] : undefined;
  return starts.map((each) => each ?? (at === undefined ? undefined : { at }));
}

function firstRun(
  { time }: Metric,
  { rows, fork = 0 }: JudgedRuns,
  since: Since | undefined,
): number {
  if (!since) return fork;
  if ("last" in since) return Math.max(fork, rows.length - since.last);
  const times = time?.values?.every(Number.isFinite) || "at" in since ? time?.values : undefined;
  const from = "at" in since ? since.at : (times?.[since.row] ?? since.row);
  const own = "row" in since ? rows.findIndex((run) => run.includes(since.row)) : -1;
  const first =
    own >= 0 ? own : rows.findIndex(([row], run) => run >= fork && (times?.[row] ?? row) >= from);
  return first < 0 ? rows.length : Math.max(fork, first);
}

function whyUnjudged(
  { values, fork }: JudgedRuns,
  branch?: string,
  base?: string,
): string | undefined {
  const runs = (count: number): string => `${count} run${count === 1 ? "" : "s"}`;
  if (fork === undefined) {
    const needed = BASELINE_RUNS + 1;
    return values.length < needed ? `${runs(values.length)}, of ${needed} needed` : undefined;
  }
  if (fork === values.length) return `no run on ${branch}`;
  return fork < BASELINE_RUNS ? `${runs(fork)} on ${base}, of ${BASELINE_RUNS} needed` : undefined;
}

function bySize(a: Finding, b: Finding): number {
  // Halving a rate is as bad as doubling a time.
  const factor = ({ size: { before, after, relative = Infinity } }: Finding): number =>
    before * after > 0 ? Math.abs(Math.log(after / before)) : 1e3 * Math.abs(relative);
  return factor(a) === factor(b) ? a.pValue - b.pValue : factor(b) - factor(a);
}

/** The candidates in one direction that hold once the number of series is allowed for. */
function confirm(perSeries: readonly Candidate[][], isWorse: boolean, level: number): Finding[] {
  const open = perSeries.map((candidates) =>
    candidates
      .filter((each) => each.isWorse === isWorse && !each.why)
      .map(({ finding }) => finding),
  );
  const smallest = open.map((findings) => Math.min(1, ...findings.map(({ pValue }) => pValue)));
  const cutoff = pValueCutoff(smallest, level);
  return open
    .flat()
    .filter(({ pValue }) => pValue <= cutoff)
    .sort(bySize);
}

function namesWarning(
  code: string,
  names: readonly string[],
  say: (list: string) => string,
): Warning[] {
  const more = names.length > 5 ? ` and ${names.length - 5} more` : "";
  return names.length > 0 ? [{ code, message: say(names.slice(0, 5).join(", ") + more) }] : [];
}

/**
 * Has anything regressed? Judges each metric's newest runs against its settled level and noise.
 *
 * @example
 * check([{ name: "ms", values: [20, 21, 19, 20, 21, 20, 19, 20, 45] }]).regressions[0].index; // => 8
 */
export function check(
  metrics: readonly Metric[],
  { accepted = [], ...given }: CheckOptions = {},
): Verdict {
  const options = resolveOptions("check", checkOptions, given);
  if (metrics.length === 0) throw invalidInput("There are no results to check.");
  const { branch, base } = chooseBranches(metrics, options);
  const [betters, starts] = [directions(metrics, options), resolveForAll(metrics, options.since)];

  const alone: Candidate[][] = [];
  const allStrays: Strays[] = [];
  const noisier: Verdict["noisier"][number][] = [];
  const unjudged: Verdict["unjudged"][number][] = [];
  const absent: string[] = [];
  metrics.forEach((metric, i) => {
    const runs = runsToJudge(metric, { branch, base });
    const first = firstRun(metric, runs, starts[i]);
    const reason =
      whyUnjudged(runs, branch, base) ??
      (first >= runs.values.length ? `no run since ${options.since}` : undefined);
    if (reason) return void unjudged.push({ series: metric.name, reason });
    const subject = { metric, better: betters[i] ?? "lower", runs, first };
    const { candidates, strays, noiseGrowth } = findCandidates(
      subject,
      options.minChange,
      accepted,
    );
    alone.push(candidates);
    allStrays.push(strays);
    if (noiseGrowth) noisier.push({ series: metric.name, factor: noiseGrowth });
    if (runs.isStale) absent.push(metric.name);
  });

  const perSeries = allowForSuiteStrays(alone, allStrays);
  const [regressions, improvements] = [true, false].map((isWorse) =>
    confirm(perSeries, isWorse, options.falseAlarms),
  );
  const failing = new Set(regressions);
  const firm = pValueCutoff(
    perSeries.map(() => 1),
    options.falseAlarms,
  );
  const excused = perSeries
    .flat()
    .filter(
      ({ isWorse, finding, why }) =>
        isWorse &&
        !failing.has(finding) &&
        finding.pValue <= (why && why !== "accepted" ? firm : NOTEWORTHY),
    )
    .map(({ finding, why = "tentative", detail }): Excused => ({ ...finding, why, detail }))
    .sort(bySize);
  const moved = new Set([...regressions, ...improvements].map(({ series }) => series));
  const guessed = metrics
    .filter(({ name }, i) => !betters[i] && moved.has(name))
    .map(({ name }) => name);
  const warnings = [
    ...namesWarning(
      "direction-assumed",
      guessed,
      (list) =>
        `Lower was taken to be better for ${list}. Set that with \`higherIsBetter\` or \`lowerIsBetter\`.`,
    ),
    ...namesWarning(
      "not-in-newest-run",
      absent,
      (list) => `The newest run has no result for ${list}.`,
    ),
  ];
  const status = regressions.length > 0 ? "failed" : perSeries.length > 0 ? "passed" : "unjudged";
  const judged = perSeries.length;
  return toJson({
    status,
    judged,
    branch,
    base,
    regressions,
    improvements,
    excused,
    noisier,
    unjudged,
    warnings,
  }) as unknown as Verdict;
}
