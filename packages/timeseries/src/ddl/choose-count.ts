import type { Context } from "@breakline/core";
import { countBelow, mean, standardDeviation } from "@breakline/core-stats";
import { locationOf, train, type Trained, type Training } from "./train.js";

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
const RUN_A_LAG = 4;
/** Linear rules have one layer to learn with, and take longer steps. */
const LINEAR_PACE = 3;
const MOST_FAILURES = 2;
/** In standard errors. */
const [CLEAR_DROP, CLEAR_SWAP] = [2, 5];

const squaredError = (values: readonly number[]): number =>
  standardDeviation(values) ** 2 / values.length;

/**
 * With no change, a network that overfits does so on both sides, and the two excesses cancel. This
 * sees more than the plain loss, but a slow series can raise it by visiting different inputs.
 */
function swapScore(
  { losses }: Trained,
  rowsByRegime: readonly (readonly number[])[],
  change: number,
): number {
  const [left, right] = [
    [change, change + 1],
    [change + 1, change],
  ].map(([own, other]) => rowsByRegime[own].map((row) => losses[other][row] - losses[own][row]));
  if (Math.min(left.length, right.length) < 2) return 0;
  return (mean(left) + mean(right)) / Math.sqrt(1e-12 + squaredError(left) + squaredError(right));
}

/** Fits 0, 1, 2, … changes on four rows in five, at half the epochs, until two counts running fail. */
function tryCounts(whole: Training, most: number, context: Context): CountChoice {
  // A withheld row is an input of the next few, so single rows would leak into the training.
  const run = Math.max(
    1,
    Math.min(RUN_A_LAG * whole.examples.lags, Math.floor(whole.order.length / 50)),
  );
  const isWithheld = (row: number): boolean => Math.floor(row / run) % WITHHELD_EVERY === 2;
  const withheld = Array.from(whole.order.filter(isWithheld));
  const order = whole.order.filter((row) => !isWithheld(row));
  const minSize = Math.ceil((whole.minSize * order.length) / whole.order.length);
  const trials: CountTrial[] = [];
  let incumbent = { changes: 0, losses: [] as number[] };
  for (let changes = 0; changes <= Math.min(most, incumbent.changes + MOST_FAILURES); changes++) {
    const training = { ...whole, order, minSize, changes, epochs: Math.ceil(whole.epochs / 2) };
    const [fit] = context
      .within(changes / (changes + 2), (changes + 1) / (changes + 3))
      .map(train, training, 1);
    if (!fit) break;
    const locations = fit.boundaries.map((place) => locationOf(training, place));
    const regimeOf = (row: number): number => countBelow(locations, whole.examples.positions[row]);
    const losses = withheld.map((row) => fit.losses[regimeOf(row)][row]);
    if (changes === 0) {
      trials.push({ changes, units: whole.units, loss: mean(losses) });
      incumbent = { changes, losses };
      continue;
    }
    const drops = incumbent.losses.map((loss, i) => loss - losses[i]);
    const drop = mean(drops) / Math.sqrt(1e-12 + squaredError(drops));
    const rowsByRegime = fit.losses.map((_, regime) =>
      withheld.filter((row) => regimeOf(row) === regime),
    );
    const swap = Math.min(...locations.map((_, change) => swapScore(fit, rowsByRegime, change)));
    trials.push({ changes, units: whole.units, loss: mean(losses), drop, swap });
    // Only the plain loss may decide that there is any change at all.
    const isFurtherChange = incumbent.changes > 0 && drop > 0 && swap > CLEAR_SWAP;
    if (drop > CLEAR_DROP || isFurtherChange) incumbent = { changes, losses };
  }
  return { changes: incumbent.changes, trials };
}

/** On a short series the networks overfit away what a change gains, so linear rules are asked as well. */
export function chooseCount(whole: Training, most: number, context: Context): CountChoice {
  const own = tryCounts(whole, most, context.within(0, 0.8));
  if (whole.units === 0) return own;
  const learningRate = LINEAR_PACE * whole.learningRate;
  const plain = { ...whole, units: 0, sharedLayer: false, starts: 1, learningRate };
  const linear = tryCounts(plain, most, context.within(0.8, 1));
  return {
    changes: Math.max(own.changes, linear.changes),
    trials: [...own.trials, ...linear.trials],
  };
}
