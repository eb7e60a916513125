import { originalRow, segmentBounds } from "@breakline/core";
import type { Details, Outlier, Panel, Series } from "@breakline/core";
import type { ColumnFit } from "../column/fit-column.js";
import { seriesRow } from "../column/observed.js";
import { hasTrend, type Report } from "./describe.js";
import { explain } from "./explain.js";
import type { ColumnModel } from "./model.js";

/** A fitted curve is stored only up to this many values in all, to keep results small. */
const MOST_CURVE_VALUES = 20_000;

export interface AutoDetails extends Details {
  /** One for each of the Detection's columns. */
  readonly models: readonly ColumnModel[];
  /** Change points that were found, but are under `minChange` or `minRelativeChange`. */
  readonly ignored: readonly number[];
  /** The unit of time that slopes are given in. */
  readonly slopePer?: string;
}

function listOutliers(fits: readonly ColumnFit[]): Outlier[] {
  const outliers = fits.flatMap(({ column, outliers: own }) =>
    own.map((at) => ({
      index: seriesRow(column, at),
      column: column.name,
      value: column.values[at],
    })),
  );
  return outliers.sort((left, right) => left.index - right.index);
}

/** Segments alone show no cycle or curve, so a column with either also gets its whole fit. */
function fitPanels({ columns }: Report): Panel[] | undefined {
  const curved = columns.filter(({ fit }) => fit.season ?? fit.level.curvature);
  const size = curved.reduce((total, { fit }) => total + fit.column.values.length, 0);
  if (size === 0 || size > MOST_CURVE_VALUES) return undefined;
  const lines = curved.map(({ fit: { column, season, scale }, gauge, levelCuts }) => {
    const values = new Float64Array(column.values.length);
    for (const [start, end] of segmentBounds(levelCuts, values.length)) {
      const line = gauge.line(start, end);
      for (let at = start; at < end; at++) {
        values[at] = gauge.height(line, at) + scale * (season?.[at] ?? 0);
      }
    }
    return { name: column.name, values, rows: column.rows };
  });
  const title = curved.some(({ fit }) => fit.season) ? "Fit with its cycles" : "Fitted curve";
  return [{ kind: "curve", title, label: "fitted value", lines, overlay: true }];
}

export function detailsOf(
  series: Series,
  report: Report,
  models: readonly ColumnModel[],
  timeUnit: string,
): AutoDetails {
  const fits = report.columns.map(({ fit }) => fit);
  const slopePer = fits.some(hasTrend) ? timeUnit : undefined;
  const outliers = listOutliers(fits);
  return {
    explanation: explain(models, outliers.length, report.ignored.length, slopePer),
    models,
    outliers,
    ignored: report.ignored.map((row) => originalRow(series, row)),
    slopePer,
    panels: fitPanels(report),
  };
}
