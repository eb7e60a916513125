import uPlot from "uplot";
import type { Frame } from "../draw/frame.js";
import { scalesOf, shapesOf, type Stage } from "../draw/shapes.js";
import { DOT_SPACING, FONT, type Palette } from "../draw/theme.js";
import { markLabels, timeTicks } from "../draw/time-axis.js";
import { linear, type Tick } from "../draw/value-axis.js";
import { element, shorten, type Content } from "../markup.js";
import { inView, nearestSlot, type Axis, type View } from "../model/axis.js";
import { heatCells } from "../model/heat.js";
import { breakAtGaps } from "../model/thin.js";
import type { Track } from "../model/tracks.js";
import { formatCount } from "../text/numbers.js";
import { fill, find } from "./dom.js";
import { paintHeat, paintShapes } from "./paint.js";
import { placeText, readingOf, type Cursor } from "./reading.js";

const [TOP, LABEL_HEIGHT, AXIS_HEIGHT, RIGHT] = [6, 14, 26, 12];
/** A shorter drag, in pixels, is a click. */
const SHORTEST_DRAG = 8;
/** The pointer takes the nearest point within so many pixels across, so that a spike can be read. */
const REACH = 4;

/** What all the charts of a page share at one moment. */
export interface Layout extends Pick<Stage, "marks" | "view" | "selected"> {
  readonly width: number;
  readonly gutter: number;
}

export interface ChartSettings {
  readonly axis: Axis;
  readonly palette: Palette;
  /** The first of a stack names the changes, and the last has the time axis. */
  readonly isFirst: boolean;
  readonly hasAxis: boolean;
  readonly onDrag: (view: View) => void;
}

/** The points that have a break on both sides, and so no line to show them. */
function lonePoints(plot: uPlot, series: number, showsAll: boolean): number[] | null {
  if (showsAll) return null;
  const ys = plot.data[series];
  const lone: number[] = [];
  for (let i = 0; i < ys.length; i++)
    if (
      typeof ys[i] === "number" &&
      (i === 0 || ys[i - 1] === null) &&
      (i === ys.length - 1 || ys[i + 1] === null)
    )
      lone.push(i);
  return lone.length > 0 ? lone : null;
}

function seriesOf(track: Track, { data, curves }: Palette): uPlot.Series[] {
  if (track.kind !== "lines") return [{}];
  if (track.column === undefined)
    return track.lines.map((_, i) => ({ stroke: curves[i], width: 1.4, points: { show: false } }));
  const points = { size: 4, space: DOT_SPACING, fill: data, filter: lonePoints };
  return [
    track.levels
      ? { stroke: data, paths: () => null, points: { ...points, show: true } }
      : { stroke: data, width: 1, points },
  ];
}

function keyOf(track: Track, { curves }: Palette): Content {
  const entry = (className: string, text: string, style?: string): Content =>
    element("span", {}, element("i", { class: className, style }), text);
  if (track.kind === "heat")
    return [
      "below its median",
      element("i", { class: "key-scale" }),
      "above",
      entry("key-moved", "moved here"),
    ];
  if (track.kind === "spans") return false;
  return [
    track.lines.length > 1 &&
      track.lines.map(({ name }, i) =>
        entry("key-swatch", shorten(name, 30), `background:${curves[i]}`),
      ),
    track.threshold !== undefined && entry("key-threshold", "threshold"),
  ];
}

/** One track, drawn by uPlot, with the changes and the fit painted over it. */
export class Chart {
  readonly track: Track;
  readonly figure = document.createElement("figure");
  private readonly settings: ChartSettings;
  private readonly hairline = document.createElement("div");
  private readonly cellsOf?: ReturnType<typeof heatCells>;
  private plot?: uPlot;
  private stage?: Stage;
  private timeTicks: Tick[] = [];

