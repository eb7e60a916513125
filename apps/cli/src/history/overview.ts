import type { Excused, Finding, Verdict } from "@breakline/history";
import { standardUnit } from "@breakline/history/internal";
import { formatCount, formatNumber, formatPair } from "@breakline/report/internal";
import type { Overview, OverviewTable } from "@breakline/report/text";

const MOST_ROWS = 20;
const MOST_COMMITS = 10;
const PREFIXES: Record<string, readonly string[] | undefined> = {
  s: ["s", "ms", "µs", "ns"],
  B: ["GB", "MB", "kB", "B"],
  "B/s": ["GB/s", "MB/s", "kB/s", "B/s"],
};

const shorten = (text: string): string => text.replace(/\b([\da-f]{12})[\da-f]{8,}\b/g, "$1");

function percent(share: number): string {
  return `${share > 0 ? "+" : ""}${formatNumber(100 * share, Math.abs(share) < 0.1 ? 2 : 3)}%`;
}

/** The unit that suits the smallest of `values`, and how many of their own units it is. */
export function suitedUnit(
  values: readonly number[],
  written = "",
): { unit: string; factor: number } {
  const own = standardUnit(written);
  const smaller = own.factor * Math.min(...values.map(Math.abs).filter(Boolean));
  const units = PREFIXES[own.unit] ?? [];
  const unit =
    units.find((each) => standardUnit(each).factor <= smaller) ?? units.at(-1) ?? written;
  return { unit, factor: units.length > 0 ? standardUnit(unit).factor / own.factor : 1 };
}

function levels({ size: { before, after }, unit: written }: Finding): string[] {
  const { unit, factor } = suitedUnit([before, after], written);
  return formatPair(before / factor, after / factor).map((text) => `${text} ${unit}`.trim());
}

function amount({ size: { relative, difference } }: Finding): string {
  return relative === undefined ? formatNumber(difference) : percent(relative);
}

function place({ commit, time, index }: Finding): string {
  return commit === undefined ? (time ?? `index ${index}`) : shorten(commit);
}

function sizeCells(finding: Finding): string[] {
  const { interval, relativeInterval } = finding.size;
  const ends = relativeInterval?.map(percent) ?? interval.map((end) => formatNumber(end));
  return [...levels(finding), amount(finding), ends[0] === ends[1] ? "exact" : ends.join(" to ")];
}

function table(
  title: string,
  header: string[],
  rows: string[][],
  command?: string,
): OverviewTable[] {
  const omitted = Math.max(0, rows.length - MOST_ROWS);
  return rows.length > 0
    ? [{ title, header, rows: rows.slice(0, MOST_ROWS), omitted, command }]
    : [];
}

const SIZE_HEADER = ["from", "to", "by", "95% interval"];
const when = (finding: Finding): string =>
  `${finding.kind === "creep" ? "gradually from" : "at"} ${place(finding)}`;

/** A table for each commit, that of the worst regression first. */
function regressionTables({ regressions, branch, base }: Verdict): OverviewTable[] {
  const byPlace = new Map<string, Finding[]>();
  for (const finding of regressions)
    byPlace.set(when(finding), [...(byPlace.get(when(finding)) ?? []), finding]);
  const groups = [...byPlace];
  const rest = groups.slice(MOST_COMMITS).flatMap(([, findings]) => findings);
  return [
    ...groups.slice(0, MOST_COMMITS).flatMap(([where, findings]) => {
      // The surest of the series places the commit best.
      const { range } = findings.reduce((a, b) => (b.pValue < a.pValue ? b : a));
      const rows = findings.map((each) => [each.series, ...sizeCells(each), String(each.runs)]);
      // Runs that are only numbered, as the files of a folder may be, mean nothing to git.
      const command =
        range && !/^\d{1,6}\.\./.test(range) ? `git log ${shorten(range)}` : undefined;
      return table(
        `Worse ${base === undefined ? "" : `on ${branch} `}${where}`,
        ["series", ...SIZE_HEADER, "runs since"],
        rows,
        command,
      );
    }),
    ...listTable("Worse at other commits", rest),
  ];
}

function listTable(title: string, findings: readonly Finding[]): OverviewTable[] {
  const rows = findings.map((each) => [each.series, when(each), ...sizeCells(each)]);
  return table(title, ["series", "when", ...SIZE_HEADER], rows);
}

export function excuse({ why, detail = "" }: Excused): string {
  return {
    undone: `undone at ${shorten(detail)}`,
    accepted: `accepted: ${detail}`,
    tentative: "not certain yet",
    small: "too small to matter",
    earlier: "before the runs checked",
  }[why];
}

export function verdictTitle({ status, judged, regressions, unjudged }: Verdict): string {
  const failing = new Set(regressions.map(({ series }) => series)).size;
  const left = unjudged.length > 0 ? `; ${formatNumber(unjudged.length)} not judged` : "";
  return {
    failed: `Failed: ${formatNumber(failing)} of ${formatNumber(judged)} series regressed${left}`,
    passed: `Passed: no regression in ${formatNumber(judged)} series${left}`,
    unjudged: "Not judged: no series has enough runs",
  }[status];
}

export function verdictOverview(verdict: Verdict, since: string | undefined): Overview {
  const { branch, base, improvements, excused, noisier, unjudged } = verdict;
  const recent = excused.filter(({ why }) => why !== "earlier");
  const earlier = excused.length - recent.length;
  const notes = [
    ...recent.map((each) => [each.series, `${amount(each)} ${when(each)}, ${excuse(each)}`]),
    ...noisier.map(({ series, factor }) => [
      series,
      `${formatNumber(factor, 2)} times noisier than at first`,
    ]),
  ];
  const sentences = [
    base !== undefined && `Branch ${branch} against ${base}.`,
    since !== undefined && `Changes since ${shorten(since)} count.`,
    earlier > 0 && `Not counted: ${formatCount(earlier, "earlier regression")}.`,
  ];
  return {
    title: verdictTitle(verdict),
    subtitle: sentences.filter(Boolean).join(" "),
    tables: [
      ...regressionTables(verdict),
      ...listTable("Better", improvements),
      ...table("Notes", ["series", "note"], notes),
      ...table(
        "Not judged",
        ["series", "why"],
        unjudged.map(({ series, reason }) => [series, reason]),
      ),
    ],
  };
}
