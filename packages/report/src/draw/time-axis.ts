import { scaleUtc } from "d3-scale";
import { shorten } from "../markup.js";
import { nearestSlot, slotLabel, type Axis, type View } from "../model/axis.js";
import type { Mark } from "../model/tracks.js";
import { LETTER_WIDTH } from "./theme.js";
import { numberTicks, type Scale, type Tick } from "./value-axis.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** The first tick says the whole date, and the others only the part that turns over. */
function dateLabel(date: Date, isFirst: boolean): string {
  const iso = date.toISOString();
  const [year, month, day] = [iso.slice(0, 4), MONTHS[date.getUTCMonth()], date.getUTCDate()];
  const clock = iso.slice(11, 23).replace(/(:00)?\.000$/, "");
  if (clock !== "00:00") return isFirst ? `${day} ${month} ${clock}` : clock;
  if (day > 1) return isFirst ? `${day} ${month} ${year}` : `${day} ${month}`;
  return month === "Jan" ? year : isFirst ? `${month} ${year}` : month;
}

function roundTicks(axis: Axis, [from, to]: View, count: number): Tick[] {
  const { scale, positions, time } = axis;
  const meanStep = ((positions.at(-1) ?? 0) - positions[0]) / (positions.length - 1);
  if (scale === "date") {
    // Monthly rows need no ticks for weeks.
    const dates = scaleUtc()
      .domain([from, to])
      .ticks(Math.max(2, Math.min(count, (to - from) / meanStep)));
    return dates.map((date, i) => [+date, dateLabel(date, i === 0)]);
  }
  const isWhole = scale === "row" || positions.subarray(0, 100).every(Number.isInteger);
  const ticks = numberTicks(from, to, count).filter(([at]) => !isWhole || Number.isInteger(at));
  // Years take no thousands separator.
  if (scale === "number" && !time?.labels?.[0].includes(":"))
    return ticks.map(([at, label]) => [at, Math.abs(at) < 3000 ? label.replace(",", "") : label]);
  if (!time) return ticks.filter(([at]) => at >= 0 && at <= (positions.at(-1) ?? 0));
  const slots = new Set(ticks.map(([at]) => nearestSlot(axis, at)));
  return [...slots].map((slot) => [positions[slot], shorten(slotLabel(axis, slot) ?? "", 20)]);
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

/** The ticks of a view that is `width` pixels wide, and the labels that there is room for. */
export function timeTicks(
  axis: Axis,
  view: View,
  x: Scale,
  width: number,
): { ticks: Tick[]; labels: Label[] } {
  const ticks = roundTicks(axis, view, Math.max(4, width / 110)).filter(
    ([at]) => at >= view[0] && at <= view[1],
  );
  const labels = ticks.map(([at, text]) => ({ x: x(at), text }));
  return { ticks, labels: placeLabels(labels, width) };
}

/** Some labels without the others would suggest that those changes matter more. */
export function markLabels(marks: readonly Mark[], view: View, x: Scale, width: number): Label[] {
  const visible = marks.filter((mark) => mark.x >= view[0] && mark.x <= view[1]);
  const placed = placeLabels(
    visible.map((mark) => ({ x: x(mark.x), text: mark.label })),
    width,
  );
  return placed.length >= 0.7 * visible.length ? placed : [];
}
