import { openBinCounts, withBinCounts, type BinCounts, type Binned } from "../bins/bin-counts.js";
import { createShuffles, type Shuffles } from "../permutation/permutation-test.js";
import { defineShuffleTask, type ShuffleJob } from "../permutation/shuffle-task.js";
import { bestSplitBetween, enclose, gridBounds } from "../permutation/stretch.js";
import type { Points } from "./points.js";
import { projectPoints } from "./projections.js";
import { energyStatistic, energyTarget } from "./statistic.js";
import type { EnergyStretch, StretchSettings } from "./statistic.js";

interface Grid {
  readonly bounds: Int32Array;
  readonly minSize: number;
  readonly freeEnd: boolean;
}

interface ProjectedJob extends ShuffleJob, Grid {
  readonly binned: Binned;
}

/** The places in the bounds of the best split and of the end of its right block. */
function scanGrid(
  { within }: BinCounts,
  { bounds, minSize, freeEnd }: Grid,
): { split: number; end: number; statistic: number } {
  const leading = Float64Array.from(bounds, (_, k) => within(0, k));
  let best = { split: 1, end: bounds.length - 1, statistic: -Infinity };
  for (let end = freeEnd ? 2 : bounds.length - 1; end < bounds.length; end++) {
    for (let split = 1; bounds[split] + minSize <= bounds[end]; split++) {
      const [left, right] = [bounds[split], bounds[end] - bounds[split]];
      const trailing = within(split, end);
      const statistic = energyStatistic(leading[split], trailing, leading[end], left, right);
      if (statistic > best.statistic) best = { split, end, statistic };
    }
  }
  return best;
}

export const projectedShuffles = /* @__PURE__ */ defineShuffleTask(
  "projected-energy-shuffles",
  (job: ProjectedJob) => {
    const counts = openBinCounts(job.binned, job.bounds.length);
    return {
      maxima([order]) {
        counts.cumulate(job.bounds, order);
        return [scanGrid(counts, job).statistic];
      },
      release: counts.release,
    };
  },
);

/** The energy statistic from binned projections, searched on a grid: linear in the rows. */
export function projectedStretch(points: Points, settings: StretchSettings): EnergyStretch {
  const { rows } = points;
  const { seed, blockSize, tick } = settings;
  tick();
  const binned = projectPoints(points, seed);
  const total = withBinCounts(binned, enclose([], rows), ({ within }) => within(0, 1));

  function statisticsUpTo(end: number, splits: Int32Array): Float64Array {
    const last = splits.length + 1;
    return withBinCounts(binned, enclose(splits, end), ({ within }) => {
      const union = within(0, last);
      return Float64Array.from(splits, (split, k) =>
        energyStatistic(within(0, k + 1), within(k + 1, last), union, split, end - split),
      );
    });
  }
  function shufflesOn(minSize: number, freeEnd: boolean, split?: number): Shuffles {
    const bounds = gridBounds(rows, minSize, split);
    const job = { rows, seed, blockSize, binned, bounds, minSize, freeEnd };
    return createShuffles(projectedShuffles, job);
  }
  return {
    rows,
    bestSplit(minSize, freeEnd) {
      const bounds = gridBounds(rows, minSize);
      const { split, end, statistic } = withBinCounts(binned, bounds, (counts) =>
        scanGrid(counts, { bounds, minSize, freeEnd }),
      );
      const index = bestSplitBetween(
        (splits) => statisticsUpTo(bounds[end], splits),
        Math.max(minSize, bounds[split - 1]),
        Math.min(bounds[end] - minSize, bounds[split + 1]),
      );
      // The statistic stays that of the grid, which is what the shuffles are searched on.
      return { index, statistic };
    },
    statisticsAt: (splits) => statisticsUpTo(rows, splits),
    targetFor: (statistic) => energyTarget(statistic, total, rows),
    searchShuffles: shufflesOn,
    shuffles: (minSize, split) => shufflesOn(minSize, false, split),
  };
}
