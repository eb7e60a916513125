/** A sample this large gives a robust scale to about 1%. */
export const SAMPLE_SIZE = 20_000;

/** The fractional parts of its multiples spread evenly, and fall in step with no cycle. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Samples take one row from each of `SAMPLE_SIZE` equal stretches, and always the last row. */
export function sampledRow(i: number, rows: number): number {
  if (rows <= SAMPLE_SIZE) return i;
  if (i === SAMPLE_SIZE - 1) return rows - 1;
  const jitter = i * GOLDEN_RATIO;
  return Math.floor((i + jitter - Math.floor(jitter)) * (rows / SAMPLE_SIZE));
}

/** The values of the sampled rows. A short column is its own sample. */
export function sampleOf(values: Float64Array): Float64Array {
  if (values.length <= SAMPLE_SIZE) return values;
  const sample = new Float64Array(SAMPLE_SIZE);
  for (let i = 0; i < SAMPLE_SIZE; i++) sample[i] = values[sampledRow(i, values.length)];
  return sample;
}

/** A sample of the differences between rows `lag` apart. */
export function sampleMoves(values: Float64Array, lag = 1): Float64Array {
  const rows = Math.max(0, values.length - lag);
  const sample = new Float64Array(Math.min(rows, SAMPLE_SIZE));
  for (let i = 0; i < sample.length; i++) {
    const row = sampledRow(i, rows);
    sample[i] = values[row + lag] - values[row];
  }
  return sample;
}
