import { segmentBounds, type Panel } from "@breakline/core";
import { breakGrid } from "@breakline/solvers/internal";
import type { Attempt, Searched } from "./search.js";
import { gapAt, labelOf, type Switch } from "./switching.js";

const PROFILE_POINTS = 60;

/** Values at places of the sorted rows: over the rows for time, and otherwise over the variable. */
function along(
  variable: Switch,
  [title, label]: readonly [string, string],
  places: readonly number[],
  values: ArrayLike<number>,
  threshold?: number,
): Panel {
  if (variable.column === undefined) {
    const rows = places.map((place) => variable.values[place]);
    return { kind: "curve", title, label, lines: [{ name: label, rows, values }], threshold };
  }
  const x = places.map((place) => gapAt(variable, place)[0]);
  const lines = [{ name: label, values }];
  return { kind: "chart", title, mark: "line", xLabel: labelOf(variable), yLabel: label, x, lines };
}

/** What a threshold at `place` saves between two others. */
export function gainOf(
  { problem: { model } }: Attempt,
  start: number,
  place: number,
  end: number,
): number {
  const lossOf = (from: number, to: number): number =>
    model.fit(from, to, new Float64Array(model.size), true);
  return lossOf(start, end) - lossOf(start, place) - lossOf(place, end);
}

/** Each place is scored as a new position for the nearest threshold. */
function gainPanel(attempt: Attempt, price: number): Panel {
  const { model, minSize, canBreak } = attempt.problem;
  const found = attempt.best.changePoints;
  const bounds = segmentBounds(found, model.rows);
  const grid = breakGrid(0, model.rows, Math.max(1, model.rows / PROFILE_POINTS), canBreak);
  const points = [...new Set([...grid, ...found])]
    .sort((a, b) => a - b)
    .flatMap((place) => {
      const distances = found.map((each) => Math.abs(each - place));
      const nearest = distances.indexOf(Math.min(...distances));
      const [start, end] = nearest < 0 ? bounds[0] : [bounds[nearest][0], bounds[nearest + 1][1]];
      const fits = Math.min(place - start, end - place) >= minSize;
      return fits ? { place, gain: gainOf(attempt, start, place, end) } : [];
    });
  const places = points.map(({ place }) => place);
  const gains = points.map(({ gain }) => gain);
  return along(attempt.variable, ["What a threshold saves", "gain"], places, gains, price);
}

function variablesPanel({ attempts }: Searched): Panel {
  return {
    kind: "table",
    title: "Switching variables",
    header: ["variable", "thresholds", "p-value", "criterion"],
    rows: attempts.map(({ variable, best, pValue, criterion }) => [
      labelOf(variable),
      best.changePoints.map((place) => Number(gapAt(variable, place)[0].toPrecision(4))).join(", "),
      pValue ?? null,
      criterion,
    ]),
  };
}

export function searchPanels(searched: Searched): Panel[] {
  const { variable, proposal } = searched.winner;
  const { jumps } = proposal;
  return [
    ...(variable.column === undefined ? [] : [variablesPanel(searched)]),
    gainPanel(searched.winner, searched.price),
    ...(jumps
      ? [along(variable, ["Jumps of the fused lasso", "size"], jumps.places, jumps.sizes)]
      : []),
  ];
}
