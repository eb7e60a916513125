import { element, pixels, shorten, type Content, type Markup } from "../markup.js";
import type { Mark, Timeline, Track } from "../model/timeline.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import { LETTER_WIDTH } from "./theme.js";
import { drawTimeAxis, placeLabels, type View } from "./time-axis.js";
import { sketchTrack } from "./tracks.js";
import { linear, type Box, type Scale } from "./value-axis.js";

const TITLE_HEIGHT = 28;
const LABEL_HEIGHT = 14;
const AXIS_HEIGHT = 24;
/** With fewer pixels than this for each change, full lines would hide the data, so ticks stand in. */
const CLOSEST_MARKS = 10;
const RIGHT_MARGIN = 12;

export interface PlacedTrack {
  readonly track: Track;
  readonly box: Box;
  readonly y?: Scale;
}

export interface Drawing {
  readonly content: Content;
  readonly height: number;
  readonly x: Scale;
  readonly placed: readonly PlacedTrack[];
}

export function wholeView({ rows }: Timeline): View {
  return [-0.5, Math.max(1, rows) - 0.5];
}

/** A change lies between its row and the one before. */
export function markRow({ index }: Mark): number {
  return index - 0.5;
}

function drawMarks(
  { marks }: Timeline,
  track: Track,
  x: Scale,
  { left, right, top, bottom }: Box,
): Content {
  const faint = new Set(track.kind === "lines" ? track.faintMarks : []);
  const visible = [...marks.entries()].filter(
    ([, mark]) => x(markRow(mark)) >= left && x(markRow(mark)) <= right,
  );
  const isCrowded = visible.length > (right - left) / 40;
  const showsIntervals = track.kind === "lines" && track.lines[0]?.role === "data";
  if (visible.length > (right - left) / CLOSEST_MARKS) {
    const ticks = visible
      .filter(([position]) => !faint.has(position))
      .map(([, mark]) => `M${pixels(x(markRow(mark)))} ${top}v7`);
    return (
      track.kind !== "spans" &&
      element("path", {
        class: track.kind === "heat" ? "change over-heat crowded" : "change crowded",
        d: ticks.join(""),
      })
    );
  }
  return visible.map(([position, mark]) => {
    const [low, high] = mark.interval ?? [0, 0];
    const styles = [
      mark.tentative && "tentative",
      isCrowded && "crowded",
      faint.has(position) && "faint",
      track.kind === "heat" ? "over-heat" : !showsIntervals && "faint",
    ];
    const at = x(markRow(mark));
    return [
      showsIntervals &&
        x(high) - x(low) > 2 &&
        !faint.has(position) &&
        element("rect", {
          class: isCrowded ? "interval light" : "interval",
          x: x(low - 0.5),
          y: top,
          width: x(high) - x(low),
          height: bottom - top,
        }),
      element("line", {
        class: ["change", ...styles].filter(Boolean).join(" "),
        x1: at,
        x2: at,
        y1: top,
        y2: bottom,
      }),
    ];
  });
}

/** Some labels without the others would suggest that those changes matter more. */
function markLabels(
  { marks }: Timeline,
  view: View,
  x: Scale,
  width: number,
): { x: number; text: string }[] {
  const visible = marks.filter((mark) => markRow(mark) >= view[0] && markRow(mark) <= view[1]);
  const placed = placeLabels(
    visible.map((mark) => ({ x: x(markRow(mark)), text: mark.label })),
    width,
  );
  return placed.length >= 0.7 * visible.length ? placed : [];
}

function legendOf(track: Track): LegendEntry[] {
  if (track.kind === "heat")
    return [
      ["below its median", "low"],
      ["above", "high"],
    ];
  if (track.kind === "spans" || track.lines.length < 2 || track.lines[0].role !== "curve")
    return [];
  return track.lines.map(({ name }, i) => [name, `fill${i}`]);
}

function drawTitle(track: Track, baseline: number, right: number): Content {
  const title = shorten(track.title, Math.floor(right / (1.1 * LETTER_WIDTH)));
  const room = right - 1.15 * LETTER_WIDTH * title.length;
  return [
    element("text", { class: "title", x: 0, y: baseline }, title),
    drawLegend(legendOf(track), right, baseline, room),
  ];
}

function clipped(position: number, { left, right, top, bottom }: Box, content: Content): Markup[] {
  const id = `breakline-track-${position}`;
  return [
    element(
      "clipPath",
      { id },
      element("rect", { x: left, y: top, width: right - left, height: bottom - top }),
    ),
    element("g", { "clip-path": `url(#${id})` }, content),
  ];
}

/** Stacks the tracks over one axis of rows. The same code draws a file, and redraws a page on zoom. */
export function drawTimeline(
  timeline: Timeline,
  width: number,
  view = wholeView(timeline),
): Drawing {
  const { tracks, rows } = timeline;
  const sketches = tracks.map((track) => sketchTrack(track, view, rows, width));
  const longestLabel = Math.max(
    4,
    ...sketches.flatMap(({ marginLabels }) => marginLabels.map(({ length }) => length)),
  );
  const [left, right] = [Math.round(longestLabel * LETTER_WIDTH) + 10, width - RIGHT_MARGIN];
  const x = linear(view, left, right);
  const labels = markLabels(timeline, view, x, width);
  const isSeries = (track?: Track): boolean =>
    track?.kind === "heat" || (track?.kind === "lines" && track.lines[0]?.role === "data");

  const content: Content[] = [];
  const placed: PlacedTrack[] = [];
  let height = -12;
  tracks.forEach((track, position) => {
    content.push(drawTitle(track, height + TITLE_HEIGHT - 4, right));
    const top =
      height + TITLE_HEIGHT + 4 + (position === 0 && timeline.marks.length > 0 ? LABEL_HEIGHT : 0);
    const box = { left, right, top, bottom: top + sketches[position].height };
    const { behind, front, y } = sketches[position].draw(box, x);
    const marks = drawMarks(timeline, track, x, box);
    content.push(
      behind,
      clipped(position, box, track.kind === "heat" ? [front, marks] : [marks, front]),
    );
    placed.push({ track, box, y });
    height = box.bottom;
    if (
      position < tracks.length - 1 &&
      isSeries(track) === isSeries(tracks[position + 1]) &&
      track.kind !== "heat"
    )
      return;
    content.push(drawTimeAxis(timeline, view, x, { ...box, top: height }));
    height += AXIS_HEIGHT;
  });
  const baseline = (placed[0]?.box.top ?? 0) - 5;
  content.push(
    labels.map((label) =>
      element(
        "text",
        { class: "change-label", x: label.x, y: baseline, "text-anchor": "middle" },
        label.text,
      ),
    ),
  );
  return { content, height: Math.max(0, height), x, placed };
}

export function svgElement(
  width: number,
  height: number,
  description: string,
  content: Content,
): Markup {
  const viewBox = `0 0 ${width} ${height}`;
  return element("svg", { viewBox, role: "img", "aria-label": description }, content);
}
