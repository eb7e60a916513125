import { madNoise } from "@breakline/core-stats";
import TinyQueue from "tinyqueue";
import type { ColumnFit } from "../column/fit-column.js";
import { valuesBefore } from "../column/observed.js";
import type { Aspect } from "../column/track.js";
import type { Event } from "../combine/moves.js";
import { PieceFitter, type Piece } from "./pieces.js";

/** On a wandering column, a change under this share of its swing is lost among the wiggles. */
const VISIBLE_SHARE = 0.1;

export interface SizeLimits {
  readonly minChange: number | "auto";
  readonly minRelativeChange: number;
  readonly sensitivity: number;
}

/** A column's fit, cut at the changes in which it takes part. */
export interface Outline {
  readonly fitter: PieceFitter;
  readonly pieces: readonly Piece[];
  /** The events between the pieces. */
  readonly events: readonly Event[];
  /** The least size that counted, in the column's units. */
  readonly minChange: number;
}

/** A change between two pieces, in a list from which the smallest are removed. */
interface Joint {
  readonly event: Event;
  readonly aspects: readonly Aspect[];
  before: Piece;
  after: Piece;
  previous?: Joint;
  next?: Joint;
  /** Its size as a multiple of the least that counts. NaN once it is removed. */
  standing: number;
}

/** The range of the values, or their range about one straight line if that is less. */
function swing(fit: ColumnFit, fitter: PieceFitter): number {
  const line = { ...fitter.cut([])[0], isSloped: true };
  let [low, high, lowest, highest] = [Infinity, -Infinity, Infinity, -Infinity];
  fit.values.forEach((value, index) => {
    const rest = value - fitter.height(line, index);
    [low, high] = [Math.min(low, value), Math.max(high, value)];
    [lowest, highest] = [Math.min(lowest, rest), Math.max(highest, rest)];
  });
  return Math.min(high - low, highest - lowest);
}

/** The sd of the moves from row to row, which the wandering of a level barely affects. */
function jitter({ values }: ColumnFit, { start, end }: Piece): number {
  return end - start > 2 ? madNoise(values.subarray(start, end), 2) : 0;
}

/** How far a change moves the picture, and what that is relative to. */
function measure(
  fit: ColumnFit,
  fitter: PieceFitter,
  joint: Joint,
): [size: number, base: number][] {
  const { before, after, aspects } = joint;
  const sizes: [number, number][] = [];
  if (aspects.some((aspect) => aspect !== "spread")) {
    const [from, to] = [fitter.height(before, after.start), fitter.height(after, after.start)];
    sizes.push([Math.abs(to - from), from]);
    if (before.isSloped || after.isSloped) {
      // A bend is as large as its distance from the straight line between its neighbours.
      const { positions } = fit.column;
      const lead = positions[after.start] - positions[before.start];
      const tail = positions[after.end - 1] - positions[after.start];
      const turn = Math.abs(fitter.slope(after) - fitter.slope(before));
      sizes.push([turn * ((lead * tail) / (lead + tail)), from]);
    }
  }
  if (aspects.includes("spread")) {
    const [from, to] = [before, after].map((piece) =>
      fit.wanders ? jitter(fit, piece) : fitter.sd(piece),
    );
    sizes.push([Math.abs(to - from), from]);
  }
  return sizes;
}

/** The events that a column takes part in, as far as each has values of the column on both sides. */
function jointsOf(fit: ColumnFit, fitter: PieceFitter, parts: readonly Part[]): [Piece, Joint[]] {
  let reached = 0;
  const usable = parts.filter(({ event }) => {
    const count = valuesBefore(fit.column, event.index);
    if (count === reached || count === fit.values.length) return false;
    reached = count;
    return true;
  });
  const pieces = fitter.cut(usable.map(({ event }) => event.index));
  const joints = usable.map((part, i): Joint => ({
    ...part,
    before: pieces[i],
    after: pieces[i + 1],
    standing: 0,
  }));
  joints.forEach((joint, i) =>
    Object.assign(joint, { previous: joints[i - 1], next: joints[i + 1] }),
  );
  return [pieces[0], joints];
}

/** An event, and what of one column moves in it. */
export interface Part {
  readonly event: Event;
  readonly aspects: readonly Aspect[];
}

/** Removes the smallest change and refits across it, until all that remain are large enough. */
export function outlineColumn(fit: ColumnFit, parts: readonly Part[], limits: SizeLimits): Outline {
  const fitter = new PieceFitter(fit);
  const [first, joints] = jointsOf(fit, fitter, parts);
  const automatic = (): number =>
    fit.wanders ? (VISIBLE_SHARE * swing(fit, fitter)) / limits.sensitivity : 0;
  const minChange = limits.minChange === "auto" ? automatic() : limits.minChange;

  const queue = new TinyQueue<[number, Joint]>([], (left, right) => left[0] - right[0]);
  function weigh(joint: Joint): void {
    const standings = measure(fit, fitter, joint).map(([size, base]) => {
      const least = Math.max(minChange, limits.minRelativeChange * Math.abs(base));
      return least > 0 ? size / least : Infinity;
    });
    joint.standing = Math.max(...standings);
    if (joint.standing < 1) queue.push([joint.standing, joint]);
  }
  if (minChange > 0 || limits.minRelativeChange > 0) joints.forEach(weigh);

  let whole = first;
  for (let entry = queue.pop(); entry; entry = queue.pop()) {
    const [standing, joint] = entry;
    if (standing !== joint.standing) continue;
    const { before, after, previous, next } = joint;
    joint.standing = NaN;
    whole = fitter.join(before, after, before.isSloped || after.isSloped);
    if (previous) weigh(Object.assign(previous, { after: whole, next }));
    if (next) weigh(Object.assign(next, { before: whole, previous }));
  }
  const kept = joints.filter(({ standing }) => !Number.isNaN(standing));
  const pieces = [kept[0]?.before ?? whole, ...kept.map(({ after }) => after)];
  return { fitter, pieces, events: kept.map(({ event }) => event), minChange };
}
