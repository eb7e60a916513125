import { SCHEMA_VERSION, type Detection, type Series, type TablePanel } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import { htmlReport, type ReportOptions } from "@breakline/report";
import { shownSeries } from "@breakline/report/text";
import type { Explanation } from "breakline";
import { reportOrigin } from "../output/pictures.js";
import type { Session } from "../session.js";
import { explanationFigures } from "./figures.js";
import { effectSentence, extent, findingTables, headline } from "./tables.js";

const MOST_TRACKS = 6;

/** The two segments and the leading columns, in the shape that the report's timeline draws. */
function asDetection(found: Explanation, rows: number): Detection {
  const { index, time, options, caveat, warnings, alpha, effect } = found;
  const columns = found.columns.slice(0, MOST_TRACKS);
  const segments = (["before", "after"] as const).map((side) => {
    const { start, end } = found[side];
    // A line through the mean, which slopes where a trend is reported.
    const endAt = (direction: number): number[] =>
      columns.map(({ name, level, trend, moved, clearest }) => {
        const isAllowedFor = name === effect.column && effect.allowsFor.includes("trend");
        const hasTrend = isAllowedFor || clearest === "trend" || moved.includes("trend");
        if (hasTrend) return level[side] + (direction * trend[side] * (end - 1 - start)) / 2;
        // Two means would draw a step where none is reported.
        return moved.includes("level") ? level[side] : NaN;
      });
    return { start, end, parameters: { startLevel: endAt(-1), endLevel: endAt(1) } };
  });
  const explanation = `${extent(found)} A clear difference has p at most ${alpha}. Each p in a table allows for the number of tests.`;
  return {
    schemaVersion: SCHEMA_VERSION,
    method: "explain",
    options,
    rows,
    columns: columns.map(({ name }) => name),
    changePoints: [index],
    changes: [{ index, time }],
    segments,
    objective: null,
    warnings: [{ code: "given-location", message: caveat }, ...warnings],
    details: { explanation },
  };
}

export function writeReport(
  target: string,
  { file, series, found }: { file: string | undefined; series: Series; found: Explanation },
  session: Session,
): void {
  const detection = asDetection(found, series.rows);
  const shown = shownSeries(series, detection);
  const columns = detection.columns.flatMap((name) =>
    shown.columns.filter((column) => column.name === name),
  );
  const findings = findingTables(found).map(({ title, header, rows }): TablePanel =>
    rows.length > 0
      ? { kind: "table", title, header, rows }
      : { kind: "table", title, header: ["finding"], rows: [["No clear difference"]] },
  );
  const panels = explanationFigures({ ...shown, columns }, found);
  const options: ReportOptions = {
    ...reportOrigin(file, session),
    title: headline(found),
    summary: effectSentence(found),
    findings: [...findings, ...panels],
    rows: [found.before.start, found.after.end],
    baseline: {
      kind: "curve",
      title: "What the earlier pattern would have given",
      label: "expected",
      lines: [{ name: found.effect.column, ...found.effect.counterfactual }],
    },
  };
  writeWholeFile(target, htmlReport(series, detection, options));
}
