import type { PanelValues } from "@breakline/core";

/** The corners of a line. Null breaks it. */
export interface Points {
  readonly xs: number[];
  readonly ys: (number | null)[];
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
  xs: ArrayLike<number | null> | undefined,
  most: number,
  start = 0,
  end = values.length,
): Points {
  const points: Points = { xs: [], ys: [] };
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
      points.xs.push(xs?.[at] ?? at);
      points.ys.push(low <= high ? values[at] : null);
    }
  }
  return points;
}

/** Drops the digits that neither the picture nor a tooltip would show. */
export function rounded({ xs, ys }: Points): Points {
  const [low, high] = extent([ys]) ?? [0, 0];
  const offset = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const digits = Math.min(17, 6 + Math.max(0, Math.ceil(offset) || 0));
  const round = (value: number): number =>
    Number.isInteger(value) && Math.abs(value) < 1e10 ? value : Number(value.toPrecision(digits));
  return { xs, ys: ys.map((value) => (value === null ? null : round(value))) };
}

/** The position of the first entry that is at least `value`, in a rising list. */
export function firstAtLeast(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The height of a line at `x`; null where it is broken or has ended. */
export function heightAt(
  { xs, ys }: { xs: ArrayLike<number>; ys: PanelValues },
  x: number,
): number | null {
  const next = firstAtLeast(xs, x);
  if (xs[next] === x) return ys[next];
  const [before, after] = [ys[next - 1] ?? null, ys[next] ?? null];
  if (before === null || after === null) return null;
  const share = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  return before === after ? before : (1 - share) * before + share * after;
}

/** The same line with only its corners, so that a fit of a million rows needs a few points. */
export function corners(xs: ArrayLike<number>, values: PanelValues): Points {
  const [low, high] = extent([values]) ?? [0, 0];
  const tolerance = 1e-11 * high - 1e-11 * low;
  const points: Points = { xs: [], ys: [] };
  for (let i = 0; i < values.length; i++) {
    const [before, value, after] = [values[i - 1] ?? NaN, values[i] ?? NaN, values[i + 1] ?? NaN];
    const straight = before + ((after - before) * (xs[i] - xs[i - 1])) / (xs[i + 1] - xs[i - 1]);
    if (Math.abs(value - straight) <= tolerance) continue;
    points.xs.push(xs[i]);
    points.ys.push(Number.isFinite(value) ? value : null);
  }
  return points;
}

/** A line without its parts inside gaps. `edges` has the start and end of each gap in turn. */
export function breakAtGaps(
  xs: ArrayLike<number>,
  values: PanelValues,
  edges: readonly number[],
): Points {
  const points: Points = { xs: [], ys: [] };
  function add(x: number, y: number): void {
    points.xs.push(x);
    points.ys.push(Number.isFinite(y) ? y : null);
  }
  let edge = firstAtLeast(edges, xs[0]);
  for (let i = 0; i < xs.length; i++) {
    const [before, value] = [values[i - 1] ?? NaN, values[i] ?? NaN];
    for (; edges[edge] < xs[i]; edge++) {
      const share = (edges[edge] - xs[i - 1]) / (xs[i] - xs[i - 1]);
      if (share > 0) add(edges[edge], (1 - share) * before + share * value);
      if (edge % 2 === 0)
        add(edges[edge] + 1e-3 * (Math.min(edges[edge + 1], xs[i]) - edges[edge]), NaN);
    }
    const isInside = edge % 2 === 1 && xs[i] < edges[edge];
    if (!isInside) add(xs[i], value);
  }
  return points;
}
