import { inView, nearestSlot, type Axis, type View } from "./axis.js";
import { firstAtLeast } from "./thin.js";
import type { HeatTrack } from "./tracks.js";

/** A column whose values stray by less than this many times its noise stays pale. */
const NOISE_AT_FULL_COLOUR = 5;
const SAMPLED_ROWS = 2000;

interface ColourScale {
  readonly median: number;
  readonly reach: number;
}

function quantile(values: Float64Array, share: number): number {
  const sorted = values.filter(Number.isFinite).sort();
  return sorted[Math.floor(share * (sorted.length - 1))];
}

function colourScale(values: Float64Array): ColourScale {
  const count = Math.min(SAMPLED_ROWS, values.length);
  const rows = new Float64Array(count).map((_, i) => Math.floor((i * values.length) / count));
  const median = quantile(
    rows.map((row) => values[row]),
    0.5,
  );
  const distances = rows.map((row) => Math.abs(values[row] - median));
  const noise = quantile(
    rows.map((row) => Math.abs(values[row + 1] - values[row])),
    0.5,
  );
  const reach = Math.max(quantile(distances, 0.99), NOISE_AT_FULL_COLOUR * noise || 0);
  return { median, reach: reach || quantile(distances, 1) };
}

/** The slots of each of `bins` even stretches of a view. One between two rows takes the nearer, unless in a gap. */
function binSlots(axis: Axis, [from, to]: View, bins: number): [number, number][] {
  const { positions, gaps } = axis;
  const width = (to - from) / bins;
  return Array.from({ length: bins }, (_, bin) => {
    const middle = from + (bin + 0.5) * width;
    const [start, end] = inView(positions, [middle - width / 2, middle + width / 2]);
    const isOutside = start === 0 || start === positions.length;
    if (start < end || isOutside || firstAtLeast(gaps, middle) % 2 === 1) return [start, end];
    const nearest = nearestSlot(axis, middle);
    return [nearest, nearest + 1];
  });
}

/** Gives the cells of a view, lane by lane, from -1 to 1. The colours do not depend on the view. */
export function heatCells(
  { lanes }: HeatTrack,
  axis: Axis,
): (view: View, bins: number) => Float64Array {
  const scales = lanes.map(({ values }) => colourScale(values));
  return (view, bins) => {
    const slots = binSlots(axis, view, bins);
    const cells = new Float64Array(lanes.length * bins);
    lanes.forEach(({ values }, lane) => {
      const { median, reach } = scales[lane];
      slots.forEach(([start, end], bin) => {
        let [total, count] = [0, 0];
        for (let slot = start; slot < end; slot++) {
          if (Number.isNaN(values[slot])) continue;
          total += (values[slot] - median) / reach;
          count++;
        }
        cells[lane * bins + bin] = Math.max(-1, Math.min(1, total / count || 0));
      });
    });
    return cells;
  };
}
