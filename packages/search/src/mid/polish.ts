// Isolation places a bend from the shortest interval that shows it, so it often lies off the true
// one, which is then found a second time. Fitting the whole line corrects both.
import { costsAfter, forwards } from "../bends/broken-fit.js";
import { extend, firstRowCost, join, type HeightCost } from "../bends/height-cost.js";
import { LineMoments, LineTable } from "../bends/line-moments.js";
import type { Isolated } from "./isolate.js";
import type { Norm } from "./options.js";
import { rowNumbers } from "./scale.js";

const MOST_SWEEPS = 20;

/** What a bend on each row between `from` and `to` saves one column, given the costs beyond them. */
function bendGains(
  table: LineTable,
  [from, to]: readonly [number, number],
  before: HeightCost,
  after: HeightCost,
): Float64Array {
  const later: HeightCost[] = [];
  for (let row = to - 1, moments = new LineMoments(); row > from; row--) {
    later[to - 1 - row] = extend(after, moments.add(1, row + 1, table.values[row + 1]), to, row);
  }
  const straight = join(forwards(table, before, from, to), after).least;
  const moments = new LineMoments();
  return new Float64Array(to - from - 1).map((_, i) => {
    const row = from + 1 + i;
    const earlier = extend(before, moments.add(1, row, table.values[row]), from, row);
    return straight - join(earlier, later[to - 1 - row]).least;
  });
}

/** Moves each bend in turn to its best row, or drops it where its contrast there is under `least`. */
function sweep(
  tables: readonly LineTable[],
  found: readonly Isolated[],
  norm: Norm,
  least: number,
): Isolated[] {
  const knots = [0, ...found.map(({ index }) => index - 1), tables[0].values.length - 1];
  const after = tables.map((table) => costsAfter(table, knots));
  let before = tables.map(firstRowCost);
  let from = 0;
  return found.flatMap((change, i) => {
    const gains = tables
      .map((table, j) => bendGains(table, [from, knots[i + 2]], before[j], after[j][i + 2]))
      .reduce((all, own) =>
        all.map((gain, at) => (norm === "l2" ? gain + own[at] : Math.max(gain, own[at]))),
      );
    const peak = gains.reduce((best, gain, at) => (gain > gains[best] ? at : best), 0);
    const contrast = Math.sqrt(gains[peak] / (norm === "l2" ? tables.length : 1));
    if (!(contrast > least)) return [];
    const bend = from + 1 + peak;
    before = tables.map((table, j) => forwards(table, before[j], from, bend));
    from = bend;
    return { ...change, index: bend + 1, contrast };
  });
}

export function polishBends(
  columns: readonly Float64Array[],
  found: readonly Isolated[],
  norm: Norm,
  least: number,
): readonly Isolated[] {
  if (found.length === 0) return found;
  const positions = rowNumbers(columns[0].length);
  const tables = columns.map((values) => new LineTable(values, positions));
  let bends = found;
  for (let count = 0; count < MOST_SWEEPS; count++) {
    // A bend that is merely misplaced must have its chance to move before any is dropped.
    const next = sweep(tables, bends, norm, count === 0 ? 0 : least);
    const isSettled = count > 0 && bends.every(({ index }, i) => index === next[i]?.index);
    bends = next;
    if (isSettled) break;
  }
  return bends;
}
