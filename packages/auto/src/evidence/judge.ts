import { chiSquaredTail } from "@breakline/core-stats";
import { searchedPValue } from "@breakline/search/internal";
import { pricesAt, type Rules } from "../fit/criterion.js";
import type { Outline } from "../fit/outline.js";
import { heightAt, isSloped } from "../fit/signal.js";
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

  /** How many rows the shorter side of a change rests on. */
  function rowsBehind(start: number, index: number, end: number): number {
    const [left, right] = [
      signal.line(start, index, slopePrice),
      signal.line(index, end, slopePrice),
    ];
    // The end of a line rests on about half of its rows.
    const most = Math.min(
      (index - start) / (isSloped(left) ? 2 : 1),
      (end - index) / (isSloped(right) ? 2 : 1),
    );
    const [from, to, other] =
      index - start < end - index ? [start, index, right] : [index, end, left];
    if (to - from > TUNING.fewRows) return most;
    // Where a few wild rows make the whole shift, they also make most of the side's scatter.
    const own = signal.line(from, to, Infinity);
    const shift = own.weight * (own.level - heightAt(other, signal.positions[index])) ** 2;
    const supported = (TUNING.rowsBehindAllowance * (to - from) * shift) / (shift + own.error);
    return Math.max(1, Math.min(most, supported) || 1);
  }

  function verdict(start: number, index: number, end: number): Verdict {
    const [left, right] = [
      signal.line(start, index, slopePrice),
      signal.line(index, end, slopePrice),
    ];
    const jump = signal.values[index] - signal.values[index - 1];
    const step = heightAt(right, signal.positions[index]) - heightAt(left, signal.positions[index]);
    const passing = (1 - (Math.min(1, Math.max(0, step / jump)) || 0)) ** 2;
    const move = jump * jump * (signal.weights?.[index] ?? 1);
    const behind = rowsBehind(start, index, end);
    const isFlat = !isSloped(left) && !isSloped(right);
    let inOneRow = 0;
    const gains = plausible.map((trial) => {
      const raw = trial.gain(start, index, end);
      // In drifting noise, one wild innovation looks like a step, and a level rests on few.
      const { rowVariance, persistence } =
        index - start < end - index ? trial.fit(start, index) : trial.fit(index, end);
      const ofJump = Math.min(
        raw,
        ((1 - (1 - persistence) ** 2) * move) / rowVariance / trial.variance,
      );
      // A jump that the level does not keep is such an innovation, unless the drift outlasts the side.
      const faded = 1 - trial.drift.coefficient ** Math.min(index - start, end - index);
      const oneRow = ofJump * (1 - faded * passing);
      if (trial === best) inOneRow = oneRow / (oneRow + raw - ofJump) || 0;
      const others = isFlat ? Math.max(1, behind * (1 - persistence)) : behind;
      const tamed =
        normalised(oneRow, 1, kurtosis + unseen) + normalised(raw - ofJump, others, kurtosis);
      return tamed + trial.deviance - best.deviance;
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

/** A change is no surer than its `lead` over a smooth curve across it allows. */
export function besideCurve(
  own: Verdict,
  outline: Outline,
  i: number,
  lead: number,
  rules: Rules,
): Verdict {
  const { rows } = outline.signal;
  const gain = lead + pricesAt(rows, rules).change;
  if (gain >= own.gain) return own;
  const [start, index, end] = [i, i + 1, i + 2].map((edge) => outline.edge(edge));
  const pValue = searchedPValue({ start, index, end, rows, gain, degrees: 2 }, 2 * rules.columns);
  return { gain, pValue: Math.max(pValue, own.pValue) };
}
