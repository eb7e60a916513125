import { nearestSlot, positionOf, wholeView, type Axis, type View } from "../model/axis.js";
import type { Mark } from "../model/tracks.js";

const FEWEST_ROWS = 6;
/** A change is shown with at least so many rows on each side. */
const ROWS_BESIDE_CHANGE = 15;

/** The width of so many rows on the denser side of a position. */
function widthOfRows(axis: Axis, position: number, rows: number): number {
  const slot = nearestSlot(axis, position);
  const [before, at, after] = [slot - rows, slot, slot + rows].map((each) =>
    positionOf(axis, each),
  );
  return Math.min(at - before, after - at);
}

/** A view that holds a few rows at least, and stays on the data. */
export function limited(axis: Axis, [from, to]: View): View {
  const [first, last] = wholeView(axis);
  const middle = (from + to) / 2;
  const width = Math.max(to - from, widthOfRows(axis, middle, FEWEST_ROWS));
  if (width >= 0.999 * (last - first)) return [first, last];
  const start = Math.max(first, Math.min(last - width, middle - width / 2));
  return [start, start + width];
}

export function zoomed(
  axis: Axis,
  [from, to]: View,
  factor: number,
  around = (from + to) / 2,
): View {
  return limited(axis, [around - factor * (around - from), around + factor * (to - around)]);
}

/** Moves by a share of the view's width. */
export function panned(axis: Axis, [from, to]: View, share: number): View {
  return limited(axis, [from + share * (to - from), to + share * (to - from)]);
}

/** A change in the middle, with the shorter of its two segments whole. The view may pass an end of the data. */
export function aroundMark(axis: Axis, marks: readonly Mark[], position: number): View {
  const [first, last] = wholeView(axis);
  const { x, interval = [x, x] } = marks[position];
  const toNeighbour = Math.min(
    x - (marks[position - 1]?.x ?? first),
    (marks[position + 1]?.x ?? last) - x,
  );
  const slot = nearestSlot(axis, x);
  const [before, after] = [-1, 1].map((side) => positionOf(axis, slot + side * ROWS_BESIDE_CHANGE));
  const wanted = Math.max(
    1.5 * toNeighbour,
    x - before,
    after - x,
    x - interval[0],
    interval[1] - x,
  );
  const reach = Math.min(wanted, Math.max(x - first, last - x));
  return [x - reach, x + reach];
}
