import { timeLabel, type Column, type Series } from "@breakline/core";
import { formatNumber } from "@breakline/report/internal";
import { displayWidth, printable, type Style } from "./style.js";

/** The bit of each dot of a Braille cell, which is two dots wide and four high. */
const DOTS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];
const WIDEST = 100;

/** The least and greatest value in each of `count` equal runs of rows, so that no spike is lost. */
function extremes(values: Float64Array, count: number): [low: number, high: number][] {
  return Array.from({ length: count }, (_, x) => {
    const start = Math.floor((x * values.length) / count);
    const end = Math.max(start + 1, Math.floor(((x + 1) * values.length) / count));
    let [low, high] = [Infinity, -Infinity];
    for (let row = start; row < end; row++) {
      if (values[row] < low) low = values[row];
      if (values[row] > high) high = values[row];
    }
    return [low, high];
  });
}

function plot(
  { values }: Column,
  width: number,
  height: number,
): { cells: string[][]; low: number; high: number } {
  const runs = extremes(values, 2 * width);
  const low = Math.min(...runs.map(([least]) => least));
  const high = Math.max(...runs.map(([, most]) => most));
  const dotRow = (value: number): number =>
    Math.round(
      (high > low ? (high / 2 - value / 2) / (high / 2 - low / 2) : 0.5) * (4 * height - 1),
    );
  const bits = Array.from({ length: height }, () => new Array<number>(width).fill(0));
  runs.forEach(([least, most], x) => {
    if (least > most) return;
    // Reaching to the run before joins the dots into a line.
    const [lastLeast, lastMost] = x > 0 && runs[x - 1][0] <= runs[x - 1][1] ? runs[x - 1] : runs[x];
    const top = Math.min(dotRow(most), dotRow(lastLeast) + 1);
    const bottom = Math.max(dotRow(least), dotRow(lastMost) - 1);
    for (let y = top; y <= bottom; y++) bits[y >> 2][x >> 1] |= DOTS[x & 1][y & 3];
  });
  const cells = bits.map((line) =>
    line.map((dots) => (dots ? String.fromCharCode(0x2800 + dots) : " ")),
  );
  return { cells, low, high };
}

/** A small chart of each column over one axis, on which the changes are marked. */
export function formatChart(
  shown: Series,
  changePoints: readonly number[],
  style: Style,
): string[] {
  const { rows, columns } = shown;
  const margin = 9;
  const width = Math.max(10, Math.min(WIDEST, style.width) - margin - 3);
  const height = columns.length === 1 ? 6 : 3;
  const marked = new Set(changePoints.map((index) => Math.floor((index * width) / rows)));
  const paints = [style.blue, style.cyan];
  const blank = " ".repeat(margin);
  const tick = (value: number): string => {
    const full = formatNumber(value);
    return (full.length > margin ? value.toExponential(1) : full).padStart(margin);
  };

  const lines = columns.flatMap((column) => {
    const { cells, low, high } = plot(column, width, height);
    const drawn = cells.map((line, y) => {
      const label =
        y === 0 ? `${tick(high)} ┤` : y === height - 1 ? `${tick(low)} ┤` : `${blank} │`;
      const starts = [0, ...marked];
      const runs = starts.map((start, i) =>
        paints[i % 2](line.slice(start, starts[i + 1]).join("")),
      );
      return (style.dim(label) + runs.join("")).trimEnd();
    });
    return columns.length === 1 ? drawn : [`${blank}  ${printable(column.name)}`, ...drawn];
  });
  const axis = Array.from({ length: width }, (_, x) => (marked.has(x) ? "▲" : "─")).join("");
  const [first, last] = [0, rows - 1].map((row) => printable(timeLabel(shown, row) ?? String(row)));
  const gap = " ".repeat(Math.max(1, width - displayWidth(first) - displayWidth(last)));
  return [
    ...lines,
    `${blank} ${`└${axis}`.replace(/▲+|[^▲]+/g, (run) => (run[0] === "▲" ? style.red(run) : style.dim(run)))}`,
    style.dim(`${blank}  ${first}${gap}${last}`),
  ];
}
