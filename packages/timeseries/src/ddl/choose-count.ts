import type { Context } from "@breakline/core";
import { mean, standardDeviation } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { withLinearLags } from "./examples.js";
import { locationOf, train, type Training } from "./train.js";

export interface CountTrial {
  readonly changes: number;
  /** In each hidden layer; 0 for linear rules. */
  readonly units: number;
  /** The mean loss of the withheld rows. */
  readonly loss: number;
  /** How far that is below the incumbent's, in standard errors. */
  readonly drop?: number;
  /** The least, over the changes, of what swapping the two networks around one costs, in standard errors. */
  readonly swap?: number;
}

export interface CountChoice {
  readonly changes: number;
  readonly trials: readonly CountTrial[];
}

const WITHHELD_EVERY = 5;
/** Linear rules are cheap, so they withhold further fifths in turn until so many rows have been tested. */
const AMPLE_WITHHELD = 300;
const RUN_A_LAG = 4;
/** Linear rules have one layer to learn with, and take longer steps. */
const LINEAR_PACE = 3;
const MOST_FAILURES = 2;
/** In standard errors. */
const [CLEAR_DROP, CLEAR_SWAP] = [2, 5];

const squaredError = (values: readonly number[]): number =>
  standardDeviation(values) ** 2 / values.length;

/** What one count's fits make of the rows that they did not see. */
interface Withheld {
  readonly losses: number[];
  /** For each change and each side of it: how much worse the other side's network does on a row. */
  readonly excesses: [before: number[], after: number[]][];
}

/**
 * With no change, a network that overfits does so on both sides, and the two excesses cancel. This
 * sees more than the plain loss, but a slow series can raise it by visiting different inputs.
 */
function swapScore([before, after]: readonly number[][]): number {
  if (Math.min(before.length, after.length) < 2) return 0;
  return (
    (mean(before) + mean(after)) / Math.sqrt(1e-12 + squaredError(before) + squaredError(after))
  );
}

/** Fits on four rows in five, at half the epochs, once for each fold. Undefined where the changes do not fit. */
function withhold(
  whole: Training,
  changes: number,
  folds: number,
  context: Context,
): Withheld | undefined {
  // A withheld row is an input of the next few, so single rows would leak into the training.
  const run = Math.max(
    1,
    Math.min(RUN_A_LAG * whole.examples.lags, Math.floor(whole.order.length / 50)),
  );
  const losses: number[] = [];
  const excesses: Withheld["excesses"] = Array.from({ length: changes }, () => [[], []]);
  for (let fold = 0; fold < folds; fold++) {
    const isWithheld = (row: number): boolean =>
      (Math.floor(row / run) + fold) % WITHHELD_EVERY === 2;
    const order = whole.order.filter((row) => !isWithheld(row));
    const minSize = Math.ceil((whole.minSize * order.length) / whole.order.length);
    const training = { ...whole, order, minSize, changes, epochs: Math.ceil(whole.epochs / 2) };
    const [fit] = context.within(fold / folds, (fold + 1) / folds).map(train, training, 1);
    if (!fit) return undefined;
    const locations = fit.boundaries.map((place) => locationOf(training, place));
    for (const row of whole.order.filter(isWithheld)) {
      const regime = countBelow(locations, whole.examples.positions[row]);
      const own = fit.losses[regime][row];
      losses.push(own);
      if (regime < changes) excesses[regime][0].push(fit.losses[regime + 1][row] - own);
      if (regime > 0) excesses[regime - 1][1].push(fit.losses[regime - 1][row] - own);
    }
  }
  return { losses, excesses };
}

/** Tries 0, 1, 2, … changes until two counts running fail. */
function tryCounts(whole: Training, most: number, folds: number, context: Context): CountChoice {
  const trials: CountTrial[] = [];
  let incumbent = { changes: 0, losses: [] as number[] };
  for (let changes = 0; changes <= Math.min(most, incumbent.changes + MOST_FAILURES); changes++) {
    const step = context.within(changes / (changes + 2), (changes + 1) / (changes + 3));
    const withheld = withhold(whole, changes, folds, step);
    if (!withheld) break;
    const { losses, excesses } = withheld;
    if (changes === 0) {
      trials.push({ changes, units: whole.units, loss: mean(losses) });
      incumbent = { changes, losses };
      continue;
    }
    const drops = incumbent.losses.map((loss, i) => loss - losses[i]);
    const drop = mean(drops) / Math.sqrt(1e-12 + squaredError(drops));
    const swap = Math.min(...excesses.map(swapScore));
    trials.push({ changes, units: whole.units, loss: mean(losses), drop, swap });
    // Only the plain loss may decide that there is any change at all.
    const isFurtherChange = incumbent.changes > 0 && drop > 0 && swap > CLEAR_SWAP;
    if (drop > CLEAR_DROP || isFurtherChange) incumbent = { changes, losses };
  }
  return { changes: incumbent.changes, trials };
}

/** On a short series the networks overfit away what a change gains, so linear rules are asked as well. */
export function chooseCount(whole: Training, most: number, context: Context): CountChoice {
  const wanted = Math.ceil((AMPLE_WITHHELD * WITHHELD_EVERY) / whole.order.length);
  const linearFolds = Math.min(WITHHELD_EVERY, wanted);
  if (whole.units === 0) return tryCounts(whole, most, linearFolds, context);
  const own = tryCounts(whole, most, 1, context.within(0, 0.8));
  const learningRate = LINEAR_PACE * whole.learningRate;
  const examples = withLinearLags(whole.examples);
  const plain = { ...whole, examples, units: 0, sharedLayer: false, starts: 1, learningRate };
  const linear = tryCounts(plain, most, linearFolds, context.within(0.8, 1));
  return {
    changes: Math.max(own.changes, linear.changes),
    trials: [...own.trials, ...linear.trials],
  };
}
