import { segmentBounds, type ChartPanel, type CurvePanel } from "@breakline/core";
import type { Split } from "./search.js";

const MOST_CURVE_POINTS = 2000;
const MOST_SHAPES = 6;
const WINDOWS_SHOWN = 5;

/** The best score that each row had in any of the intervals, thinned to the peak of each stretch. */
export function profilePanel(splits: readonly Split[], rowCount: number): CurvePanel {
  const stride = Math.ceil(rowCount / MOST_CURVE_POINTS);
  const rows = new Int32Array(Math.ceil(rowCount / stride)).map((_, i) => i * stride);
  const values = new Float64Array(rows.length).fill(NaN);
  for (const { start, profile } of splits) {
    profile.forEach((score, i) => {
      const at = Math.floor((start + i) / stride);
      if (Number.isNaN(score) || score <= values[at]) return;
      values[at] = score;
      rows[at] = start + i;
    });
  }
  const title = "How well shapes tell the rows before from the rows after";
  return { kind: "curve", title, label: "ROC AUC", lines: [{ name: "score", values, rows }] };
}

export function shapesPanel(
  values: Float64Array,
  changePoints: readonly number[],
  { window, minSize }: { window: number; minSize: number },
): ChartPanel {
  const length = Math.min(minSize, WINDOWS_SHOWN * window);
  const segments = segmentBounds(changePoints, values.length).slice(0, MOST_SHAPES);
  return {
    kind: "chart",
    title: "A sample from the middle of each segment",
    mark: "line",
    xLabel: "rows",
    yLabel: "value",
    x: Array.from({ length }, (_, i) => i),
    lines: segments.map(([start, end], i) => {
      const from = (start + end - length) >> 1;
      return { name: `segment ${i + 1}`, values: values.subarray(from, from + length) };
    }),
  };
}
