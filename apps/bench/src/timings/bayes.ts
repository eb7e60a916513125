import { basadCp, nose, prisca, sbpcpm, soloCp, tvHmm, tvHmmMmd } from "@breakline/bayes";
import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, evenChanges } from "@breakline/evaluate";
import { timing, type Timing } from "../harness/timing.js";
import { fixedVariances, randomVariances } from "../studies/bayes/prisca.js";
import { BLOCKS } from "../studies/bayes/spike-slab.js";
import { drawGaussians, modelTwo, poissonRates } from "../studies/bayes/tv-hmm.js";

type Data = (rows: number, random: Random) => Series;

const blocks: Data = (rows, random) => {
  const changes = BLOCKS.changes.map((change) => Math.round((change * rows) / BLOCKS.rows));
  return drawSeries(
    rows,
    changes,
    (segment) => BLOCKS.means[segment] + BLOCKS.sd * random.normal(),
  );
};

function steps(means: readonly number[], sd: number): Data {
  return (rows, random) =>
    drawSeries(rows, evenChanges(rows, means.length - 1), (i) => means[i] + sd * random.normal());
}

const variances: Data = (rows, random) => randomVariances(rows, 7)(random, true)[0];
const trending: Data = (rows, random) => fixedVariances(rows, 0, true)(random, true)[0];
const gaussians: Data = (rows, random) => drawGaussians(modelTwo(), rows, 4, random);
const counts: Data = (rows, random) =>
  drawSeries(rows, evenChanges(rows, 4), (segment) => poissonRates(segment, random));

export const timings: Timing[] = [
  timing("solo-cp", "BLOCKS, 11 changes", 2048, blocks, soloCp),
  timing("solo-cp-long", "BLOCKS, 11 changes", 100_000, blocks, soloCp),
  timing("basad-cp", "BLOCKS, 11 changes", 2048, blocks, basadCp),
  timing("prisca", "7 changes in variance", 1000, variances, prisca),
  timing("prisca-trend", "4 changes in variance about a parabola", 500, trending, (series) =>
    prisca(series, { trend: true }),
  ),
  timing("tv-hmm", "5 columns, 4 changes", 500, gaussians, tvHmm),
  timing("tv-hmm-mmd", "counts, 4 changes", 500, counts, tvHmmMmd),
  timing("nose", "7 changes in mean", 400, steps([0, 1.5, 3, 1.5, 3, 0.5, 2, 0], Math.SQRT2), nose),
  timing("sbpcpm", "2 changes in mean", 150, steps([1, 3, 5], Math.sqrt(3)), sbpcpm),
];
