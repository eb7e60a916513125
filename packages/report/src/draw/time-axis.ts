import { scaleUtc } from "d3-scale";
import { element, shorten, type Markup } from "../markup.js";
import { firstAtLeast } from "../model/thin.js";
import type { Timeline } from "../model/timeline.js";
import { LETTER_WIDTH } from "./theme.js";
import { numberTicks, type Box, type Scale, type Tick } from "./value-axis.js";

/** The rows in view. Row i spans i - 0.5 to i + 0.5. */
export type View = readonly [from: number, to: number];

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function anchorRow({ rows, axis }: Timeline, anchor: number): number {
  return Math.min(rows - 1, anchor * axis.step);
}

function timeAt(timeline: Timeline, times: readonly number[], row: number): number {
  const anchor = Math.max(0, Math.min(times.length - 2, Math.floor(row / timeline.axis.step)));
  const [from, to] = [anchorRow(timeline, anchor), anchorRow(timeline, anchor + 1)];
  return times[anchor] + ((row - from) * (times[anchor + 1] - times[anchor])) / (to - from);
}

function rowAt(timeline: Timeline, times: readonly number[], time: number): number {
  const anchor = Math.max(0, Math.min(times.length - 2, firstAtLeast(times, time) - 1));
  const [from, to] = [anchorRow(timeline, anchor), anchorRow(timeline, anchor + 1)];
  return from + ((time - times[anchor]) / (times[anchor + 1] - times[anchor])) * (to - from);
}

/** A row's time label. In a long, unevenly spaced series it is that of a row nearby. */
export function rowLabel(timeline: Timeline, row: number): string | undefined {
  const { step, labels, times, isEven, isDate } = timeline.axis;
  const anchor = row === timeline.rows - 1 ? Math.ceil(row / step) : Math.round(row / step);
  if (!labels || anchorRow(timeline, anchor) === row) return labels?.[anchor];
  if (!times || !isEven) return `near ${labels[anchor]}`;
  const time = timeAt(timeline, times, row);
  return isDate
    ? new Date(Math.round(time))
        .toISOString()
        .replace(/(T00:00:00)?\.000Z$/, "")
        .replace("T", " ")
    : String(time);
}

/** The first tick says the whole date, and the others only the part that turns over. */
function dateLabel(date: Date, isFirst: boolean): string {
  const iso = date.toISOString();
  const [year, month, day] = [iso.slice(0, 4), MONTHS[date.getUTCMonth()], date.getUTCDate()];
  const clock = iso.slice(11, 23).replace(/(:00)?\.000$/, "");
  if (clock !== "00:00") return isFirst ? `${day} ${month} ${clock}` : clock;
  if (day > 1) return isFirst ? `${day} ${month} ${year}` : `${day} ${month}`;
  return month === "Jan" ? year : isFirst ? `${month} ${year}` : month;
}

function timeTicks(timeline: Timeline, [from, to]: View, count: number): Tick[] {
  const { labels, times, isDate, step } = timeline.axis;
  if (!times || times.length < 2) {
    const whole = numberTicks(from, to, count).filter(([row]) => Number.isInteger(row));
    if (!labels) return whole;
    const anchors = new Set(whole.map(([row]) => Math.round(row / step)));
    return [...anchors].map((anchor) => [
      anchorRow(timeline, anchor),
      shorten(labels[anchor] ?? "", 20),
    ]);
  }
  const [first, last] = [timeAt(timeline, times, from), timeAt(timeline, times, to)];
  const isWhole = times.every(Number.isInteger);
  const ticks: Tick[] = isDate
    ? scaleUtc()
        .domain([first, last])
        .ticks(Math.min(count, to - from))
        .map((date, i) => [+date, dateLabel(date, i === 0)])
    : numberTicks(first, last, count)
        .filter(([time]) => !isWhole || Number.isInteger(time))
        // Years take no thousands separator.
        .map(([time, label]) => [time, Math.abs(time) < 3000 ? label.replace(",", "") : label]);
  return ticks.map(([time, label]) => [rowAt(timeline, times, time), label]);
}

export interface Label {
  readonly x: number;
  readonly text: string;
}

/** Centred labels, moved inside the picture, without those that would touch an earlier one. */
export function placeLabels(labels: readonly Label[], width: number): Label[] {
  const placed: (Label & { readonly half: number })[] = [];
  for (const { x: wanted, text } of labels) {
    const half = (text.length * LETTER_WIDTH) / 2 + 4;
    const x = Math.max(half, Math.min(width - half, wanted));
    if (placed.every((other) => Math.abs(other.x - x) >= other.half + half))
      placed.push({ x, text, half });
  }
  return placed;
}

export function drawTimeAxis(
  timeline: Timeline,
  view: View,
  x: Scale,
  { left, right, top }: Box,
): Markup[] {
  const ticks = timeTicks(timeline, view, Math.max(4, (right - left) / 110))
    .filter(([row]) => row >= view[0] && row <= view[1])
    .map(([row, text]) => ({ x: x(row), text }));
  return [
    element("line", { class: "axis", x1: left, x2: right, y1: top, y2: top }),
    ...ticks.map((tick) =>
      element("line", { class: "axis", x1: tick.x, x2: tick.x, y1: top, y2: top + 4 }),
    ),
    ...placeLabels(ticks, right + 12).map((label) =>
      element(
        "text",
        { class: "tick", x: label.x, y: top + 17, "text-anchor": "middle" },
        label.text,
      ),
    ),
  ];
}
