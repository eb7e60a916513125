import type { Change, Details } from "../detection/detection.js";
import type { Panel } from "../detection/panels.js";
import type { Series } from "../series/series.js";

type Span = readonly [number, number];

/** A change before a kept row may lie anywhere in the gap that precedes that row. */
function restoreSpan([low, high]: Span, rows: Int32Array): Span {
  return [low === 0 ? 0 : rows[low - 1] + 1, rows[high]];
}

function restorePanel(panel: Panel, rows: Int32Array): Panel {
  if (panel.kind === "curve") {
    const lines = panel.lines.map((line) => ({
      ...line,
      rows: line.rows
        ? Array.from(line.rows, (row) => rows[row])
        : rows.subarray(0, line.values.length),
    }));
    return { ...panel, lines };
  }
  if (panel.kind === "spans") {
    const lanes = panel.lanes.map(({ name, spans }) => ({
      name,
      spans: spans.map((span) => restoreSpan(span, rows)),
    }));
    return { ...panel, lanes };
  }
  return panel;
}

/** Moves a change from the rows that the detector saw to the user's rows. */
export function restoreChange(change: Change, { originalRows }: Series): Change {
  if (!originalRows) return change;
  const interval = change.interval && restoreSpan(change.interval, originalRows);
  return { ...change, index: originalRows[change.index], interval };
}

/** The same for the standard fields of `details`. */
export function restoreDetails(details: Details, { originalRows }: Series): Details {
  if (!originalRows) return details;
  return {
    ...details,
    outliers: details.outliers?.map((each) => ({ ...each, index: originalRows[each.index] })),
    panels: details.panels?.map((panel) => restorePanel(panel, originalRows)),
  };
}