  constructor(track: Track, settings: ChartSettings) {
    this.track = track;
    this.settings = settings;
    if (track.kind === "heat") this.cellsOf = heatCells(track, settings.axis);
    const caption = [
      element("span", { class: "name" }, shorten(track.title, 120)),
      element("span", { class: "key" }, keyOf(track, settings.palette)),
      element("span", { class: "reading" }),
    ];
    fill(this.figure, element("figcaption", {}, caption));
    Object.assign(this.hairline, { className: "hairline", hidden: true, innerHTML: "<i></i>" });
  }

  draw(frame: Frame, { width, gutter, ...shared }: Layout): void {
    const { axis, isFirst, hasAxis } = this.settings;
    const top = TOP + (isFirst && shared.marks.length > 0 ? LABEL_HEIGHT : 0);
    const box = { left: gutter, right: width - RIGHT, top, bottom: top + frame.height };
    const stage = (this.stage = { ...shared, axis, frame, box });
    const [x] = scalesOf(stage);
    const { ticks, labels } = timeTicks(axis, stage.view, x, width);
    this.timeTicks = ticks.map(([at, text]) => [
      at,
      labels.some((label) => label.x === x(at)) ? text : "",
    ]);
    const size = { width, height: box.bottom + (hasAxis ? AXIS_HEIGHT : TOP) };
    const table = this.tableOf(stage);
    const plot = this.plot;
    if (!plot) return this.create(size, table, top);
    plot.batch(() => {
      plot.setSize(size);
      plot.setData(table);
    });
  }

  /** The position under a pointer, and the row and lane that it points at. */
  locate({ clientX, clientY }: MouseEvent): (Cursor & { position: number }) | undefined {
    const { stage, track, plot } = this;
    if (!stage || !plot) return undefined;
    const { axis, view, frame } = stage;
    const area = plot.over.getBoundingClientRect();
    const position = linear([area.left, area.right], ...view)(clientX);
    if (position < view[0] || position > view[1]) return undefined;
    let slot = nearestSlot(axis, position);
    if (track.kind !== "lines")
      return {
        position,
        slot,
        lane: Math.floor((track.lanes.length * (clientY - area.top)) / area.height),
      };
    const reach = (REACH * (view[1] - view[0])) / area.width;
    const [start, end] = inView(axis.positions, [position - reach, position + reach]);
    const y = linear(frame.range, area.bottom, area.top);
    const distance = (at: number): number =>
      Math.abs(
        Math.max(area.top, Math.min(area.bottom, y(track.lines[0].ys[at] ?? NaN))) - clientY,
      );
    if (track.column !== undefined && end - start > 2 * REACH)
      for (let at = start; at < end; at++) if (distance(at) < distance(slot)) slot = at;
    return { position, slot };
  }

  /** Marks a row and writes its values over the chart. Returns those. */
  point(cursor: Cursor | undefined): string {
    const { stage, track, hairline } = this;
    if (!stage) return "";
    const { axis, box, frame } = stage;
    const [x, y] = scalesOf(stage);
    const reading = cursor ? readingOf(track, axis, cursor) : "";
    const wild =
      frame.wild.length > 0 ? `${formatCount(frame.wild.length, "value")} off the scale` : "";
    find(this.figure, ".reading").textContent =
      cursor && reading ? `${placeText(axis, cursor.slot)}: ${reading}` : wild;
    const across = cursor ? x(axis.positions[cursor.slot]) : NaN;
    hairline.hidden = !(across >= box.left && across <= box.right);
    hairline.style.left = `${across - box.left}px`;
    const isData = track.kind === "lines" && track.column !== undefined;
    const down = cursor && isData ? y(track.lines[0].ys[cursor.slot] ?? NaN) : NaN;
    const dot = find(hairline, "i");
    dot.hidden = !(down >= box.top && down <= box.bottom);
    dot.style.top = `${down - box.top}px`;
    return reading;
  }

  destroy(): void {
    this.plot?.destroy();
    this.figure.remove();
  }

