import { segmentBounds, type Panel } from "@breakline/core";
import { breakGrid, type SparseProblem } from "@breakline/solvers/internal";

const CURVE_POINTS = 40;

/** What a change saves at rows between its neighbours, with both sides refitted. */
export function gainPanel(
  { model, minSize, canBreak }: SparseProblem,
  changePoints: readonly number[],
): Panel {
  const bounds = segmentBounds(changePoints, model.rows);
  const spans =
    changePoints.length === 0
      ? bounds
      : changePoints.map((_, k) => [bounds[k][0], bounds[k + 1][1]]);
  const lines = spans.map(([start, end], k) => {
    const [before, after] = [new Float64Array(model.size), new Float64Array(model.size)];
    const whole = model.fit(start, end, after);
    const grid = breakGrid(
      start + minSize - 1,
      end - minSize + 1,
      Math.max(1, (end - start) / CURVE_POINTS),
      canBreak,
    );
    const rows = [...new Set([...grid, ...changePoints.slice(k, k + 1)])].sort((a, b) => a - b);
    const values = rows.map(
      (row) => whole - model.fit(start, row, before) - model.fit(row, end, after),
    );
    return { name: changePoints.length === 0 ? "any change" : `change ${k + 1}`, rows, values };
  });
  return {
    kind: "curve",
    title: "Gain of a change at each row",
    label: "-2 log-likelihood saved",
    lines,
  };
}

export function countPanel(totals: readonly number[], chosen: number): Panel {
  return {
    kind: "chart",
    title: "Objective by the number of changes",
    mark: "line",
    xLabel: "changes",
    yLabel: "objective",
    x: [...totals.keys()],
    lines: [{ name: "objective", values: totals }],
    chosen,
  };
}
