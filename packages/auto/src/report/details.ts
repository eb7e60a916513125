import { originalRow, type Details, type Outlier, type Panel, type Series } from "@breakline/core";
import type { ColumnFit } from "../column/fit-column.js";
import { seriesRow } from "../column/observed.js";
import type { Report } from "./describe.js";
import { explain, summarise, type ColumnModel } from "./explain.js";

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

/** Segments alone show no cycle, so a seasonal column also gets its whole fit as a curve. */
function seasonalPanels(fits: readonly ColumnFit[], { outlines }: Report): Panel[] {
  const size = fits.reduce((total, { season }) => total + (season?.values.length ?? 0), 0);
  if (size === 0 || size > MOST_CURVE_VALUES) return [];
  const lines = fits.flatMap(({ column, season }, j) => {
    if (!season) return [];
    const { fitter, pieces } = outlines[j];
    const values = season.values.slice();
    for (const piece of pieces) {
      for (let at = piece.start; at < piece.end; at++) values[at] += fitter.height(piece, at);
    }
    return [{ name: column.name, values, rows: column.rows }];
  });
  return [
    { kind: "curve", title: "Fit with its cycles", label: "fitted value", lines, overlay: true },
  ];
}

export function detailsOf(
  series: Series,
  fits: readonly ColumnFit[],
  report: Report,
  timeUnit: string,
  isAutomatic: boolean,
): AutoDetails {
  const slopePer = fits.some(({ model }) => model === "trend") ? timeUnit : undefined;
  const panels = seasonalPanels(fits, report);
  return {
    explanation: explain(fits, report.ignored.length, isAutomatic, slopePer),
    models: fits.map((fit, j) => summarise(fit, report.outlines[j])),
    outliers: listOutliers(fits),
    ignored: report.ignored.map((row) => originalRow(series, row)),
    slopePer,
    panels: panels.length > 0 ? panels : undefined,
  };
}
