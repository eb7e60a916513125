import { countBelow, credibleSet, rowsNearest } from "@breakline/core-stats/internal";
import type { CredibleSet } from "@breakline/core-stats/internal";

/** Draws of a list of jumps. Draw d has the entries `[offsets[d], offsets[d + 1])`, in rising cells. */
export interface JumpDraws {
  readonly offsets: Int32Array;
  readonly cells: Int32Array;
  /** Signed. What they measure is up to the sampler. */
  readonly values: Float64Array;
}

export class JumpRecorder {
  private readonly offsets = [0];
  private readonly cells: number[] = [];
  private readonly values: number[] = [];

  add(cell: number, value: number): void {
    this.cells.push(cell);
    this.values.push(value);
  }

  endDraw(): void {
    this.offsets.push(this.cells.length);
  }

  finish(): JumpDraws {
    return {
      offsets: Int32Array.from(this.offsets),
      cells: Int32Array.from(this.cells),
      values: Float64Array.from(this.values),
    };
  }
}

export function countDraws(stretches: readonly JumpDraws[]): number {
  return stretches.reduce((draws, { offsets }) => draws + offsets.length - 1, 0);
}

/**
 * Where each reported change lies. In every draw, its place is that of the strongest jump of its
 * sign among the cells nearer to it than to its neighbours. Summing all jumps instead would let
 * the faint ones that a posterior scatters everywhere swell the sets.
 */
export function locateChanges(
  stretches: readonly JumpDraws[],
  changes: readonly number[],
  signs: readonly number[],
  cellCount: number,
  level: number,
): { sets: CredibleSet[]; presence: number[]; shares: Float64Array } {
  const ranges = changes.map((_, i) => rowsNearest(changes, i, cellCount));
  const ends = ranges.map(([, end]) => end);
  const shares = new Float64Array(cellCount);
  const presence = changes.map(() => 0);
  const draws = countDraws(stretches);
  for (const { offsets, cells, values } of changes.length > 0 ? stretches : []) {
    for (let draw = 0; draw + 1 < offsets.length; draw++) {
      for (let entry = offsets[draw]; entry < offsets[draw + 1];) {
        const change = countBelow(ends, cells[entry] + 1);
        let [place, strongest] = [0, 0];
        for (; entry < offsets[draw + 1] && cells[entry] < ends[change]; entry++) {
          if (cells[entry] === 0 || signs[change] * values[entry] <= strongest) continue;
          strongest = signs[change] * values[entry];
          place = cells[entry];
        }
        if (place === 0) continue;
        shares[place] += 1 / draws;
        presence[change]++;
      }
    }
  }
  return {
    sets: ranges.map(([start, end]) => credibleSet(shares, level, start, end)),
    presence: presence.map((count) => count / draws),
    shares,
  };
}
