import type { Matrix } from "@breakline/core-linalg";
import type { Random } from "@breakline/core-stats";
import type { Gaussian } from "./gaussian.js";
import type { Encoding } from "./latents.js";
import { truncatedNormal } from "./truncated-normal.js";

/** Redraws every unknown latent of the rows `[start, end)`, each given the rest of its row. */
export function impute(
  { latents, sources }: Encoding,
  { table, labels }: { readonly table: Matrix; readonly labels: Uint8Array },
  [start, end]: readonly number[],
  gaussians: readonly Gaussian[],
  random: Random,
): void {
  const { columns, data } = table;
  function redraw(row: number, j: number, low: number, high: number): void {
    const gaussian = gaussians[labels[row]];
    const centre = gaussian.conditionalMean(data, row * columns, j);
    const sd = gaussian.conditionalSds[j];
    data[row * columns + j] =
      centre + sd * truncatedNormal((low - centre) / sd, (high - centre) / sd, random);
  }
  latents.forEach(({ range }, j) => {
    if (!range) return;
    const { low, high } = range;
    for (let row = start; row < end; row++)
      if (low[row] < high[row]) redraw(row, j, low[row], high[row]);
  });
  for (const { latents: group, winners } of sources) {
    if (!winners) continue;
    for (let row = start; row < end; row++) {
      const winner = Number.isNaN(winners[row]) ? -1 : group[winners[row]];
      let runnerUp = -Infinity;
      for (const j of group) {
        if (j === winner) continue;
        redraw(row, j, -Infinity, winner < 0 ? Infinity : data[row * columns + winner]);
        runnerUp = Math.max(runnerUp, data[row * columns + j]);
      }
      if (winner >= 0) redraw(row, winner, runnerUp, Infinity);
    }
  }
}
