import type { PanelValues } from "@breakline/core";

export interface Points {
  readonly rows: number[];
  readonly values: (number | null)[];
}

/** The least and greatest of the finite values; undefined where there are none. */
export function extent(lists: readonly PanelValues[]): [number, number] | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i] ?? NaN;
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** At most `most` points of `[start, end)`: the lowest and highest of each run, so that spikes survive. */
export function thin(
  values: PanelValues,
  rows: ArrayLike<number | null> | undefined,
  most: number,
  start = 0,
  end = values.length,
): Points {
  const points: Points = { rows: [], values: [] };
  const run = end - start <= most ? 1 : Math.ceil((2 * (end - start)) / most);
  for (let first = start; first < end; first += run) {
    let [lowAt, highAt, low, high] = [first, first, Infinity, -Infinity];
    for (let i = first; i < Math.min(end, first + run); i++) {
      const value = values[i] ?? NaN;
      if (!Number.isFinite(value)) continue;
      if (value < low) [low, lowAt] = [value, i];
      if (value > high) [high, highAt] = [value, i];
    }
    for (const at of lowAt === highAt
      ? [lowAt]
      : [Math.min(lowAt, highAt), Math.max(lowAt, highAt)]) {
      points.rows.push(rows?.[at] ?? at);
      points.values.push(low <= high ? values[at] : null);
    }
  }
  return points;
}

/** Drops the digits that neither the picture nor a tooltip would show. */
export function rounded({ rows, values }: Points): Points {
  const [low, high] = extent([values]) ?? [0, 0];
  const offset = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const digits = Math.min(17, 6 + Math.max(0, Math.ceil(offset) || 0));
  const round = (value: number): number =>
    Number.isInteger(value) && Math.abs(value) < 1e10 ? value : Number(value.toPrecision(digits));
  return { rows, values: values.map((value) => (value === null ? null : round(value))) };
}

/** The position of the first entry that is at least `value`, in a rising list. */
export function firstAtLeast(sorted: readonly number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
