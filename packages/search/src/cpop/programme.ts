import { extend, firstRowCost, type HeightCost } from "../bends/height-cost.js";
import { LineMoments, type LineTable } from "../bends/line-moments.js";
import { lowerEnvelope } from "./envelope.js";

/** Covers the rounding error of a comparison, in units of the noise variance. */
const TOLERANCE = 1e-7;
/** In a quick search, a history may bend only within this share of a penalty of the best. */
const QUICK_LEAD = 1 / 3;

/** A set of bends. Its own fields are its cost, penalties included, at the row reached. */
interface History extends HeightCost {
  /** The cost at its last bend. */
  readonly atBend: HeightCost;
  readonly bend: number;
  readonly count: number;
  readonly parent?: History;
}

/** The histories that last bent on one row, and the moments of the rows since. */
interface Group {
  readonly position: number;
  readonly moments: LineMoments;
  histories: History[];
}

export interface BendGoal {
  readonly penalty: number;
  /** For a quick search: only this many histories, the cheapest, may bend on a row. */
  readonly beam?: number;
  /** The count to find, and the most by which its penalised cost can exceed the least of any count. */
  readonly fixed?: { readonly count: number; readonly excess: number };
}

function startHistory(atBend: HeightCost, bend: number, parent?: History): History {
  const { least, best, variance } = atBend;
  return { least, best, variance, atBend, bend, count: parent ? parent.count + 1 : 0, parent };
}

/** Takes every history across `block` to `position`, and returns the least cost. */
function advance(groups: readonly Group[], block: LineMoments, position: number): number {
  let lowest = Infinity;
  for (const group of groups) {
    const moments = group.moments.merge(block);
    for (const history of group.histories) {
      extend(history.atBend, moments, group.position, position, history);
      if (history.least < lowest) lowest = history.least;
    }
  }
  return lowest;
}

/** The histories that may bend here. Under a fixed count, only those of one count compete. */
function benders(groups: readonly Group[], ceiling: number, { fixed, beam }: BendGoal): History[] {
  const rivals: History[][] = [];
  for (const { histories } of groups) {
    for (const history of histories) {
      if (history.least >= ceiling || history.count === fixed?.count) continue;
      (rivals[fixed ? history.count : 0] ??= []).push(history);
    }
  }
  return rivals.flatMap((costs) =>
    [...lowerEnvelope(costs, ceiling)].sort((a, b) => a.least - b.least).slice(0, beam),
  );
}

function prune(groups: Group[], ceiling: number): Group[] {
  const isKept = ({ least }: History): boolean => least < ceiling;
  for (const group of groups) {
    if (!group.histories.every(isKept)) group.histories = group.histories.filter(isKept);
  }
  return groups.filter(({ histories }) => histories.length > 0);
}

/**
 * The best bends among `allowed`, which are rising rows between the first and the last. The answer
 * is exact where all those rows are allowed. It is undefined only where a fixed count was not reached.
 *
 * The best history at a row can join any line by bending there and on the next row. So a history
 * that is more than two penalties behind is dropped, and one that is a penalty behind may not bend.
 */
export function bestBends(
  table: LineTable,
  allowed: ArrayLike<number>,
  goal: BendGoal,
  progress: (fraction: number) => void,
): number[] | undefined {
  const { positions } = table;
  const { penalty, fixed } = goal;
  const slack = (fixed?.excess ?? 0) + TOLERANCE;
  const lead = goal.beam ? QUICK_LEAD * penalty : penalty;
  const open = (row: number, histories: History[]): Group => ({
    position: positions[row],
    moments: new LineMoments(),
    histories,
  });
  let groups = [open(0, [startHistory(firstRowCost(table), 0)])];
  let reached = 0;
  for (let i = 0; i < allowed.length; i++) {
    const row = allowed[i];
    const lowest = advance(groups, table.over(reached + 1, row + 1), positions[row]);
    const bent = benders(groups, lowest + lead + slack, goal).map((parent) => {
      const { least, best, variance } = parent;
      return startHistory({ least: least + penalty, best, variance }, row, parent);
    });
    if (allowed[i + 1] === row + 1) groups = prune(groups, lowest + 2 * penalty + slack);
    if (bent.length > 0) groups.push(open(row, bent));
    reached = row;
    if (i % 32 === 0) progress(i / allowed.length);
  }
  advance(groups, table.over(reached + 1, positions.length), positions[positions.length - 1]);

  let winner: History | undefined;
  for (const history of groups.flatMap(({ histories }) => histories)) {
    if (fixed && history.count !== fixed.count) continue;
    if (!winner || history.least < winner.least - TOLERANCE) winner = history;
  }
  const bends: number[] = [];
  for (let at = winner; at?.parent; at = at.parent) bends.push(at.bend);
  return winner && bends.reverse();
}
