import { rowOfSlot, slotLabel, type Axis } from "../model/axis.js";
import { heightAt } from "../model/thin.js";
import type { LineTrack, Track } from "../model/tracks.js";
import { formatNumber } from "../text/numbers.js";

/** Enough for any value that was read from text. */
const DATA_DIGITS = 12;
const FITTED_DIGITS = 5;

/** The row that is being read, and the lane where the pointer is over one. */
export interface Cursor {
  readonly slot: number;
  readonly lane?: number;
}

export function placeText(axis: Axis, slot: number): string {
  const [label, row] = [slotLabel(axis, slot), rowOfSlot(axis, slot)];
  return label ? `${label} (index ${row})` : `index ${row}`;
}

function valueText(value: number | null, levels?: readonly string[]): string {
  return levels?.[value ?? -1] ?? (formatNumber(value ?? NaN, DATA_DIGITS) || "missing");
}

function lineFacts(
  { lines, column, fit, baseline, levels, outliers }: LineTrack,
  axis: Axis,
  slot: number,
): string[] {
  const x = axis.positions[slot];
  const curves =
    column === undefined
      ? lines
      : [fit && { name: "fitted", ...fit }, baseline].filter((line) => line !== undefined);
  return [
    ...(column === undefined ? [] : [valueText(lines[0].ys[slot], levels)]),
    ...curves.flatMap((curve) => {
      const height = heightAt(curve, x);
      return height === null ? [] : `${curve.name} ${formatNumber(height, FITTED_DIGITS)}`;
    }),
    ...(outliers?.some(([at]) => at === x) ? ["outlier"] : []),
  ];
}

/** What a track holds at the cursor, in the data's own units; "" where it has nothing to say. */
export function readingOf(track: Track, axis: Axis, { slot, lane = -1 }: Cursor): string {
  if (track.kind === "lines") return lineFacts(track, axis, slot).join(", ");
  if (track.kind === "spans") return track.lanes[lane]?.name ?? "";
  if (!(lane in track.lanes)) return "";
  const { name, values, levels } = track.lanes[lane];
  return `${name} ${valueText(values[slot], levels)}`;
}
