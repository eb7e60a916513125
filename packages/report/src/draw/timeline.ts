import { element, shorten, type Content, type Markup } from "../markup.js";
import { wholeView } from "../model/axis.js";
import type { PlotData } from "../model/plot-data.js";
import { columnTracks, heatTracks, type Annotations, type Track } from "../model/tracks.js";
import { frameOf, gutterOf } from "./frame.js";
import { drawLegend, type LegendEntry } from "./legend.js";
import { scalesOf, type Stage } from "./shapes.js";
import { LETTER_WIDTH } from "./theme.js";
import { markLabels, timeTicks, type Label } from "./time-axis.js";
import { drawTrack } from "./tracks.js";
import { drawGrid, linear, type Box } from "./value-axis.js";

const TITLE_HEIGHT = 28;
const LABEL_HEIGHT = 14;
const AXIS_HEIGHT = 24;
const RIGHT_MARGIN = 12;

export interface Drawing {
  readonly content: Content;
  readonly height: number;
}

function legendOf(track: Track): LegendEntry[] {
  if (track.kind === "heat")
    return [
      ["below its median", "low"],
      ["above", "high"],
    ];
  if (track.kind === "spans" || track.lines.length < 2) return [];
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

function drawLabels(labels: readonly Label[], baseline: number, className: string): Markup[] {
  return labels.map(({ x, text }) =>
    element("text", { class: className, x, y: baseline, "text-anchor": "middle" }, text),
  );
}

function drawTimeAxis(stage: Stage, width: number): Content {
  const { left, right, bottom } = stage.box;
  const [x] = scalesOf(stage);
  const { ticks, labels } = timeTicks(stage.axis, stage.view, x, width);
  return [
    element("line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom }),
    ticks.map(([at]) =>
      element("line", { class: "axis", x1: x(at), x2: x(at), y1: bottom, y2: bottom + 4 }),
    ),
    drawLabels(labels, bottom + 17, "tick"),
  ];
}

/** Stacks the tracks over one axis, as a still picture. */
export function drawTimeline(data: PlotData, annotations: Annotations, width: number): Drawing {
  const { axis } = data;
  const { marks, charted, diagnostics, opening: view = wholeView(axis) } = annotations;
  const series = [...heatTracks(data, annotations), ...columnTracks(data, annotations, charted)];
  const tracks = [...series, ...diagnostics];
  const frames = tracks.map((track) => frameOf(track, view, width));
  const [left, right] = [gutterOf(frames), width - RIGHT_MARGIN];

  const content: Content[] = [];
  let height = -12;
  tracks.forEach((track, position) => {
    const frame = frames[position];
    const hasLabels = position === 0 && marks.length > 0;
    const top = height + TITLE_HEIGHT + 4 + (hasLabels ? LABEL_HEIGHT : 0);
    const box = { left, right, top, bottom: top + frame.height };
    const stage = { axis, marks, view, frame, box };
    content.push(
      drawTitle(track, height + TITLE_HEIGHT - 4, right),
      drawGrid(
        frame.ticks,
        scalesOf(stage)[1],
        track.kind === "heat" ? { ...box, right: left } : box,
      ),
      clipped(position, box, drawTrack(track, stage)),
      hasLabels &&
        drawLabels(
          markLabels(marks, view, linear(view, left, right), width),
          top - 5,
          "change-label",
        ),
    );
    height = box.bottom;
    const endsGroup = position === tracks.length - 1 || position === series.length - 1;
    if (!endsGroup && track.kind !== "heat") return;
    content.push(drawTimeAxis(stage, width));
    height += AXIS_HEIGHT;
  });
  return { content, height: Math.max(0, height) };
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
