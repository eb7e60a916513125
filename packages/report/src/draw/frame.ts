import { shorten, shortenName } from "../markup.js";
import { inView, type View } from "../model/axis.js";
import { extent, heightAt } from "../model/thin.js";
import type { LineTrack, Track } from "../model/tracks.js";
import { LETTER_WIDTH } from "./theme.js";
import { numberTicks, padded, type Tick } from "./value-axis.js";

const LANE_HEIGHT = 18;
const NARROW = 600;
/** At most so many values at each end can be left off the scale, and one in fifty. */
const MOST_WILD = 10;
const FEWEST_TO_JUDGE = 12;
/** A value is wild if it lies this many times the range of the others beyond them. */
const WILD_DISTANCE = 2;

/** The vertical axis of a track in one view. Lane i runs from -i down to -i - 1. */
export interface Frame {
  readonly height: number;
  readonly range: readonly [low: number, high: number];
  readonly ticks: readonly Tick[];
  /** The values that are off the scale. */
  readonly wild: readonly (readonly [x: number, y: number])[];
}

/** The places of the `count` greatest values of `sign * ys` in `[start, end)`, the greatest first. */
function furthest(
  ys: ArrayLike<number | null>,
  [start, end]: View,
  sign: number,
  count: number,
): number[] {
  const places: number[] = [];
  const size = (at: number): number => sign * (ys[at] ?? NaN);
  let least = -Infinity;
  for (let at = start; at < end; at++) {
    if (!(size(at) > least)) continue;
    places.splice(places.findLastIndex((other) => size(other) >= size(at)) + 1, 0, at);
    if (places.length > count) places.pop();
    if (places.length === count) least = size(places[count - 1]);
  }
  return places;
}

/** The values that set the scale. A few wild ones are left off it, unless the fit goes there too. */
function scaleValues(
  track: LineTrack,
  view: View,
): Pick<Frame, "wild"> & { values: (number | null)[] } {
  const { lines, fit = { xs: [], ys: [] }, baseline, threshold = null } = track;
  const fitted = [...fit.ys.slice(...inView(fit.xs, view)), ...view.map((x) => heightAt(fit, x))];
  const expected = baseline ? baseline.ys.slice(...inView(baseline.xs, view)) : [];
  const values = [...(extent([fitted, expected]) ?? []), threshold];
  const wild: [number, number][] = [];
  for (const { xs, ys } of lines) {
    const [start, end] = inView(xs, view);
    const mayClip = track.column !== undefined && end - start >= FEWEST_TO_JUDGE;
    const count = 1 + (mayClip ? Math.min(MOST_WILD, Math.ceil((end - start) / 50)) : 0);
    // A curve is kept as its corners, which may all lie out of view.
    const slots: View = track.column === undefined ? [start - 1, end + 1] : [start, end];
    const ends = [-1, 1].map((sign) => furthest(ys, slots, sign, count));
    const usual = ends.map((places) => ys[places.at(-1) ?? -1] ?? null);
    const [low, high] = extent([usual, values]) ?? [0, 0];
    const reach = extent([usual])?.reduce((a, b) => b - a)
      ? WILD_DISTANCE * (high - low)
      : Infinity;
    for (const at of ends.flat()) {
      const y = ys[at] ?? NaN;
      if (y < low - reach || y > high + reach) wild.push([xs[at], y]);
      else values.push(y);
    }
  }
  return { values, wild };
}

function lineFrame(track: LineTrack, view: View, width: number): Frame {
  const { levels } = track;
  const height = width < NARROW ? Math.min(track.height, 220) : track.height;
  if (levels) {
    const ticks = levels.map((level, code): Tick => [code, shorten(level, 12)]);
    return { height, range: [-0.5, levels.length - 0.5], ticks, wild: [] };
  }
  const { values, wild } = scaleValues(track, view);
  const range = padded(extent([values]) ?? [0, 1]);
  return { height, range, ticks: numberTicks(...range, Math.max(3, height / 50)), wild };
}

export function frameOf(track: Track, view: View, width: number): Frame {
  if (track.kind === "lines") return lineFrame(track, view, width);
  const count = track.lanes.length;
  const height = track.kind === "heat" ? Math.min(420, 14 * count) : LANE_HEIGHT * count;
  const every = Math.ceil((13 * count) / height);
  const ticks = track.lanes
    .map(({ name }, lane): Tick => {
      const short = track.kind === "heat" ? name : name.split(", ")[0];
      return [-lane - 0.5, shortenName(short, width < NARROW ? 10 : 16)];
    })
    .filter((_, lane) => lane % every === 0);
  return { height, range: [-count, 0], ticks, wild: [] };
}

/** The left margin that all the frames' labels fit in. */
export function gutterOf(frames: readonly Frame[]): number {
  const lengths = frames.flatMap(({ ticks }) => ticks.map(([, label]) => label.length));
  return Math.round(Math.max(4, ...lengths) * LETTER_WIDTH) + 10;
}
