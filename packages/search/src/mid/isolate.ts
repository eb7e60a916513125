import type { Peak } from "./contrast.js";

export interface Isolated extends Peak {
  /** The interval `[start, end)` in which it was found. */
  readonly start: number;
  readonly end: number;
  readonly pValue?: number;
}

export interface IsolationRules {
  readonly rows: number;
  /** The width of the interval that follows one of `width`. */
  readonly widen: (width: number) => number;
  /** Gives the peaks of ever wider intervals, which grow from `anchor` in that direction. */
  readonly scanFrom: (anchor: number, direction: 1 | -1) => (width: number) => Peak;
  /** Undefined where the peak of `[start, end)` is no change. */
  readonly judge: (peak: Peak, start: number, end: number) => { pValue?: number } | undefined;
  readonly progress: (fraction: number) => void;
}

/** The intervals that grow from one end of the stretch. Those up to `cleared` hold no change. */
interface Side {
  readonly anchor: number;
  readonly direction: 1 | -1;
  readonly scan: (width: number) => Peak;
  cleared: number;
}

/**
 * Grows intervals from both ends of the stretch in turn, so that a change is tested while it is
 * still the only one in its interval. Each change found becomes the nearer end of the stretch.
 */
export function isolateChanges({
  rows,
  widen,
  scanFrom,
  judge,
  progress,
}: IsolationRules): Isolated[] {
  const openSide = (anchor: number, direction: 1 | -1): Side => ({
    anchor,
    direction,
    scan: scanFrom(anchor, direction),
    cleared: 0,
  });
  let [left, right] = [openSide(0, 1), openSide(rows, -1)];
  const found: Isolated[] = [];

  for (;;) {
    const length = right.anchor - left.anchor;
    // The side that a change did not move keeps what it cleared, and waits for the other.
    const side = left.cleared <= right.cleared ? left : right;
    if (side.cleared >= length) return found.sort((a, b) => a.index - b.index);
    progress(1 - (length - side.cleared) / rows);

    const width = Math.min(length, widen(side.cleared));
    const start = side === left ? left.anchor : right.anchor - width;
    const peak = side.scan(width);
    const verdict = peak.contrast > 0 ? judge(peak, start, start + width) : undefined;
    if (!verdict) {
      side.cleared = width;
      continue;
    }
    found.push({ ...peak, ...verdict, start, end: start + width });
    if (2 * peak.index > left.anchor + right.anchor) right = openSide(peak.index, -1);
    else left = openSide(peak.index, 1);
    // A side that found a change beyond the middle has scanned past the stretch's new end.
    if (side === left) left = openSide(left.anchor, 1);
    if (side === right) right = openSide(right.anchor, -1);
  }
}
