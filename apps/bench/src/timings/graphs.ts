import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import {
  bayesWatch,
  dynamicGgm,
  netcp,
  spectralDifference,
  spectralIntervals,
  vbTvgm,
} from "@breakline/graphs";
import { timing, type Timing } from "../harness/timing.js";
import { drawSpreadChange } from "../studies/graphs/bayes-watch.js";
import { drawPerturbedBand } from "../studies/graphs/dynamic-ggm.js";
import { drawChain } from "../studies/graphs/netcp.js";
import { chainedBlocks, drawAutoregression } from "../studies/graphs/spectral.js";
import { drawRewired } from "../studies/graphs/vb-tvgm.js";

function twoSides(rows: number, random: Random): Series[] {
  return chainedBlocks(54).map((transition) => drawAutoregression(transition, rows, random));
}

export const timings: Timing[] = [
  timing("dynamic-ggm", "10 columns, 1 change", 200, drawPerturbedBand, dynamicGgm),
  timing("netcp", "4 columns, 2 chains of 500 sweeps", 500, drawChain, (series) =>
    netcp(series, { chains: 2, sweeps: 500 }),
  ),
  timing("bayes-watch", "10 columns, 30 batches", 6000, drawSpreadChange, (series) =>
    bayesWatch(series, { batchSize: series.rows / 30 }),
  ),
  timing("vb-tvgm", "20 columns, 5 changes", 300, drawRewired, vbTvgm),
  timing("spectral-difference", "54 columns, rows a side", 2000, twoSides, ([before, after]) =>
    spectralDifference(before, after),
  ),
  timing("spectral-intervals", "54 columns, rows a side", 2000, twoSides, ([before, after]) =>
    spectralIntervals(before, after),
  ),
];
