import type { PreparedCost } from "@breakline/core";

export const PENALTY_NAMES = ["bic", "mbic", "mdl", "aic"] as const;
export type PenaltyName = (typeof PENALTY_NAMES)[number];

export interface Penalty {
  /** Added once for each change. */
  readonly penalty: number;
  /** Each segment pays this times ln(length / rows). */
  readonly lengthWeight: number;
}

/**
 * A named rule on the cost's own scale. MBIC is from Zhang and Siegmund, "A Modified Bayes
 * Information Criterion with Applications to the Analysis of Comparative Genomic Hybridization Data".
 */
export function namedPenalty(name: PenaltyName, cost: PreparedCost, rows: number): Penalty {
  const { parameterCount: count, penaltyScale = 1 } = cost;
  const logRows = Math.log(rows);
  const [penalty, lengthWeight] = {
    aic: [2 * (count + 1), 0],
    bic: [(count + 1) * logRows, 0],
    mbic: [(count + 2) * logRows, count],
    mdl: [((count + 2) * logRows) / Math.LN2, count / Math.LN2],
  }[name];
  return {
    penalty: penalty * penaltyScale,
    // The length term favours short segments, which is what a capped loss is there to prevent.
    lengthWeight: cost.cappedSquares ? 0 : lengthWeight * penaltyScale,
  };
}
