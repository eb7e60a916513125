import { SCHEMA_VERSION, type Detection, type Series, type TablePanel } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import { htmlReport } from "@breakline/report";
import { shownSeries } from "@breakline/report/text";
import type { Explanation } from "breakline";
import { reportOrigin } from "../output/pictures.js";
import type { Session } from "../session.js";
import { explanationFigures } from "./figures.js";
import { effectSentence, extent, findingTables, headline } from "./tables.js";

const MOST_TRACKS = 6;

/** The two segments and the leading columns, in the shape that the report's timeline draws. */
function asDetection(found: Explanation, rows: number): Detection {
  const { index, time, options, caveat, warnings, alpha } = found;
  const columns = found.columns.slice(0, MOST_TRACKS);
  const segments = (["before", "after"] as const).map((side) => ({
    start: found[side].start,
    end: found[side].end,
    // Two means would draw a step into a column that only follows its trend.
    parameters: {
      mean: columns.map(({ level, moved }) => (moved.includes("level") ? level[side] : NaN)),
    },
  }));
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
    warnings: [
      {
        code: "effect",
        message: `${effectSentence(found)} The line fitted to ${found.effect.column} is that pattern.`,
      },
      { code: "given-location", message: caveat },
      ...warnings,
    ],
    details: {
      explanation,
      panels: [
        {
          kind: "curve",
          title: "What the earlier pattern would have given",
          label: "expected",
          lines: [{ name: found.effect.column, ...found.effect.counterfactual }],
          overlay: true,
        },
      ],
    },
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
  const options = { ...reportOrigin(file, session), title: headline(found), findings, panels };
  writeWholeFile(target, htmlReport(series, detection, options));
}
