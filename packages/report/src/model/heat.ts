import type { Column } from "@breakline/core";
import { heatImage } from "./image.js";
import type { HeatTrack } from "./timeline.js";

export const MOST_HEAT_COLUMNS = 150;
const MOST_BINS = 1500;

function binMeans(values: Float64Array, bins: number): Float64Array {
  return new Float64Array(bins).map((_, bin) => {
    const start = Math.floor((bin * values.length) / bins);
    const end = Math.floor(((bin + 1) * values.length) / bins);
    let [total, count] = [0, 0];
    for (let row = start; row < end; row++) {
      if (Number.isNaN(values[row])) continue;
      total += values[row] / (end - start);
      count++;
    }
    return (total / count) * (end - start);
  });
}

/** Centred on the median, and scaled so that only the furthest hundredth saturates. */
function standardise(means: Float64Array): Float64Array {
  const sorted = means.filter(Number.isFinite).sort();
  const median = sorted[sorted.length >> 1];
  const distances = sorted.map((value) => Math.abs(value - median)).sort();
  const reach = distances[Math.floor(0.99 * distances.length)] || distances[distances.length - 1];
  return means.map((value) => (value - median) / reach);
}

export function heatTrack(columns: readonly Column[], rows: number, total: number): HeatTrack {
  const bins = Math.min(rows, MOST_BINS);
  const cells = new Float64Array(columns.length * bins);
  columns.forEach(({ values }, j) => cells.set(standardise(binMeans(values, bins)), j * bins));
  const title =
    columns.length < total ? `${columns.length} of ${total} columns` : `All ${total} columns`;
  return {
    kind: "heat",
    title,
    names: columns.map(({ name }) => name),
    image: heatImage(cells, bins),
  };
}
