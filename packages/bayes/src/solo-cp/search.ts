import { SplitTest } from "../shared/split-test.js";
import { findClusters, type Cluster } from "../spike-slab/clusters.js";
import type { Levels, SpikeSlab } from "../spike-slab/levels.js";
import { likeliestVariance, scanCells, type Scan } from "./scan.js";

/** A change with the cluster that proposed it. */
export interface Candidate extends Cluster {
  readonly logOdds: number;
}

export interface SoloSearch {
  readonly found: readonly Candidate[];
  /** The scan whose probabilities are reported, and its background variance. */
  readonly scan: Scan;
  readonly backgroundVariance: number;
}

/** Changes keep this many cells from the ends and, when moved, from each other. */
const CLEARANCE = 5;
/** The single-change rule ignores this share of the cells at each end. */
const SINGLE_TRIM = 0.05;

/** A few batches or bins may each hold many rows, so short series keep less clearance. */
function clearanceFor(cells: number): number {
  return Math.max(1, Math.min(CLEARANCE, cells >> 2));
}

export function defaultPrior(cells: number): SpikeSlab {
  return { priorProbability: 0.1, spikeVariance: 1 / cells, slabVariance: cells };
}

/** The paper's read-out: the peak of each cluster of cells that favour the slab. */
export function candidatesOf({ logOdds }: Scan, radius: number): Candidate[] {
  const clearance = clearanceFor(logOdds.length);
  return findClusters(logOdds, 0, radius)
    .filter(({ peak }) => peak >= clearance && peak <= logOdds.length - clearance)
    .map((cluster) => ({ ...cluster, logOdds: logOdds[cluster.peak] }));
}

/** No one background variance suits both faint and huge changes, so three propose candidates. */
export function pooledSearch(
  levels: Levels,
  prior: SpikeSlab,
  radius: number,
  progress: (fraction: number) => void,
): SoloSearch {
  const count = levels.weights.length;
  const backgroundVariance = 0.1 * likeliestVariance(levels);
  progress(0.5);
  const scan = scanCells(levels, prior, backgroundVariance);
  const others = [2 / count, 0.1 / count].flatMap((variance) =>
    candidatesOf(scanCells(levels, prior, variance), radius),
  );
  progress(0.9);
  const byPeak = new Map([...others, ...candidatesOf(scan, radius)].map((one) => [one.peak, one]));
  const test = new SplitTest(levels.weights, levels.sums);
  const pooled = [...byPeak.keys()].sort((a, b) => a - b);
  const kept = test.dropWeakest(pooled, 3 * Math.log(count));

  const clearance = clearanceFor(count);
  const found: Candidate[] = [];
  kept.forEach((cell, i) => {
    const [start, end] = [found.at(-1)?.peak ?? 0, kept[i + 1] ?? count];
    const peak = test.bestSplit(start, end, start + clearance, end - clearance) ?? cell;
    const { first, last, logOdds } = byPeak.get(cell) as Candidate;
    found.push({ peak, first: Math.min(first, peak), last: Math.max(last, peak), logOdds });
  });
  return { found, scan, backgroundVariance };
}

/** Where the slab's posterior means, from the series and from its mirror image, add up to most. */
export function singleChange(
  levels: Levels,
  prior: SpikeSlab,
  backgroundVariance: number,
  fromZero: boolean,
): SoloSearch {
  const count = levels.weights.length;
  const mirrored = {
    weights: levels.weights.toReversed(),
    sums: levels.sums.toReversed().map((sum) => -sum),
  };
  const [scan, mirror] = [levels, mirrored].map((side) =>
    scanCells(side, prior, backgroundVariance, fromZero),
  );
  const slabMean = ({ jumps, jumpVariances }: Scan, cell: number): number =>
    (jumps[cell] * prior.slabVariance) / (jumpVariances[cell] + prior.slabVariance);
  const trim = Math.ceil(SINGLE_TRIM * count);
  let peak = trim;
  let largest = -1;
  for (let cell = trim; cell <= count - trim; cell++) {
    const size = Math.abs(slabMean(scan, cell) + slabMean(mirror, count - cell));
    if (size > largest) [peak, largest] = [cell, size];
  }
  const around = findClusters(scan.logOdds, 0, 1).find(
    ({ first, last }) => first <= peak && peak <= last,
  );
  const found = [{ first: peak, last: peak, ...around, peak, logOdds: scan.logOdds[peak] }];
  return { found, scan, backgroundVariance };
}
