import { requireWithin } from "@breakline/core/internal";
import { stepOf, type Problem } from "../problem.js";
import { runSweep } from "./engine.js";

const MOST_CELLS = 250_000_000;

/**
 * The best segmentation with each number of changes from 0 to `most`, by one sweep for each.
 */
export function optimaByCount(
  problem: Problem,
  most: number,
  resolution: number,
  instead: string,
): { costs: number[]; changePoints: (count: number) => number[] } {
  const { rows } = problem;
  requireWithin((most + 1) * rows, {
    subject: "A count of changes that no penalty gives",
    unit: "cells (segments times rows)",
    limit: MOST_CELLS,
    instead,
  });
  const layers: Int32Array[] = [];
  const costs: number[] = [];
  let entry = new Float64Array(rows + 1).fill(Infinity, 1);
  for (let count = 0; count <= most; count++) {
    const totals = new Float64Array(rows + 1).fill(Infinity);
    const starts = new Int32Array(rows + 1);
    const step = stepOf(problem, count / (most + 1), (count + 1) / (most + 1));
    runSweep(step, { entry, totals, starts, penalty: 0, resolution });
    layers.push(starts);
    costs.push(totals[rows]);
    entry = totals;
  }
  return {
    costs,
    changePoints(count) {
      const found: number[] = [];
      for (let layer = count, at = rows; layer > 0; layer--) found.push((at = layers[layer][at]));
      return found.reverse();
    },
  };
}
