import type { Panel } from "@breakline/core";
import { logistic } from "@breakline/core-stats/internal";
import { gridOf } from "../shared/grid.js";
import type { CountTrial } from "./choose-count.js";
import { locationOf, sharpnessFor, type Trained, type Training } from "./train.js";

const MOST_POINTS = 2000;
const BINS = 50;

/** The weight of each regime's network in each row, as it was trained. */
export function weightPanel(training: Training, { locations }: Trained): Panel {
  const { positions, lags } = training.examples;
  const shown = gridOf(positions.length, Math.ceil(positions.length / MOST_POINTS)).slice(0, -1);
  const edges = [-Infinity, ...locations, Infinity];
  const gate = (example: number, edge: number): number =>
    logistic(sharpnessFor(training) * (positions[example] - edges[edge]));
  const lines = edges.slice(1).map((_, k) => ({
    name: `regime ${k}`,
    rows: shown.map((example) => example + lags),
    values: shown.map((example) => gate(example, k) - gate(example, k + 1)),
  }));
  return { kind: "curve", title: "The weight of each regime", label: "weight", lines };
}

export function countPanel(trials: readonly CountTrial[], chosen: number): Panel {
  const counts = [...new Set(trials.map(({ changes }) => changes))];
  const lines = [...new Set(trials.map(({ units }) => units))].map((units) => ({
    name: units > 0 ? "networks" : "linear rules",
    values: counts.map(
      (count) =>
        trials.find((trial) => trial.units === units && trial.changes === count)?.loss ?? null,
    ),
  }));
  return {
    kind: "chart",
    title: "Loss on withheld rows",
    mark: "line",
    xLabel: "changes",
    yLabel: "mean loss",
    x: counts,
    lines,
    chosen,
  };
}

export function spreadPanel(training: Training, runs: readonly Trained[]): Panel {
  const lines = runs[0].boundaries.map((_, k) => {
    const values = new Float64Array(BINS);
    for (const { boundaries } of runs)
      values[Math.floor(BINS * locationOf(training, boundaries[k]))]++;
    return { name: `change ${k + 1}`, values };
  });
  return {
    kind: "chart",
    title: "Locations over seeds: the optimiser's spread, and no confidence interval",
    mark: "bar",
    xLabel: "position, from 0 to 1",
    yLabel: "runs",
    x: Array.from({ length: BINS }, (_, bin) => (bin + 0.5) / BINS),
    lines,
  };
}
