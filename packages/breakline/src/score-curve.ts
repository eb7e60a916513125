import { originalRow } from "@breakline/core";
import type { ContextSettings, CurvePanel, Detection, SeriesInput } from "@breakline/core";
import { configureCost, createContext, prepareSeries } from "@breakline/core/internal";
import { requireWithin, WEIGHTING_ROLES } from "@breakline/core/internal";
import { catalogue, findCost } from "./catalogue.js";

/**
 * For a detection made with a cost of the catalogue: what would be saved, in -2 log-likelihood, if
 * the nearest change lay at each row. It peaks at the changes, with their scores. Where there is no
 * change, it is what a first one would save.
 *
 * @example
 * const data = [1, 2, 1, 2, 9, 8, 9, 8];
 * const scores = scoreCurve(data, detect(data, { cost: "mean" })).lines[0].values;
 * Number(scores[4]) > Number(scores[3]); // => true
 */
export function scoreCurve(
  data: SeriesInput,
  detection: Detection,
  settings?: ContextSettings,
  known = catalogue,
): CurvePanel {
  const { progress } = createContext(settings);
  const { options, columns, changePoints } = detection;
  const { series } = prepareSeries(data, { ...options, columns }, { weighting: WEIGHTING_ROLES });
  const id = options.cost as string;
  const cost = configureCost(findCost(id, known), options.costOptions).prepare(series);
  if (cost.rowLimit) requireWithin(series.rows, cost.rowLimit);
  const scale = cost.penaltyScale ?? 1;
  const minSize = typeof options.minSize === "number" ? options.minSize : cost.minSize;

  const rows = new Int32Array(series.rows).map((_, row) => originalRow(series, row));
  const changes = new Set(changePoints);
  const bounds = [
    0,
    ...rows.map((_, row) => row).filter((row) => changes.has(rows[row])),
    series.rows,
  ];
  const values = new Float64Array(series.rows).fill(NaN);
  const last = bounds.length - 1;
  for (let i = 1; i < Math.max(2, last); i++) {
    const [start, end] = [bounds[i - 1], bounds[Math.min(last, i + 1)]];
    const from = i === 1 ? start : Math.ceil((start + bounds[i]) / 2);
    const to = i >= last - 1 ? end : Math.ceil((bounds[i] + end) / 2);
    const whole = end - start >= 2 * minSize ? cost.evaluate(start, end) : NaN;
    for (let row = Math.max(from, start + minSize); row < to && row <= end - minSize; row++) {
      values[row] = (whole - cost.evaluate(start, row) - cost.evaluate(row, end)) / scale;
      if (row % 16 === 0) progress(row / series.rows);
    }
  }
  const threshold = typeof options.penalty === "number" ? options.penalty / scale : undefined;
  const title = `Score of a change at each row, by the cost ${id}`;
  return {
    kind: "curve",
    title,
    label: "score",
    lines: [{ name: "score", values, rows }],
    threshold,
  };
}
