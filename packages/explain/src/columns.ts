import type { Context } from "@breakline/core";
import { listNames } from "@breakline/core/internal";
import type { Aspect, ColumnExplanation, CorrelationMove, Move } from "./explanation.js";
import { adjustMoves, byEvidence, type Evidence } from "./family.js";

export const MOMENTS = ["level", "spread", "trend"] as const;

export interface Moments extends Pick<ColumnExplanation, "name" | (typeof MOMENTS)[number]> {
  /** The test of the level, were the column known to have no trend or slow drift. */
  readonly plainLevel: Evidence;
}

function warnOfUnclearLevels(columns: readonly ColumnExplanation[], context: Context): void {
  if (columns.length === 0) return;
  const message = `The level of ${listNames(columns)} differs between the two sides, but a faint trend or a slow drift could explain that as well as a change at this date, so it is not counted as a finding.`;
  context.warn("unclear-level", message);
}

/**
 * Ranks the columns by their clearest move. `correlations` are adjusted, with the clearest first.
 * A faint step looks much like a faint trend, and allowing for one leaves its p-value no smaller than
 * an idle column's. Yet that column is not idle, so it comes straight after those with a finding.
 */
export function rankColumns(
  moments: readonly Moments[],
  correlations: readonly CorrelationMove[],
  { alpha, kinds }: { alpha: number; kinds: number },
  context: Context,
): ColumnExplanation[] {
  const adjusted = <Kind extends Exclude<keyof Moments, "name">>(aspect: Kind): Moments[Kind][] =>
    adjustMoves(
      moments.map((moves) => moves[aspect]),
      kinds,
    );
  const [levels, spreads, trends] = [adjusted("level"), adjusted("spread"), adjusted("trend")];
  const plainLevels = adjusted("plainLevel");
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
    const isUnclear = moved.length === 0 && plainLevels[j].pValue <= alpha;
    return {
      isUnclear,
      evidence: isUnclear ? plainLevels[j] : best,
      column: { name, clearest: aspect, pValue: best.pValue, moved, ...moves },
    };
  });
  judged.sort((a, b) => byEvidence(a.evidence, b.evidence));
  const unclear = judged.filter(({ isUnclear }) => isUnclear).map(({ column }) => column);
  const others = judged.filter(({ isUnclear }) => !isUnclear).map(({ column }) => column);
  warnOfUnclearLevels(unclear, context);
  const findings = others.filter(({ moved }) => moved.length > 0);
  return [...findings, ...unclear, ...others.slice(findings.length)];
}
