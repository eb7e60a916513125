import { segmentBounds } from "@breakline/core";
import { searchedPValue } from "@breakline/search";
import type { Assessment, Track } from "../column/track.js";
import { bestRow } from "../signal/best-row.js";
import type { Rules } from "../signal/rules.js";

/** A track, and the column that it belongs to; none for the one that pools all columns. */
export interface Source {
  readonly track: Track;
  readonly column?: number;
}

/** One track's change. */
export interface Finding extends Source, Assessment {
  readonly index: number;
  readonly gain: number;
  readonly pValue: number;
}

/** Findings of different tracks that are one change. */
export interface Cluster {
  readonly index: number;
  /** The strongest first. */
  readonly findings: Finding[];
}

/** `searches` is how many tracks could have had changes. */
function findingsOf(source: Source, rows: number, searches: number): Finding[] {
  const { changePoints, noiseDegrees } = source.track;
  const segments = segmentBounds(changePoints, rows);
  return changePoints.map((found, i) => {
    const [start, end] = [segments[i][0], segments[i + 1][1]];
    const assessment = source.track.assess(start, found, end);
    const index = bestRow(assessment, found);
    const gain = Math.max(0, assessment.unchanged - assessment.deviance(index));
    const { degrees } = assessment;
    const pValue = searchedPValue(
      { start, index, end, rows, gain, degrees, noiseDegrees },
      searches,
    );
    return { ...source, ...assessment, index, gain, pValue };
  });
}

/** What a finding loses by moving to a cluster. */
function lossAt(finding: Finding, { index, findings }: Cluster): number {
  const isOpen = index >= finding.first && index <= finding.last;
  if (!isOpen || findings.some(({ track }) => track === finding.track)) return Infinity;
  return finding.deviance(index) - finding.deviance(finding.index);
}

/** The position in `clusters` of the first that is not before `index`. */
function placeOf(clusters: readonly Cluster[], index: number): number {
  let [low, high] = [0, clusters.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (clusters[middle].index < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How sharply a finding is placed. Jumps go before bends and spreads of like gain. */
function sharpness({ gain, first, last, index, aspects }: Finding): number {
  const perRow = gain * (1 / (index - first + 1) + 1 / (last - index + 1));
  return aspects[0] === "level" ? perRow : perRow / (perRow + 1);
}

/**
 * Groups the tracks' changes, in row order. The best placed go first, and each of the others joins
 * a neighbour unless a row of its own is worth the price of a change.
 */
export function gather(
  sources: readonly Source[],
  rows: number,
  searches: number,
  rules: Rules,
): Cluster[] {
  const findings = sources.flatMap((source) => findingsOf(source, rows, searches));
  findings.sort((left, right) => sharpness(right) - sharpness(left));
  const clusters: Cluster[] = [];
  for (const finding of findings) {
    const place = placeOf(clusters, finding.index);
    let home: Cluster | undefined;
    let least = rules.changePrice;
    for (const neighbour of clusters.slice(Math.max(0, place - 1), place + 1)) {
      const distance = Math.abs(neighbour.index - finding.index);
      const loss = distance < rules.minSize ? -1 / distance : lossAt(finding, neighbour);
      if (loss < least) [home, least] = [neighbour, loss];
    }
    if (home) home.findings.push(finding);
    else clusters.splice(place, 0, { index: finding.index, findings: [finding] });
  }
  for (const cluster of clusters) cluster.findings.sort((left, right) => right.gain - left.gain);
  return clusters;
}
