import type { Coincidence } from "@breakline/parallel/internal";
import { formatCount, formatNumber, listSome } from "@breakline/report/internal";
import type { Overview, OverviewCell, OverviewTable } from "@breakline/report/text";
import { byStrength, CHANGE_HEADER, type Digest } from "./digest.js";
import type { Outcome } from "./gate.js";
import { changeHistogram } from "./histogram.js";

export interface Summary {
  readonly total: number;
  /** The series with changes. */
  readonly changed: readonly Digest[];
  readonly coincidences?: readonly Coincidence[];
  readonly errors?: readonly (readonly [name: string, message: string])[];
  /** Of the check, where there is one. */
  readonly outcome?: Outcome;
  readonly notes?: readonly string[];
}

export const TEXT_ROWS = 20;
const REPORT_ROWS = 1000;
const RANKED_TITLE = "Series by their strongest change";
const ERRORS_TITLE = "Series that could not be analysed";
const MOST_NAMES = 5;

/** `most` is the number of rows in each table. */
export function buildOverview(summary: Summary, most: number): Overview {
  const { total, changed, coincidences = [], errors = [], outcome, notes = [] } = summary;
  const { rule, failing: culprits = [], hasUnjudged } = outcome ?? {};
  const ranked = changed.toSorted(
    (a, b) => byStrength(a.strength, b.strength) || b.count - a.count,
  );
  const ranks = new Map(ranked.map(({ name }, rank) => [name, rank]));
  const failing = culprits
    .toSorted((a, b) => (ranks.get(a.name) ?? -1) - (ranks.get(b.name) ?? -1))
    .flatMap(({ name, rows }) => rows.map((row) => [name, ...row]));
  const table = (
    title: string,
    header: string[],
    rows: readonly (readonly OverviewCell[])[],
  ): OverviewTable[] =>
    rows.length > 0
      ? [{ title, header, rows: rows.slice(0, most), omitted: Math.max(0, rows.length - most) }]
      : [];

  const count = `${formatNumber(changed.length)} of ${formatNumber(total)} series changed`;
  const verdict =
    failing.length > 0
      ? `Failed: ${rule} in ${formatNumber(culprits.length)} series`
      : `Passed: no ${rule}`;
  const trouble = errors.length > 0 ? [`${formatCount(errors.length, "error")}.`] : [];
  const isInDoubt = failing.length === 0 && (errors.length > 0 || hasUnjudged);
  return {
    title: rule ? (isInDoubt ? `No ${rule} in the series that could be analysed` : verdict) : count,
    subtitle: [
      ...(rule ? [`${count}.`] : []),
      ...trouble,
      ...notes,
      ...(outcome?.notes ?? []),
    ].join(" "),
    charts: changed.length > 1 ? [changeHistogram(changed)] : [],
    tables: [
      ...table("Changes that fail the check", ["series", ...CHANGE_HEADER], failing),
      ...table(
        RANKED_TITLE,
        ["series", "changes", ...CHANGE_HEADER],
        ranked.map(({ name, count, strongest }) => [name, String(count), ...strongest]),
      ),
      ...table(
        "Changes at the same time",
        ["around", "series", "which"],
        coincidences.map(({ label, series }) => [
          label,
          String(series.length),
          listSome(series, MOST_NAMES),
        ]),
      ),
      ...table(ERRORS_TITLE, ["series", "why"], errors),
    ],
  };
}

/** What stands above the report's list, which has every series itself. */
export function reportOverview(summary: Summary): Overview {
  const overview = buildOverview(summary, REPORT_ROWS);
  const tables = overview.tables.filter(
    ({ title }) => ![RANKED_TITLE, ERRORS_TITLE].includes(title),
  );
  return { ...overview, tables };
}
