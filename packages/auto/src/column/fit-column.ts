import { meanAndSd } from "@breakline/core/internal";
import { rescale } from "@breakline/core-stats/internal";
import { settle, type Track } from "../evidence/track.js";
import type { Rules } from "../fit/criterion.js";
import { addDetail, sketch, type Draft } from "../fit/draft.js";
import { evened, plus } from "../fit/rows.js";
import { Signal } from "../fit/signal.js";
import { sampleOf } from "../sample.js";
import { addCycles, type Reader, type Reading } from "../season/season.js";
import { FEWEST_CYCLES } from "../season/spectrum.js";
import { TUNING } from "../tuning.js";
import { countKind, isPoissonLike, leastOutlier, type CountKind } from "./counts.js";
import { logScaleFor, type LogScale } from "./log-scale.js";
import type { Observed } from "./observed.js";
import { cleanOutliers, type Cleaned } from "./outliers.js";
import { fitSpread, type Spread } from "./spread.js";

/** Running sums of squares resolve a variance down to this share of their total. */
const RESOLUTION = 1e-14;

/** Everything that was learnt of one column on its own. Signals are in units of `scale`. */
export interface ColumnFit extends Reading {
  readonly column: Observed;
  readonly centre: number;
  readonly scale: number;
  /** Present where the signal is of logarithms. */
  readonly logScale?: LogScale;
  readonly counts?: CountKind;
  readonly level: Track;
  readonly spread?: Spread;
}

export function isTooLong(period: number, { ticks }: Observed): boolean {
  return ticks[ticks.length - 1] + 1 < FEWEST_CYCLES * period;
}

/** The fitted values, where they move between changes. */
function glidingLevels(
  { outline, curvature }: Track,
  season?: Float64Array,
): Float64Array | undefined {
  if (outline.terms === 0 && !curvature && !season) return undefined;
  const parts = [curvature, season].filter((part) => part !== undefined);
  const lines = plus(outline.signal.values, outline.residuals, -1);
  return parts.reduce((total, part) => plus(total, part), lines);
}

/**
 * The residuals with the outliers back in, though no larger than the largest other. Outliers are
 * judged by the noise about them, so leaving them out would make that noise seem to change.
 */
function withOutliers(
  { outline, curvature }: Track,
  reading: Reading,
  values: Float64Array,
): Float64Array {
  if (reading.outliers.length === 0) return outline.residuals;
  const residuals = outline.residuals.slice();
  const largest = residuals.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  for (const row of reading.outliers) {
    const standIn =
      outline.signal.values[row] + (curvature?.[row] ?? 0) + (reading.season?.[row] ?? 0);
    residuals[row] = Math.max(-largest, Math.min(largest, residuals[row] + values[row] - standIn));
  }
  return residuals;
}

/** A column's values in units of their sd, and their reading with no cycle. */
interface Scaled extends Reader {
  readonly centre: number;
  readonly scale: number;
  readonly plain: Reading;
}

/** No value within `least` of its neighbours is an outlier. */
function scaleAndRead(column: Observed, raw: Float64Array, least: number, rules: Rules): Scaled {
  const { positions, ticks } = column;
  const cleaned = cleanOutliers(raw, rules, least);
  const [centre, sd] = meanAndSd(cleaned.values);
  const scale = sd || Math.abs(centre) || 1;
  const rounding = RESOLUTION * raw.length + ((4 * Number.EPSILON * centre) / scale) ** 2;
  const values = rescale(raw, centre, scale);
  function sketchOf({ values: rest, outliers }: Cleaned, inexact: number): Draft {
    let { weights } = column;
    if (outliers.length > 0) {
      weights = weights?.slice() ?? new Float64Array(raw.length).fill(1);
      for (const row of outliers) weights[row] *= TUNING.outlierWeight;
    }
    const outlierShare = outliers.length / raw.length;
    const resolution = rounding + inexact;
    return sketch(
      new Signal({ values: rest, positions, weights, resolution, outlierShare }),
      rules,
    );
  }
  const read: Reader["read"] = (cycles) => {
    const season = cycles.map((cycle) => cycle.values).reduce((total, each) => plus(total, each));
    const inexact = (TUNING.cyclePrecision * meanAndSd(sampleOf(season))[1]) ** 2;
    const leastLimit = Math.max(least / scale, TUNING.outlierDistance * Math.sqrt(inexact));
    const rest = cleanOutliers(plus(values, season, -1), rules, leastLimit);
    return { draft: sketchOf(rest, inexact), outliers: rest.outliers, cycles, season };
  };
  const draft = sketchOf(
    {
      ...cleaned,
      values: cleaned.values === raw ? values : rescale(cleaned.values, centre, scale),
    },
    0,
  );
  const plain = { draft: addDetail(draft, rules), outliers: cleaned.outliers, cycles: [] };
  return { values, ticks, isDated: column.isDated, rules, read, centre, scale, plain };
}

/** Sets outliers and cycles aside, and finds the changes in the level and spread of what is left. */
export function fitColumn(
  column: Observed,
  period: number | "auto" | "none",
  rules: Rules,
): ColumnFit {
  const kind = column.rateOf ? undefined : countKind(column.values);
  const least = kind ? leastOutlier(column.values, kind) : 0;
  const logScale =
    kind === "binary" || column.rateOf ? undefined : logScaleFor(column.values, kind);
  const raw = logScale ? column.values.map(logScale.forward) : column.values;
  const scaled = scaleAndRead(
    column,
    raw,
    logScale && least ? logScale.forward(least) : least,
    rules,
  );
  const mayCycle = period === "auto" || (period !== "none" && !isTooLong(period, column));
  const given = typeof period === "number" ? period : undefined;
  const reading = mayCycle ? addCycles(scaled, scaled.plain, given) : scaled.plain;
  const { centre, scale, values } = scaled;
  const isCounted = kind === "binary" || (kind && isPoissonLike(column.values, reading.outliers));
  const counts = isCounted ? kind : column.rateOf;

  // A level that lasts less than one point of the picture is a spike in it.
  const terms = {
    leastProminence: TUNING.leastProminence,
    leastRows: values.length / TUNING.pictureRows,
  };
  let level = settle(reading.draft, terms, rules);
  const noise = evened(withOutliers(level, reading, values), column.weights);
  const fitted = isCounted
    ? undefined
    : fitSpread(level.outline, noise, glidingLevels(level, reading.season), rules);
  // How a rate's noise varies follows from its trials and its level, so it is no change of its own.
  const spread = fitted && column.rateOf ? { ...fitted, findings: [] } : fitted;
  if (spread?.precisions)
    level = settle(reading.draft, { ...terms, precisions: spread.precisions }, rules);
  return { ...reading, column, centre, scale, logScale, counts, spread, level };
}
