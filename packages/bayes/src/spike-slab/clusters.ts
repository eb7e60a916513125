/** A chain of cells above a threshold. */
export interface Cluster {
  readonly first: number;
  readonly last: number;
  /** The cell with the highest score. */
  readonly peak: number;
}

/** Chains the cells whose score is above `threshold` for as long as gaps are at most `radius`. */
export function findClusters(scores: Float64Array, threshold: number, radius: number): Cluster[] {
  const clusters: { first: number; last: number; peak: number }[] = [];
  for (let cell = 1; cell < scores.length; cell++) {
    if (!(scores[cell] > threshold)) continue;
    const open = clusters.at(-1);
    if (!open || cell - open.last > radius) {
      clusters.push({ first: cell, last: cell, peak: cell });
      continue;
    }
    open.last = cell;
    if (scores[cell] > scores[open.peak]) open.peak = cell;
  }
  return clusters;
}
