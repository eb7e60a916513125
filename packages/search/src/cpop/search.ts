import { BrokenFit } from "../bends/broken-fit.js";
import type { LineTable } from "../bends/line-moments.js";
import { everyRow, proposedRows, rowsAround, scanBends } from "./candidates.js";
import { bestBends, type BendGoal } from "./programme.js";

const MOST_ROUNDS = 12;
/** Refining stops once a round gains less than this for each bend, as a share of the penalty. */
const LEAST_GAIN = 5e-4;
const BEAM = 6;
/** A search starts from the bends of an earlier one whose penalty is within this share of its own. */
const NEAR_PENALTY = 0.1;
const LEAST_PENALTY = 1e-4;

export interface Bends {
  /** The rows on which the line bends. */
  readonly rows: readonly number[];
  readonly error: number;
}

/** Finds the bends of one column under any penalty, or of any count. */
export class BendSearch {
  readonly table: LineTable;
  private readonly progress: (fraction: number) => void;
  private readonly searched: { penalty: number; found: Bends }[] = [];
  private peaks?: ReturnType<typeof scanBends>;

  constructor(table: LineTable, progress: (fraction: number) => void) {
    this.table = table;
    this.progress = progress;
  }

  /** Unless `isExact`, it searches likely rows, and then rows near the best bends while that helps. */
  penalised(penalty: number, isExact: boolean, rounds = MOST_ROUNDS): Bends {
    const rows = this.table.values.length;
    if (isExact) return this.among(everyRow(rows), { penalty }) ?? this.measure([]);
    const near = this.searched.find(
      (earlier) => Math.abs(earlier.penalty - penalty) <= NEAR_PENALTY * penalty,
    );
    const found = this.refine(near?.found ?? this.propose(penalty), penalty, rounds);
    this.searched.push({ penalty, found });
    return found;
  }

  /** A few penalties find most counts. The others take a programme that keeps each count apart. */
  counted(count: number, usualPenalty: number, isExact: boolean): Bends {
    if (count === 0) return this.measure([]);
    const { fewer, more, penalty } = this.bracket(count, usualPenalty, isExact);
    if (more.rows.length === count) return more;
    const rows = this.table.values.length;
    const known = [...new Set([...fewer.rows, ...more.rows])].sort((a, b) => a - b);
    const allowed = isExact || known.length < count ? everyRow(rows) : rowsAround(known, rows);
    // Adding any bends to the smaller set costs no more than their penalties.
    const excess = penalty * (count - fewer.rows.length);
    return (
      this.among(allowed, {
        penalty,
        beam: isExact ? undefined : BEAM,
        fixed: { count, excess },
      }) ?? fewer
    );
  }

  /** The optima on either side of a count, and a penalty under which the smaller one is optimal. */
  private bracket(
    count: number,
    usualPenalty: number,
    isExact: boolean,
  ): { fewer: Bends; more: Bends; penalty: number } {
    let fewer = this.measure([]);
    let penalty = usualPenalty;
    let more = this.penalised(penalty, isExact);
    while (more.rows.length < count) {
      fewer = more;
      if (penalty < LEAST_PENALTY) return { fewer, more, penalty };
      more = this.penalised((penalty /= 2), isExact);
    }
    while (more.rows.length > count) {
      penalty = Math.max(0, fewer.error - more.error) / (more.rows.length - fewer.rows.length);
      const found = this.penalised(penalty, isExact);
      const { length } = found.rows;
      if (length <= fewer.rows.length || length >= more.rows.length) break;
      if (length < count) fewer = found;
      else more = found;
    }
    return { fewer, more, penalty };
  }

  private propose(penalty: number): Bends {
    this.peaks ??= scanBends(this.table);
    const allowed = proposedRows(this.peaks, penalty, this.table.values.length);
    return this.among(allowed, { penalty, beam: BEAM }) ?? this.measure([]);
  }

  private refine(first: Bends, penalty: number, rounds: number): Bends {
    const objective = ({ rows, error }: Bends): number => error + penalty * rows.length;
    let best = first;
    for (let round = 0; round < rounds; round++) {
      const next =
        this.among(rowsAround(best.rows, this.table.values.length), { penalty, beam: BEAM }) ??
        best;
      const gain = objective(best) - objective(next);
      if (gain > 0) best = next;
      if (gain <= LEAST_GAIN * penalty * best.rows.length) break;
    }
    return best;
  }

  private among(allowed: Int32Array, goal: BendGoal): Bends | undefined {
    const rows = bestBends(this.table, allowed, goal, this.progress);
    return rows && this.measure(rows);
  }

  private measure(rows: readonly number[]): Bends {
    return { rows, error: new BrokenFit(this.table, rows).error };
  }
}