  /** The rows in view. A value far off the scale is brought nearer, where a canvas can still draw it. */
  private tableOf({ axis, view, frame }: Stage): uPlot.AlignedData {
    if (this.track.kind !== "lines") return [[...view], [null, null]];
    const [low, high] = frame.range;
    const tables = this.track.lines.map(({ xs, ys }): uPlot.AlignedData => {
      const [start, end] = inView(xs, view);
      const ends = [Math.max(0, start - 1), end + 1];
      const points = breakAtGaps(xs.slice(...ends), ys.slice(...ends), axis.gaps);
      const near = (y: number | null): number | null =>
        y === null ? y : Math.max(low - 20 * (high - low), Math.min(high + 20 * (high - low), y));
      return [points.xs, points.ys.map(near)];
    });
    return tables.length > 1 ? uPlot.join(tables) : tables[0];
  }

  private paint({ ctx: context }: uPlot, layer: "under" | "over"): void {
    const { stage, track, cellsOf } = this;
    if (!stage) return;
    const { box, view, marks } = stage;
    const { palette, isFirst } = this.settings;
    const width = Math.round(box.right - box.left);
    context.save();
    context.scale(uPlot.pxRatio, uPlot.pxRatio);
    if (isFirst && layer === "over") {
      Object.assign(context, {
        font: `600 11px ${FONT}`,
        fillStyle: palette.change,
        textAlign: "center",
        textBaseline: "alphabetic",
      });
      for (const { x, text } of markLabels(marks, view, scalesOf(stage)[0], box.right + RIGHT))
        context.fillText(text, x, box.top - 5);
    }
    context.beginPath();
    context.rect(box.left, box.top, width, box.bottom - box.top);
    context.clip();
    if (cellsOf && layer === "under") paintHeat(context, cellsOf(view, width), width, box);
    paintShapes(context, shapesOf(track, stage)[layer], palette);
    context.restore();
  }

  private create(
    size: { width: number; height: number },
    table: uPlot.AlignedData,
    top: number,
  ): void {
    const { palette, hasAxis, onDrag } = this.settings;
    const stage = (): Stage => this.stage as Stage;
    const ruler = (ticks: () => readonly Tick[]): uPlot.Axis => ({
      stroke: palette.muted,
      font: `11px ${FONT}`,
      splits: () => ticks().map(([at]) => at),
      values: () => ticks().map(([, text]) => text),
    });
    function onSelect(plot: uPlot): void {
      const { left, width } = plot.select;
      if (width === 0) return;
      plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
      onDrag([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
    }
    const line = { stroke: palette.muted, width: 1 };
    const options: uPlot.Options = {
      ...size,
      padding: [top, RIGHT, hasAxis ? 0 : TOP, 0],
      legend: { show: false },
      cursor: {
        x: false,
        y: false,
        points: { show: false },
        drag: { setScale: false, dist: SHORTEST_DRAG },
        bind: { dblclick: () => null },
      },
      scales: {
        x: { time: false, range: () => [...stage().view] },
        y: { range: () => [...stage().frame.range] },
      },
      series: [{}, ...seriesOf(this.track, palette)],
      axes: [
        {
          ...ruler(() => this.timeTicks),
          show: hasAxis,
          size: AXIS_HEIGHT,
          gap: 3,
          grid: { show: false },
          border: { ...line, show: true },
          ticks: { ...line, size: 4 },
        },
        {
          ...ruler(() => stage().frame.ticks),
          size: () => stage().box.left,
          gap: 7,
          space: 1,
          grid: { show: this.track.kind !== "heat", stroke: palette.rule, width: 1 },
          ticks: { show: false },
        },
      ],
      hooks: {
        drawAxes: [(plot) => this.paint(plot, "under")],
        draw: [(plot) => this.paint(plot, "over")],
        setSelect: [onSelect],
      },
    };
    this.plot = new uPlot(options, table, this.figure);
    this.plot.over.append(this.hairline);
  }
}
