import type { Aspect, ColumnExplanation, CorrelationMove, Move } from "./explanation.js";
import { adjustMoves, byEvidence } from "./family.js";

export const MOMENTS = ["level", "spread", "trend"] as const;

export type Moments = Pick<ColumnExplanation, "name" | (typeof MOMENTS)[number]>;

/** Ranks the columns by their clearest move. `correlations` are adjusted, with the clearest first. */
export function rankColumns(
  moments: readonly Moments[],
  correlations: readonly CorrelationMove[],
  { alpha, kinds }: { alpha: number; kinds: number },
): ColumnExplanation[] {
  const adjusted = <Kind extends (typeof MOMENTS)[number]>(aspect: Kind): Moments[Kind][] =>
    adjustMoves(
      moments.map((moves) => moves[aspect]),
      kinds,
    );
  const [levels, spreads, trends] = [adjusted("level"), adjusted("spread"), adjusted("trend")];
  const clearest = new Map<string, CorrelationMove>();
  for (const move of correlations.toReversed()) {
    for (const name of move.columns) clearest.set(name, move);
  }
  const judged = moments.map(({ name }, j) => {
    const correlation = clearest.get(name);
    const moves = {
      level: levels[j],
      spread: spreads[j],
      trend: trends[j],
      ...(correlation && { correlation }),
    };
    const aspects = (Object.entries(moves) as [Aspect, Move][]).sort((a, b) =>
      byEvidence(a[1], b[1]),
    );
    const moved = aspects.filter(([, move]) => move.pValue <= alpha).map(([each]) => each);
    const [[aspect, best]] = aspects;
    return { best, column: { name, clearest: aspect, pValue: best.pValue, moved, ...moves } };
  });
  return judged.sort((a, b) => byEvidence(a.best, b.best)).map(({ column }) => column);
}
