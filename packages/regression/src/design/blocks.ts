/** `count` near-equal `[start, end)` ranges, or fewer so that each has `leastRows`; at least one. */
export function equalBlocks(rows: number, count: number, leastRows = 1): [number, number][] {
  const blocks = Math.max(1, Math.min(count, Math.floor(rows / leastRows)));
  const edge = (k: number): number => Math.floor((k * rows) / blocks);
  return Array.from({ length: blocks }, (_, k) => [edge(k), edge(k + 1)]);
}

/** Pilot fits to this many blocks give the noise, the dispersion and starting values. */
export const PILOT_BLOCKS = 10;
