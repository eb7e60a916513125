import { SCHEMA_VERSION, segmentBounds, timeLabel } from "@breakline/core";
import type { Change, Detection, Series } from "@breakline/core";
import { changeSize, takeRows, withFlags } from "@breakline/core/internal";
import { median } from "@breakline/core-stats";
import type { Excused, Finding, Metric, Verdict } from "@breakline/history";
import { SeriesList, type ListedSeries, type Remark } from "@breakline/report";
import { formatNumber } from "@breakline/report/internal";
import type { Overview } from "@breakline/report/text";
import { excuse, suitedUnit } from "./overview.js";

type Remarked = Finding & Remark & Partial<Pick<Excused, "why">>;

/** The rows that the check looks at, in its order: those of the base, and then those of the branch. */
function rowsChecked({ values, branches, time }: Metric, { base, branch }: Verdict): number[] {
  const rows = Array.from(values, (_, row) => row);
  const times = time?.values;
  if (times?.every(Number.isFinite)) rows.sort((a, b) => times[a] - times[b]);
  const on = (name?: string): number[] =>
    rows.filter((row) => (branches?.[row] ?? base ?? branch) === name);
  return base === undefined ? on(branch) : [...on(base), ...on(branch)];
}

function remarkedFindings({
  regressions,
  improvements,
  excused,
}: Verdict): Map<string, Remarked[]> {
  const pace = ({ kind }: Finding): string[] => (kind === "creep" ? ["gradually from here"] : []);
  const all: Remarked[] = [
    ...regressions.map((each) => ({
      ...each,
      direction: "worse" as const,
      note: pace(each).at(0),
    })),
    ...improvements.map((each) => ({
      ...each,
      direction: "better" as const,
      note: pace(each).at(0),
    })),
    ...excused.map((each) => ({
      ...each,
      note: [...pace(each), `worse, but ${excuse(each)}`].join("; "),
    })),
  ];
  const bySeries = new Map<string, Remarked[]>();
  for (const each of all) bySeries.set(each.series, [...(bySeries.get(each.series) ?? []), each]);
  return bySeries;
}

/** A series' findings, whose `index` counts the rows of `series`, in the shape that a report draws. */
function asDetection(
  series: Series,
  findings: readonly Remarked[],
  factor: number,
  notes: string[],
): Detection {
  const [{ name }] = series.columns;
  const changes = findings.map(({ index, size, pValue, why }): Change => {
    const interval = [size.interval[0] / factor, size.interval[1] / factor] as const;
    const sizes = [
      { ...changeSize(name, "level", size.before / factor, size.after / factor), interval },
    ];
    return {
      index,
      time: timeLabel(series, index),
      pValue,
      tentative: why === "tentative" || undefined,
      sizes,
    };
  });
  const changePoints = changes.map(({ index }) => index);
  const segments = segmentBounds(changePoints, series.rows).map(([start, end], i) => {
    const [earlier, later] = [changes[i - 1]?.sizes?.[0].after, changes[i]?.sizes?.[0].before];
    const level = findings[i - 1]?.kind === "creep" ? undefined : (earlier ?? later);
    return { start, end, parameters: level === undefined ? {} : { median: [level] } };
  });
  return {
    schemaVersion: SCHEMA_VERSION,
    method: "check",
    options: {},
    rows: series.rows,
    columns: [name],
    changePoints,
    changes,
    segments,
    objective: null,
    warnings: notes.map((message) => ({ code: "check", message })),
    details: { explanation: "The newest runs were judged against the settled level and noise." },
  };
}

export function verdictReport(
  metrics: readonly Metric[],
  verdict: Verdict,
  overview: Overview,
): string {
  const list = new SeriesList();
  const found = remarkedFindings(verdict);
  const unjudged = new Map(
    verdict.unjudged.map(({ series, reason }) => [series, `Not judged: ${reason}.`]),
  );
  const noisier = new Map(
    verdict.noisier.map(({ series, factor }) => [
      series,
      `It is ${formatNumber(factor, 2)} times noisier than at first.`,
    ]),
  );
  const lines = metrics.map((metric): ListedSeries => {
    const { name, time, commits } = metric;
    const rows = rowsChecked(metric, verdict);
    const measured = Float64Array.from(metric.values);
    const notes = [unjudged.get(name), noisier.get(name)].filter((note) => note !== undefined);
    const present = rows.map((row) => measured[row]).filter(Number.isFinite);
    if (present.length === 0) return { name, group: "unjudged", changes: [], warnings: notes };
    const { unit, factor } = suitedUnit([median(Float64Array.from(present))], metric.unit);
    const columns = [
      { name: unit ? `${name} (${unit})` : name, values: measured.map((value) => value / factor) },
    ];
    const data = {
      ...takeRows({ rows: measured.length, columns, time }, Int32Array.from(rows)),
      originalRows: undefined,
    };
    const findings = (found.get(name) ?? [])
      .map((each) => ({ ...each, index: rows.indexOf(each.index) }))
      .sort((a, b) => a.index - b.index);
    // A report sorts copies of the changes, so a remark is found by its row and p-value.
    const remark = (change: Change): Remark => {
      const own = findings.find(
        ({ index, pValue }) => index === change.index && pValue === change.pValue,
      );
      return { direction: own?.direction, note: own?.note };
    };
    const detection = asDetection(data, findings, factor, notes);
    const line = list.add({
      name,
      data,
      detection,
      commits: commits && rows.map((row) => commits[row]),
      remark,
    });
    if (findings.some(({ direction }) => direction === "worse")) return { ...line, group: "worse" };
    return unjudged.has(name) ? { ...line, group: "unjudged" } : line;
  });
  const tables = overview.tables.filter(({ title }) => title.startsWith("Worse"));
  return list.html(
    { ...overview, tables },
    lines,
    verdict.warnings.map(({ message }) => withFlags(message)),
  );
}
