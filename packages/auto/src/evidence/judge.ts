import { chiSquaredTail } from "@breakline/core-stats";
import { searchedPValue } from "@breakline/search/internal";
import type { Rules } from "../fit/criterion.js";
import type { Outline } from "../fit/outline.js";
import { isSloped } from "../fit/signal.js";
import { TUNING } from "../tuning.js";
import { tryDrifts } from "./drift-trial.js";

export interface Verdict {
  /** The -2 log-likelihood that the change saves, under the least favourable plausible noise. */
  readonly gain: number;
  readonly pValue: number;
}

export interface Judge {
  /** Judges a change at `index` between neighbours at `start` and `end`. */
  readonly verdict: (start: number, index: number, end: number) => Verdict;
  /** What such a change's gain would be worth in normal noise, if its rows were independent. */
  readonly forTails: (gain: number, start: number, index: number, end: number) => number;
}

/**
 * Heavy tails matter as far as a gain rests on few rows. Each row's part of it is taken for a draw
 * from Student's t, and replaced by the normal draw that is as rare.
 */
function normalised(gain: number, rows: number, kurtosis: number): number {
  const degrees = Math.min(1e6, TUNING.leastDegrees + 4 / kurtosis);
  return rows * degrees * Math.log1p(gain / rows / degrees);
}

/** Tests changes against noise that drifts as this signal does, and has tails as heavy. */
export function judgeOf(outline: Outline, rules: Rules): Judge {
  const { signal, slopePrice } = outline;
  const { rows } = signal;
  const plausible = tryDrifts(outline, rules, true);
  const [best] = plausible;
  const kurtosis = outline.kurtosis;
  // A short series that drifts may have heavy tails that it has not shown yet.
  const mayBeWhite = plausible.some(({ drift }) => drift.coefficient === 0);
  const unseen = mayBeWhite ? 0 : TUNING.unseenKurtosis / rows;
  const hasSlope = (start: number, end: number): boolean =>
    isSloped(signal.line(start, end, slopePrice));

  function rowsBehind(start: number, index: number, end: number): number {
    // The end of a line rests on about half of its rows.
    const left = (index - start) / (hasSlope(start, index) ? 2 : 1);
    const right = (end - index) / (hasSlope(index, end) ? 2 : 1);
    return Math.min(left, right);
  }

  function verdict(start: number, index: number, end: number): Verdict {
    const move =
      (signal.values[index] - signal.values[index - 1]) ** 2 * (signal.weights?.[index] ?? 1);
    const behind = rowsBehind(start, index, end);
    const isFlat = !hasSlope(start, index) && !hasSlope(index, end);
    let inOneRow = 0;
    const gains = plausible.map((trial) => {
      const raw = trial.gain(start, index, end);
      // In drifting noise, one wild innovation looks like a step, and a level rests on few.
      const { rowVariance, persistence } =
        index - start < end - index ? trial.fit(start, index) : trial.fit(index, end);
      const oneRow = Math.min(
        raw,
        ((1 - (1 - persistence) ** 2) * move) / rowVariance / trial.variance,
      );
      if (trial === best) inOneRow = oneRow / raw || 0;
      const excess = trial.deviance - best.deviance;
      const tamed =
        normalised(oneRow, 1, kurtosis + unseen) +
        normalised(
          raw - oneRow,
          isFlat ? Math.max(1, behind * (1 - persistence)) : behind,
          kurtosis,
        );
      return tamed + excess;
    });
    const gain = Math.min(...gains);
    const degrees = isFlat ? 1 : 2;
    const change = { start, index, end, rows, gain, degrees, noiseDegrees: best.freeRows };
    // Each column's level and spread are searched. Where one row is the evidence, each row is a test.
    const searches = 2 * rules.columns;
    const byRow = -Math.expm1(-searches * rows * inOneRow ** 2 * chiSquaredTail(gain, 1));
    return { gain, pValue: Math.max(searchedPValue(change, searches), byRow) };
  }

  return {
    verdict,
    forTails: (gain, start, index, end) =>
      normalised(gain, rowsBehind(start, index, end), kurtosis),
  };
}
