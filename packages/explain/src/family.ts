import { holm } from "@breakline/core-stats/internal";
import type { Move } from "./explanation.js";

export type Evidence = Pick<Move, "statistic" | "pValue">;

/** One kind of test, of `kinds` that share the level equally. */
export function adjustFamily(pValues: readonly number[], kinds: number): number[] {
  return Array.from(holm(pValues), (pValue) => Math.min(1, kinds * pValue));
}

export function adjustMoves<Each extends Evidence>(moves: readonly Each[], kinds: number): Each[] {
  const adjusted = adjustFamily(
    moves.map(({ pValue }) => pValue),
    kinds,
  );
  return moves.map((move, i) => ({ ...move, pValue: adjusted[i] }));
}

/** The clearest first. P-values meet at 0 and at 1, where the statistic decides. */
export function byEvidence(first: Evidence, second: Evidence): number {
  return first.pValue - second.pValue || Math.abs(second.statistic) - Math.abs(first.statistic);
}
