import { element, shorten, shortenName, type Content, type Markup } from "../markup.js";
import { extent, firstAtLeast, thin, type Points } from "../model/thin.js";
import type { HeatTrack, Line, LineTrack, SpansTrack, Track } from "../model/timeline.js";
import { pathData } from "./path.js";
import { LETTER_WIDTH } from "./theme.js";
import type { View } from "./time-axis.js";
import {
  drawGrid,
  linear,
  numberTicks,
  padded,
  type Box,
  type Scale,
  type Tick,
} from "./value-axis.js";

const LANE_HEIGHT = 18;
/** With this many pixels a row, each observation gets a dot. */
const DOT_SPACING = 7;

/** A track that is ready to draw once its place is known. */
export interface Sketch {
  readonly height: number;
  /** The texts in its left margin. */
  readonly marginLabels: readonly string[];
  /** `behind` is outside the clip and under the marks of changes; `front` is clipped and over them. */
  readonly draw: (box: Box, x: Scale) => { behind?: Content; front: Content; y?: Scale };
}

function visiblePoints({ rows, values }: Line, [from, to]: View, width: number): Points {
  const start = Math.max(0, firstAtLeast(rows, from) - 1);
  const end = Math.min(rows.length, firstAtLeast(rows, to) + 1);
  return thin(values, rows, 2 * width, start, end);
}

function drawLine(
  line: Line,
  points: Points,
  position: number,
  x: Scale,
  y: Scale,
  levels: boolean,
): Content {
  const spacing = x(1) - x(0);
  const style =
    line.role === "curve"
      ? `curve${position}`
      : line.role + (line.role === "data" && spacing < 1 ? " dense" : "");
  const hasDots = line.role === "data" && (spacing >= DOT_SPACING || levels);
  return [
    !levels && element("path", { class: `line ${style}`, d: pathData(points, x, y) }),
    hasDots &&
      points.values.map(
        (value, i) =>
          value !== null &&
          element("circle", { class: "dot", cx: x(points.rows[i]), cy: y(value), r: 2 }),
      ),
  ];
}

function sketchLines(track: LineTrack, view: View, width: number): Sketch {
  const { lines, threshold, levels } = track;
  const height = width < 600 ? Math.min(track.height, 220) : track.height;
  const visible = lines.map((line) => visiblePoints(line, view, width));
  const outliers = (track.outliers ?? []).filter(([row]) => row >= view[0] && row <= view[1]);
  const shownValues = [
    ...visible.map(({ values }) => values),
    outliers.map(([, value]) => value),
    [threshold ?? null],
  ];
  const range = levels
    ? ([-0.5, levels.length - 0.5] as const)
    : padded(extent(shownValues) ?? [0, 1]);
  const ticks: Tick[] =
    levels?.map((level, code) => [code, shorten(level, 12)]) ??
    numberTicks(range[0], range[1], Math.max(3, height / 50));
  return {
    height,
    marginLabels: ticks.map(([, label]) => label),
    draw(box, x) {
      const y = linear(range, box.bottom, box.top);
      const front = [
        threshold !== undefined &&
          element("line", {
            class: "threshold",
            x1: box.left,
            x2: box.right,
            y1: y(threshold),
            y2: y(threshold),
          }),
        lines.map((line, i) => drawLine(line, visible[i], i, x, y, Boolean(levels))),
        outliers.map(([row, value]) =>
          element("circle", { class: "outlier", cx: x(row), cy: y(value), r: 4 }),
        ),
      ];
      return { behind: drawGrid(ticks, y, box), front, y };
    },
  };
}

function marginLabel(text: string, box: Box, middle: number, className?: string): Markup {
  return element(
    "text",
    { class: className, x: box.left - 7, y: middle + 4, "text-anchor": "end" },
    text,
  );
}

function sketchHeat({ names, image }: HeatTrack, rows: number, width: number): Sketch {
  const height = Math.min(420, 14 * names.length);
  const lane = height / names.length;
  const every = Math.ceil(13 / lane);
  const labels = names.map((name) => shortenName(name, width < 600 ? 8 : 16));
  return {
    height,
    marginLabels: labels,
    draw: (box, x) => ({
      behind: labels.map(
        (label, j) => j % every === 0 && marginLabel(label, box, box.top + (j + 0.5) * lane),
      ),
      front: element("image", {
        href: image,
        x: x(-0.5),
        y: box.top,
        width: x(rows - 0.5) - x(-0.5),
        height,
        preserveAspectRatio: "none",
        "image-rendering": "optimizeSpeed",
      }),
    }),
  };
}

function sketchSpans({ lanes }: SpansTrack, width: number): Sketch {
  const most = Math.floor(width < 600 ? 10 : 100 / LETTER_WIDTH);
  const labels = lanes.map(({ name }) => shortenName(name.split(", ")[0], most));
  return {
    height: LANE_HEIGHT * lanes.length,
    marginLabels: labels,
    draw(box, x) {
      const middle = (lane: number): number => box.top + (lane + 0.5) * LANE_HEIGHT;
      const behind = lanes.map(({ isChosen }, lane) => [
        element("line", {
          class: "grid",
          x1: box.left,
          x2: box.right,
          y1: middle(lane),
          y2: middle(lane),
        }),
        marginLabel(labels[lane], box, middle(lane), isChosen ? "chosen" : undefined),
      ]);
      const front = lanes.map(({ spans, isChosen }, lane) => {
        // A span holds the rows at which a segment may start, and such a start lies before its row.
        const bars = spans.map(([low, high]) => {
          const length = Math.max(3, x(high) - x(low));
          return `M${(x((low + high - 1) / 2) - length / 2).toFixed(1)} ${middle(lane) - 5}h${length.toFixed(1)}v10h-${length.toFixed(1)}z`;
        });
        return element("path", { class: isChosen ? "chosen" : "span", d: bars.join("") });
      });
      return { behind, front };
    },
  };
}

export function sketchTrack(track: Track, view: View, rows: number, width: number): Sketch {
  if (track.kind === "lines") return sketchLines(track, view, width);
  return track.kind === "heat" ? sketchHeat(track, rows, width) : sketchSpans(track, width);
}
