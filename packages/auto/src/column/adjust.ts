import { fitSeason, type Season } from "../season/season.js";
import { FEWEST_CYCLES } from "../season/spectrum.js";
import { LineSums } from "../signal/line-sums.js";
import type { Rules } from "../signal/rules.js";
import { selectModel, type Selection } from "../signal/select.js";
import type { Observed } from "./observed.js";
import { cleanOutliers, type Cleaned } from "./outliers.js";
import { toSignal, type ScaledSignal } from "./to-signal.js";

/** A cycle that repeats this often is no accident of changes or wandering. */
const SURE_CYCLES = 8;
/** What the size of an outlier costs, beside its place. */
const OUTLIER_PRICE = 6;

export interface ColumnSettings {
  readonly rules: Rules;
  readonly period: number | "auto" | "none";
  /** Reports progress, and throws if the run was aborted. */
  readonly tick: () => void;
}

/** A column less its cycles and outliers. */
export interface Adjusted {
  readonly values: Float64Array;
  readonly outliers: readonly number[];
  readonly season?: Season;
}

/** The same, with the best model for noise of constant spread. */
export interface Draft extends Adjusted {
  readonly signal: ScaledSignal;
  readonly sums: LineSums;
  readonly selection: Selection;
}

export function isTooLong(period: number, { ticks }: Observed): boolean {
  return ticks[ticks.length - 1] + 1 < FEWEST_CYCLES * period;
}

/** The season of a column. Outliers are pulled in and not removed, because they may be periodic. */
export function findSeason(
  column: Observed,
  cleaned: Cleaned,
  { period, tick }: ColumnSettings,
): Season | undefined {
  if (period === "none") return undefined;
  if (period !== "auto" && isTooLong(period, column)) return undefined;
  const limited = cleaned.outliers.length > 0 ? cleaned.values.slice() : cleaned.values;
  cleaned.outliers.forEach((row, i) => (limited[row] = cleaned.limits[i]));
  return fitSeason(limited, column.ticks, period === "auto" ? undefined : period, tick);
}

/** The score in the column's own units, with the prices of what was taken out. */
function fullScore({ signal, selection, outliers, season }: Draft): number {
  const rows = signal.values.length;
  const perOutlier = 2 * Math.log(rows / Math.max(1, outliers.length)) + OUTLIER_PRICE;
  const prices = perOutlier * outliers.length + Math.log(rows) * (season?.parameterCount ?? 0);
  return (
    selection.best.score -
    selection.best.noise.wanderSaving +
    2 * rows * Math.log(signal.scale) +
    prices
  );
}

/** Drafts the column without its season, or with it where a doubtful one does not pay its way. */
export function draftColumn(
  column: Observed,
  cleaned: Cleaned,
  season: Season | undefined,
  { rules, period, tick }: ColumnSettings,
): Draft {
  function draft(adjusted: Adjusted): Draft {
    const signal = toSignal(adjusted, cleaned.values, column.positions);
    const sums = new LineSums(signal);
    return { ...adjusted, signal, sums, selection: selectModel(sums, rules, tick) };
  }
  if (!season) return draft(cleaned);
  const rest = column.values.map((value, row) => value - season.values[row]);
  const seasonal = draft({
    ...cleanOutliers(rest, rules.minSize - 1, 10 * season.precision),
    season,
  });
  if (period !== "auto" || season.cycles >= SURE_CYCLES) return seasonal;
  const plain = draft(cleaned);
  return fullScore(seasonal) < fullScore(plain) ? seasonal : plain;
}
