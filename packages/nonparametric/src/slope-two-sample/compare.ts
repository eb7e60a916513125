import { invalidOption, type Context } from "@breakline/core";
import { holm, logNormalTail } from "@breakline/core-stats/internal";
import { checkLevel, createShuffles, permutationTest } from "../permutation/permutation-test.js";
import type { SlopeCluster } from "../slope-clustering/cluster-rows.js";
import { binomialScore, exactScore, logExactTail, wilsonInterval } from "./counts.js";
import type { SlopeTestSettings } from "./options.js";
import { chooseBlockSize, openScan, scanTask, type ScanJob } from "./scan.js";

/** A cluster, or all the outlier clusters together. */
export interface RegionTest {
  /** Its place among the clusters; null for the outlier clusters. */
  readonly cluster: number | null;
  readonly type: SlopeCluster["type"];
  readonly centre: SlopeCluster["centre"];
  readonly counts: readonly [before: number, after: number];
  /** The share of its rows that come before the split, with Wilson's interval. */
  readonly share: number;
  readonly interval: readonly [low: number, high: number];
  /** Positive where mass vanished, and negative where it appeared. */
  readonly z: number;
  /** For this region alone, a given split and independent rows. */
  readonly logPValue: number;
  /** Allows for the other regions, and for the scan and the blocks where they are used. */
  readonly adjustedPValue: number;
}

export interface SlopeComparison {
  readonly rows: readonly [before: number, after: number];
  readonly pValue: number;
  /** The largest absolute z first. */
  readonly regions: readonly RegionTest[];
  /** For each cluster, its rows on each side. */
  readonly composition: readonly (readonly [before: number, after: number])[];
  readonly blockSize: number;
  /** The largest absolute z over all splits, and the first row after the split that gives it. */
  readonly scan?: { readonly score: number; readonly split: number };
}

type Region = Omit<RegionTest, "adjustedPValue">;
type Verdict = Pick<SlopeComparison, "pValue" | "blockSize" | "scan"> & { adjusted: number[] };

function measureRegions(
  clusters: readonly SlopeCluster[],
  composition: SlopeComparison["composition"],
  [first, second]: SlopeComparison["rows"],
  { preset, includeOutliers, minClusterSize, alpha }: SlopeTestSettings,
): Region[] {
  const isPaper = preset === "paper";
  const all = clusters.map(({ type, centre }, k) => ({
    cluster: k,
    type,
    centre,
    counts: composition[k],
  }));
  const outlying = (side: number): number =>
    all.reduce((sum, { type, counts }) => sum + (type === "outlier" ? counts[side] : 0), 0);
  const counts = [outlying(0), outlying(1)] as const;
  const outliers = { cluster: null, type: "outlier", centre: null, counts } as const;
  return [
    ...all.filter(({ type }) => type !== "outlier"),
    ...(includeOutliers && !isPaper ? [outliers] : []),
  ]
    .filter(({ counts }) => counts[0] + counts[1] >= (isPaper ? 1 : minClusterSize))
    .map((region) => {
      const [count, size] = [region.counts[0], region.counts[0] + region.counts[1]];
      const margins = { rows: first + second, first, size };
      const z = (isPaper ? binomialScore : exactScore)(count, margins);
      const logPValue = isPaper
        ? Math.LN2 + logNormalTail(Math.abs(z))
        : logExactTail(count, margins);
      const interval = wilsonInterval(count, size, alpha);
      return { ...region, share: count / size, interval, z, logPValue };
    })
    .sort((a, b) => Math.abs(b.z) - Math.abs(a.z));
}

/** The given split is always among those scanned. */
function scanRange(
  rows: number,
  split: number,
  { scan, minSize }: SlopeTestSettings,
): ScanJob["range"] {
  const margin = minSize ?? Math.max(10, Math.ceil(rows / 20));
  return scan ? [Math.min(split, margin), Math.max(split, rows - margin)] : [split, split];
}

/** Each region is set against the largest score of each shuffle. */
function judgeByShuffles(
  job: ScanJob & { blockSize: number },
  scores: readonly number[],
  settings: SlopeTestSettings,
  context: Context,
): Verdict {
  checkLevel(settings);
  const observed = openScan(job)();
  // Scores of whole counts tie, and rounding must not break the ties.
  const slack = 1 - 1e-9;
  const shuffles = createShuffles(scanTask, job);
  const { pValue, maxima } = permutationTest([shuffles], slack * observed.score, settings, context);
  const adjusted = scores.map(
    (z) => (1 + maxima.filter((each) => each >= slack * Math.abs(z)).length) / (1 + maxima.length),
  );
  return { pValue, adjusted, blockSize: job.blockSize, ...(settings.scan && { scan: observed }) };
}

function judge(
  regions: readonly Region[],
  cells: Int32Array,
  split: number,
  settings: SlopeTestSettings,
  context: Context,
): Verdict {
  const rows = cells.length;
  const sizes = regions.map(({ counts }) => counts[0] + counts[1]);
  if (sizes.every((size) => size === rows)) {
    context.warn(
      "one-region",
      "The rows do not fall into regions that can be compared, so p is 1.",
    );
    return { pValue: 1, adjusted: regions.map(() => 1), blockSize: 1 };
  }
  const isPaper = settings.preset === "paper";
  const { blockSize = isPaper ? 1 : chooseBlockSize(cells, sizes, split) } = settings;
  if (blockSize > Math.ceil(rows / 5)) {
    throw invalidOption("blockSize", blockSize, `at most ${Math.ceil(rows / 5)} for ${rows} rows`);
  }
  if (settings.scan || blockSize > 1) {
    const range = scanRange(rows, split, settings);
    const scores = regions.map(({ counts }, k) =>
      exactScore(counts[0], { rows, first: split, size: sizes[k] }),
    );
    const job = { rows, cells, sizes, range, blockSize, seed: context.seed };
    return judgeByShuffles(job, scores, settings, context);
  }
  const pValues = regions.map(({ logPValue }) => Math.exp(logPValue));
  const adjusted = isPaper
    ? pValues.map((p) => Math.min(1, p * pValues.length))
    : [...holm(pValues)];
  return { pValue: Math.min(...adjusted), adjusted, blockSize };
}

/** Compares the clusters of the rows before `split` with those of the rest. */
export function compareLabels(
  clusters: readonly SlopeCluster[],
  labels: Int32Array,
  split: number,
  settings: SlopeTestSettings,
  context: Context,
): SlopeComparison {
  const rows = [split, labels.length - split] as const;
  const composition = clusters.map((): [number, number] => [0, 0]);
  labels.forEach((label, row) => composition[label][row < split ? 0 : 1]++);
  const regions = measureRegions(clusters, composition, rows, settings);
  const cellOf = clusters.map(({ type }, k) => {
    const cell = regions.findIndex(({ cluster }) => cluster === (type === "outlier" ? null : k));
    return cell < 0 ? regions.length : cell;
  });
  const cells = labels.map((label) => cellOf[label]);
  const { adjusted, ...verdict } = judge(regions, cells, split, settings, context);
  return {
    rows,
    ...verdict,
    regions: regions.map((region, k) => ({ ...region, adjustedPValue: adjusted[k] })),
    composition,
  };
}
