import type { Random } from "@breakline/core-stats";

/** The edges of a longer column come from this many of its values. */
const SAMPLE_SIZE = 4096;

/** The largest value of each bin but the last. Bins fill evenly, and a common value has its own. */
function binEdges(sorted: Float64Array, mostBins: number): number[] {
  const groupEnds: number[] = [];
  for (let i = 1; i <= sorted.length; i++) {
    if (i === sorted.length || sorted[i] !== sorted[i - 1]) groupEnds.push(i);
  }
  const edges: number[] = [];
  for (let group = 0, first = 0; group < groupEnds.length - 1; group++) {
    const binsLeft = mostBins - edges.length;
    if (binsLeft === 1) break;
    const share = (sorted.length - first) / binsLeft;
    const end = groupEnds[group];
    const isRoomy = groupEnds.length - group <= binsLeft;
    if (!isRoomy && end - first < share && groupEnds[group + 1] - end < share) continue;
    edges.push(sorted[end - 1]);
    first = end;
  }
  return edges;
}

function sortedSample(values: Float64Array, random: Random): Float64Array {
  if (values.length <= SAMPLE_SIZE) return values.slice().sort();
  const sample = new Float64Array(SAMPLE_SIZE);
  for (let i = 0; i < SAMPLE_SIZE; i++) sample[i] = values[random.integer(values.length)];
  // With both extremes, a rare value beside a common one still gets a bin.
  for (let i = 0; i < values.length; i++) {
    if (values[i] < sample[0]) sample[0] = values[i];
    if (values[i] > sample[1]) sample[1] = values[i];
  }
  return sample.sort();
}

/**
 * Each value's bin, of at most `mostBins` in rising order. Only the order of the values matters,
 * equal values share a bin, and each distinct value has its own where there is room.
 */
export function binValues(values: Float64Array, mostBins: number, random: Random): Uint16Array {
  const found = binEdges(sortedSample(values, random), mostBins);
  const size = 1 << (32 - Math.clz32(found.length));
  const edges = new Float64Array(size).fill(Infinity);
  edges.set(found);
  const bins = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let bin = 0;
    // A search without branches, which would be mispredicted half the time.
    for (let step = size >> 1; step > 0; step >>= 1)
      bin += step & -+(edges[bin + step - 1] < value);
    bins[i] = bin;
  }
  return bins;
}
