// The rows on which a long series may bend: first where a scan sees a bend, then near the bends so far.
import type { LineTable } from "../bends/line-moments.js";

/** The scan proposes a row where two lines save this share of the penalty over one. */
const PROPOSING_SHARE = 0.6;
/** Near a bend, the rows tried lie at distances that grow by this factor. */
const LADDER_GROWTH = 2;
const SPREAD_ROWS = 6;

/** The local peaks, at each scale, of what a break between two stretches of that length saves. */
export function scanBends(table: LineTable): { row: number; gain: number }[] {
  const rows = table.values.length;
  const peaks: { row: number; gain: number }[] = [];
  for (let half = 4; half < rows; half *= 2) {
    let [earlier, previous] = [0, 0];
    for (let split = half / 2; split < rows + half / 2; split += half / 2) {
      let gain = 0;
      if (split < rows) {
        const left = table.over(Math.max(0, split - half), split);
        const right = table.over(split, Math.min(rows, split + half));
        const apart = left.error + right.error;
        gain = left.merge(right).error - apart;
      }
      if (previous > Math.max(earlier, gain, 4))
        peaks.push({ row: split - half / 2 - 1, gain: previous });
      [earlier, previous] = [previous, gain];
    }
  }
  return peaks;
}

function inOrder(candidates: readonly number[], rows: number): Int32Array {
  return Int32Array.from(new Set(candidates))
    .filter((row) => row > 0 && row < rows - 1)
    .sort();
}

export function everyRow(rows: number): Int32Array {
  return new Int32Array(Math.max(0, rows - 2)).map((_, i) => i + 1);
}

/** Each comes with the row after it, which lets the programme prune there. */
export function proposedRows(
  peaks: ReturnType<typeof scanBends>,
  penalty: number,
  rows: number,
): Int32Array {
  const strong = peaks.filter(({ gain }) => gain > PROPOSING_SHARE * penalty);
  return inOrder(
    strong.flatMap(({ row }) => [row, row + 1]),
    rows,
  );
}

/** The bends, rows at growing distances from them, and a few rows spread over each segment. */
export function rowsAround(bends: readonly number[], rows: number): Int32Array {
  const knots = [0, ...bends, rows - 1];
  const candidates = [...bends];
  for (let k = 1; k < knots.length; k++) {
    const [from, to] = [knots[k - 1], knots[k]];
    for (let distance = 1; 2 * distance <= to - from; distance *= LADDER_GROWTH) {
      candidates.push(from + distance, to - distance);
    }
    for (let i = 1; i < SPREAD_ROWS; i++)
      candidates.push(from + Math.round((i * (to - from)) / SPREAD_ROWS));
  }
  return inOrder(candidates, rows);
}
