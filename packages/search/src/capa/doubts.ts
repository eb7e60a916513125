import { originalRow, type Context, type Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { autocovariances, sum } from "@breakline/core-stats/internal";
import type { Episode } from "./describe.js";
import type { ScaledColumn } from "./scores.js";

/** Beyond this, the normal rows wander too much to be one state. */
const WANDERING = 0.9;
/** Below this, a column as a whole does not wander enough to feign an episode. */
const STRONG_AUTOCORRELATION = 0.5;
/** What each episode must save over an autoregression with none, besides 4 ln(rows). */
const CLEAR_MARGIN = 8;
/** An episode may be two outliers if they hold this share of its sum of squares. */
const PAIR_SHARE = 0.75;
/** With this many rows, heavy tails show among the normal ones, and are allowed for. */
const TAILS_SHOW_ROWS = 500;

/** The lag-1 autocorrelation, and the -2 log-likelihood of an AR(1) up to a constant. */
function autoregression(values: Float64Array): { autocorrelation: number; deviance: number } {
  const [variance, lagged] = autocovariances(values, 1);
  const autocorrelation = lagged / variance || 0;
  return {
    autocorrelation,
    deviance: values.length * Math.log(variance - autocorrelation * lagged),
  };
}

/**
 * The normal rows of a short series that wanders are those that happen to lie close together, and so
 * hide how far it wanders. This looks at all the rows, with and without the episodes' means.
 */
function mayBeWander(values: Float64Array, episodes: readonly Episode[]): boolean {
  if (episodes.length === 0) return false;
  const whole = autoregression(values);
  if (whole.autocorrelation <= STRONG_AUTOCORRELATION) return false;
  const residuals = values.slice();
  for (const { start, end } of episodes) {
    const [mean] = meanAndSd(values, start, end);
    for (let row = start; row < end; row++) residuals[row] -= mean;
  }
  const saving = whole.deviance - autoregression(residuals).deviance;
  return saving < (4 * Math.log(values.length) + CLEAR_MARGIN) * episodes.length;
}

function signOfNoNormalState(
  episodes: readonly Episode[],
  scaled: readonly ScaledColumn[],
  { rows, columns }: Series,
): string | undefined {
  const covered = episodes.reduce(
    (total, each) => total + (each.end - each.start) * each.columns.length,
    0,
  );
  if (2 * covered > rows * columns.length) return "Episodes cover most of the rows";
  const wandering = scaled.find(({ baseline }) => baseline.autocorrelation > WANDERING);
  if (wandering)
    return `The series wanders, or has a trend or a season (autocorrelation ${wandering.baseline.autocorrelation.toFixed(2)})`;
  const doubtful = columns.find(({ name }, j) =>
    mayBeWander(
      scaled[j].searched.values,
      episodes.filter((episode) => episode.columns.includes(name)),
    ),
  );
  return (
    doubtful && `Wandering noise explains "${doubtful.name}" nearly as well as its episodes do`
  );
}

export function warnIfNoNormalState(
  episodes: readonly Episode[],
  scaled: readonly ScaledColumn[],
  series: Series,
  context: Context,
): void {
  const sign = signOfNoNormalState(episodes, scaled, series);
  if (!sign) return;
  const message = `${sign}, so it may have no one normal state, and episodes may be false or missed. Try the method auto.`;
  context.warn("no-normal-state", message);
}

function restsOnPair(values: Float64Array, { start, end }: Episode): boolean {
  const squares = values
    .slice(start, end)
    .map((value) => value * value)
    .sort();
  const pair = sum(squares.subarray(-2));
  return squares.length > 2 && pair > PAIR_SHARE * sum(squares);
}

export function warnOfOutlierPairs(
  episodes: readonly Episode[],
  scaled: readonly ScaledColumn[],
  series: Series,
  context: Context,
): void {
  if (series.rows >= TAILS_SHOW_ROWS) return;
  const doubtful = episodes.find((episode) =>
    series.columns.every(
      ({ name }, j) =>
        !episode.columns.includes(name) || restsOnPair(scaled[j].standard.values, episode),
    ),
  );
  if (!doubtful) return;
  const message = `The episode from row ${originalRow(series, doubtful.start)} rests on two extreme values, and the series is too short to tell whether its noise often has such values.`;
  context.warn("residual-outliers", message);
}
