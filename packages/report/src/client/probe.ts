import { rowLabel } from "../draw/time-axis.js";
import { markRow, type Drawing, type PlacedTrack } from "../draw/timeline.js";
import { firstAtLeast } from "../model/thin.js";
import type { Line, LineTrack, Timeline } from "../model/timeline.js";
import { formatNumber } from "../text/numbers.js";

/** How near, in pixels, the pointer must be to a change or a point. */
const REACH = 5;

export interface Probe {
  readonly text: string;
  readonly row: number;
  readonly box: PlacedTrack["box"];
  /** The height of the point that the text is about. */
  readonly y?: number;
}

/** The point nearest on screen, so that a spike among many rows can be pointed at. */
function nearestPoint(
  { rows, values }: Line,
  row: number,
  reach: number,
  distance: (row: number, value: number) => number,
): number {
  const start = Math.max(0, firstAtLeast(rows, row - reach) - 1);
  const end = Math.min(rows.length, firstAtLeast(rows, row + reach) + 1);
  let [best, least] = [-1, Infinity];
  for (let i = start; i < end; i++) {
    const value = values[i];
    const away = value === null ? Infinity : distance(rows[i], value);
    if (away < least) [best, least] = [i, away];
  }
  return best;
}

function valueAt({ rows, values }: Line, row: number): number | null {
  const next = firstAtLeast(rows, row);
  if (rows[next] === row) return values[next];
  const [before, after] = [values[next - 1] ?? null, values[next] ?? null];
  if (before === null || after === null) return null;
  return before + ((after - before) * (row - rows[next - 1])) / (rows[next] - rows[next - 1]);
}

function lineFacts({ lines, levels, outliers }: LineTrack, row: number): string[] {
  const facts = lines.flatMap((line) => {
    const value = valueAt(line, row);
    if (value === null) return [];
    return `${line.name}: ${levels?.[value] ?? formatNumber(value, line.role === "data" ? 15 : 5)}`;
  });
  return outliers?.some(([at]) => at === row) ? [...facts, "outlier"] : facts;
}

/** What lies under the pointer, which is at `pointedRow` across and `down` pixels from the top. */
export function probe(
  timeline: Timeline,
  { placed, x }: Drawing,
  pointedRow: number,
  down: number,
): Probe | undefined {
  const found = placed.find(({ box }) => down >= box.top && down <= box.bottom);
  if (!found || pointedRow < -0.5 || pointedRow >= timeline.rows - 0.5) return undefined;
  const { track, box, y } = found;
  const reach = REACH / (x(1) - x(0));
  let row = Math.max(0, Math.round(pointedRow));
  let facts: string[];
  let height: number | undefined;
  if (track.kind === "lines") {
    const [line] = track.lines;
    const distance = (at: number, value: number): number =>
      Math.abs(x(at) - x(pointedRow)) +
      Math.abs((y?.(value) ?? 0) - down) * Math.min(0.2, reach / 25);
    const nearest = line ? nearestPoint(line, pointedRow, reach, distance) : -1;
    if (nearest >= 0) [row, height] = [line.rows[nearest], y?.(line.values[nearest] ?? 0)];
    facts = lineFacts(track, row);
  } else {
    const names = track.kind === "heat" ? track.names : track.lanes.map(({ name }) => name);
    facts = [
      names[
        Math.min(
          names.length - 1,
          Math.floor(((down - box.top) / (box.bottom - box.top)) * names.length),
        )
      ],
    ];
  }
  const label = rowLabel(timeline, row);
  const away = (mark: Timeline["marks"][number]): number => Math.abs(markRow(mark) - pointedRow);
  const [mark] = timeline.marks
    .filter((each) => away(each) <= reach)
    .sort((a, b) => away(a) - away(b));
  const lines = [
    label ? `${label} (index ${row})` : `Index ${row}`,
    ...facts,
    ...(mark ? ["", mark.tip] : []),
  ];
  return { text: lines.join("\n"), row, box, y: height };
}
