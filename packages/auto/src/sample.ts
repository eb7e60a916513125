/** A sample this large gives a robust scale to about 1%. */
const USUAL_SIZE = 20_000;

/** The fractional parts of its multiples spread evenly, and fall in step with no cycle. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** `valueAt` of every row below `rows`, or of one row from each of `most` equal stretches. */
export function sampleRows(
  rows: number,
  valueAt: (row: number) => number,
  most = USUAL_SIZE,
): Float64Array {
  const sample = new Float64Array(Math.max(0, Math.min(rows, most)));
  const stretch = rows / sample.length;
  for (let i = 0; i < sample.length; i++) {
    sample[i] = valueAt(Math.floor((i + ((i * GOLDEN_RATIO) % 1)) * stretch));
  }
  return sample;
}
