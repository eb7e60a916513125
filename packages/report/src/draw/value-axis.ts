import { scaleLinear } from "d3-scale";
import { element, type Markup } from "../markup.js";
import { formatNumber } from "../text/numbers.js";

export type Scale = (value: number) => number;
export type Tick = readonly [value: number, label: string];

/** A rectangle in pixels. */
export interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

const SUFFIXES = [
  [1e12, "T"],
  [1e9, "B"],
  [1e6, "M"],
  [1e3, "k"],
] as const;

/** Round values in a range, with labels that are short but tell them apart. */
export function numberTicks(low: number, high: number, count: number): Tick[] {
  const values = scaleLinear().domain([low, high]).ticks(count);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const step = values[1] - values[0] || high - low;
  const digits = Math.min(15, Math.max(1, Math.ceil(Math.log10(largest / step)) + 1) || 1);
  const isShortened = largest >= 1e5 && largest < 1e15 && digits <= 5;
  const [unit, suffix] = (isShortened && SUFFIXES.find(([size]) => largest >= size)) || [1, ""];
  return values.map((value) => [
    value,
    value === 0 ? "0" : formatNumber(value / unit, digits) + suffix,
  ]);
}

/** A range with some air around it, and never empty. */
export function padded([low, high]: readonly [number, number]): [number, number] {
  const air = 0.06 * high - 0.06 * low || 0.1 * Math.abs(low) || 1;
  return [Math.max(low - air, -Number.MAX_VALUE), Math.min(high + air, Number.MAX_VALUE)];
}

/** Halving first keeps the widest ranges finite. */
export function linear([low, high]: readonly [number, number], from: number, to: number): Scale {
  return (value) => from + ((value / 2 - low / 2) / (high / 2 - low / 2)) * (to - from);
}

export function drawGrid(ticks: readonly Tick[], y: Scale, { left, right }: Box): Markup[] {
  return ticks.flatMap(([value, label]) => [
    element("line", { class: "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
    element("text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, label),
  ]);
}
