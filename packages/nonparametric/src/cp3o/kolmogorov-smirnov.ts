import { createRandom } from "@breakline/core-stats";
import { gatherBins, openBinCounts, withBinCounts } from "../bins/bin-counts.js";
import type { BinCounts, Binned } from "../bins/bin-counts.js";
import { binValues } from "../bins/bin-values.js";
import { createShuffles } from "../permutation/permutation-test.js";
import { defineShuffleTask, type ShuffleJob } from "../permutation/shuffle-task.js";
import { enclose, gridBounds, type Stretch } from "../permutation/stretch.js";
import { balance, oneByOne, type Grid, type Scorer } from "./programme.js";

type Columns = readonly Float64Array[];

/** Up to this size every distinct value is a cut, which makes the distance exact. */
const [MOST_ROWS_EXACT, MOST_COLUMNS_EXACT] = [1000, 8];
const QUANTILE_CUTS = 128;
/** Gaps are compared in single precision. */
const TIE = 1 - 1e-6;

export function cutsFor(rows: number, width: number): number {
  const isSmall = rows <= MOST_ROWS_EXACT && width <= MOST_COLUMNS_EXACT;
  return 4 * Math.ceil((isSmall ? rows : Math.min(rows, QUANTILE_CUTS)) / 4);
}

function binColumns(columns: Columns, seed: number): Binned {
  const [rows, width] = [columns[0].length, columns.length];
  const binCount = cutsFor(rows, width);
  const random = createRandom(seed);
  return gatherBins({ rows, width, binCount }, (j) => binValues(columns[j], binCount, random));
}

/** The largest gap between the distribution functions of neighbouring blocks, in any column. */
export function ksDistance(columns: Columns, start: number, split: number, end: number): number {
  let widest = 0;
  for (const values of columns) {
    const left = values.slice(start, split).sort();
    const right = values.slice(split, end).sort();
    for (let i = 0, j = 0; i < left.length && j < right.length;) {
      const cut = Math.min(left[i], right[j]);
      while (i < left.length && left[i] === cut) i++;
      while (j < right.length && right[j] === cut) j++;
      widest = Math.max(widest, Math.abs(i / left.length - j / right.length));
    }
  }
  return widest;
}

export function ksScorer(columns: Columns, grid: Grid, seed: number): Scorer {
  const { bounds } = grid;
  const counts = openBinCounts(binColumns(columns, seed), bounds.length);
  counts.cumulate(bounds);
  const scorer = oneByOne(grid, (start, split, end) => {
    const weight = balance(bounds[split] - bounds[start], bounds[end] - bounds[split]);
    return 2 * weight * counts.ksDistance(start, split, end);
  });
  return { ...scorer, release: counts.release };
}

/** The distance between the `reach` rows on each side of the split, with no weight. */
export function ksWindowScorer(columns: Columns, grid: Grid, reach: number): Scorer {
  const known = new Float64Array(grid.bounds.length).fill(-1);
  return oneByOne(grid, (_, place) => {
    const split = grid.bounds[place];
    if (known[place] < 0) known[place] = ksDistance(columns, split - reach, split, split + reach);
    return known[place];
  });
}

function statisticsOn(counts: BinCounts, bounds: Int32Array): Float64Array {
  const last = bounds.length - 1;
  const rows = bounds[last];
  return Float64Array.from(
    bounds.subarray(1, last),
    (split, k) => 2 * rows * balance(split, rows - split) * counts.ksDistance(0, k + 1, last),
  );
}

interface KsJob extends ShuffleJob {
  readonly binned: Binned;
  readonly bounds: Int32Array;
}

export const ksShuffles = /* @__PURE__ */ defineShuffleTask("ks-shuffles", (job: KsJob) => {
  const counts = openBinCounts(job.binned, job.bounds.length);
  return {
    maxima([order]) {
      counts.cumulate(job.bounds, order);
      return [Math.max(...statisticsOn(counts, job.bounds))];
    },
    release: counts.release,
  };
});

export function ksStretch(columns: Columns, seed: number): Stretch {
  const binned = binColumns(columns, seed);
  const { rows } = binned;
  return {
    rows,
    statisticsAt(splits) {
      const bounds = enclose(splits, rows);
      return withBinCounts(binned, bounds, (counts) => statisticsOn(counts, bounds));
    },
    targetFor: (statistic) => TIE * statistic,
    shuffles: (minSize, split) =>
      createShuffles(ksShuffles, { rows, seed, binned, bounds: gridBounds(rows, minSize, split) }),
  };
}
