import { pixels } from "../markup.js";
import { inView, type Axis, type View } from "../model/axis.js";
import { breakAtGaps, thin } from "../model/thin.js";
import { concerns, type HeatTrack, type Line, type LineTrack } from "../model/tracks.js";
import type { Mark, SpansTrack, Track } from "../model/tracks.js";
import type { Frame } from "./frame.js";
import { pathData } from "./path.js";
import type { Palette } from "./theme.js";
import { linear, type Box, type Scale } from "./value-axis.js";

/** With fewer pixels than this for each change, full lines would hide the data, so ticks stand in. */
const CLOSEST_MARKS = 10;

/** An SVG path, which a canvas can draw too. It is stroked if it has a width, and otherwise filled. */
export interface Shape {
  readonly path: string;
  readonly colour: Exclude<keyof Palette, "curves">;
  readonly width?: number;
  readonly opacity?: number;
  readonly isDashed?: boolean;
}

/** A track in its place. */
export interface Stage {
  readonly axis: Axis;
  readonly marks: readonly Mark[];
  readonly view: View;
  readonly frame: Frame;
  readonly box: Box;
  readonly selected?: Mark;
}

export function scalesOf({ view, frame, box }: Stage): [x: Scale, y: Scale] {
  // What is far off the scale is drawn only as far as the renderers can follow.
  const bounded =
    (scale: Scale): Scale =>
    (value) =>
      Math.max(-1e7, Math.min(1e7, scale(value)));
  return [
    bounded(linear(view, box.left, box.right)),
    bounded(linear(frame.range, box.bottom, box.top)),
  ];
}

function rectangle(left: number, right: number, top: number, bottom: number): string {
  return `M${pixels(left)} ${pixels(top)}H${pixels(right)}V${pixels(bottom)}H${pixels(left)}z`;
}

export function circle(x: number, y: number, radius: number): string {
  const arc = `a${radius} ${radius} 0 1 0`;
  return `M${pixels(x - radius)} ${pixels(y)}${arc} ${2 * radius} 0${arc} ${-2 * radius} 0`;
}

/** The part of a line that is in view, with no more points than the pixels can show. */
export function linePath({ xs, ys }: Pick<Line, "xs" | "ys">, stage: Stage): string {
  const [start, end] = inView(xs, stage.view);
  const most = 3 * (stage.box.right - stage.box.left);
  const few = thin(ys, xs, most, Math.max(0, start - 1), Math.min(xs.length, end + 1));
  return pathData(breakAtGaps(few.xs, few.ys, stage.axis.gaps), ...scalesOf(stage));
}

function marksInView({ marks, view }: Stage): Mark[] {
  return marks.filter(({ x }) => x >= view[0] && x <= view[1]);
}

function markShapes(track: LineTrack | SpansTrack, stage: Stage): Shape[] {
  const { left, right, top, bottom } = stage.box;
  const [x] = scalesOf(stage);
  const visible = marksInView(stage);
  const isCrowded = visible.length > (right - left) / 40;
  const isTicked = visible.length > (right - left) / CLOSEST_MARKS;
  const column = track.kind === "lines" ? track.column : undefined;
  return visible.flatMap((mark) => {
    const isFaint = column === undefined || !concerns(mark, column);
    const isSelected = mark === stage.selected && !isFaint;
    const line: Shape = {
      path: `M${pixels(x(mark.x))} ${top}V${isTicked && !isSelected ? top + 7 : bottom}`,
      colour: "change",
      width: isSelected ? 2.4 : isCrowded ? 0.8 : 1.4,
      opacity: isFaint ? 0.22 : 1,
      isDashed: mark.tentative,
    };
    const [low, high] = (mark.interval ?? [0, 0]).map(x);
    if (isFaint || isTicked || high - low <= 2) return [line];
    const path = rectangle(low, high, top, bottom);
    return [{ path, colour: "change", opacity: isCrowded ? 0.07 : 0.13 }, line];
  });
}

/** A change is drawn only across the lanes that it moved. */
function heatMarks({ lanes }: HeatTrack, stage: Stage): Shape[] {
  const [x, y] = scalesOf(stage);
  const visible = marksInView(stage);
  const width = visible.length > (stage.box.right - stage.box.left) / 40 ? 0.8 : 1.8;
  const ticks = visible.flatMap((mark) =>
    lanes.map(({ column }, lane) =>
      concerns(mark, column)
        ? `M${pixels(x(mark.x))} ${pixels(y(-lane))}V${pixels(y(-lane - 1))}`
        : "",
    ),
  );
  return [{ path: ticks.join(""), colour: "ink", width }];
}

function spanShapes({ lanes }: SpansTrack, stage: Stage): Shape[] {
  const [x, y] = scalesOf(stage);
  return lanes.map(({ spans, isChosen }, lane) => {
    const middle = y(-lane - 0.5);
    const bars = spans.map(([low, high]) =>
      rectangle(x(low) - 1.5, x(high) + 1.5, middle - 5, middle + 5),
    );
    return { path: bars.join(""), colour: isChosen ? "change" : "muted" };
  });
}

function fitShapes({ fit, baseline, threshold, outliers = [] }: LineTrack, stage: Stage): Shape[] {
  const { left, right, top, bottom } = stage.box;
  const [x, y] = scalesOf(stage);
  const [start, end] = fit ? inView(fit.xs, stage.view) : [0, 0];
  const arrows = stage.frame.wild.map(([at, value]) =>
    y(value) < top ? `M${pixels(x(at))} ${top}l5 8h-10z` : `M${pixels(x(at))} ${bottom}l5 -8h-10z`,
  );
  const rings = outliers.map(([at, value]) => circle(x(at), y(value), 4));
  const level = threshold === undefined ? "" : `M${left} ${pixels(y(threshold))}H${right}`;
  return [
    { path: level, colour: "muted", width: 1, isDashed: true },
    { path: baseline ? linePath(baseline, stage) : "", colour: "ink", width: 1.4, isDashed: true },
    // A fit with cycles would hide the data under a thick line.
    {
      path: fit ? linePath(fit, stage) : "",
      colour: "fit",
      width: end - start > (right - left) / 2 ? 1 : 2.2,
    },
    { path: rings.join(""), colour: "outlier", width: 1.5 },
    { path: arrows.join(""), colour: "outlier" },
  ];
}

/** What is drawn under and over a track's own lines or cells. */
export function shapesOf(track: Track, stage: Stage): { under: Shape[]; over: Shape[] } {
  if (track.kind === "heat") return { under: [], over: heatMarks(track, stage) };
  const over = track.kind === "lines" ? fitShapes(track, stage) : spanShapes(track, stage);
  return { under: markShapes(track, stage), over: over.filter(({ path }) => path) };
}
