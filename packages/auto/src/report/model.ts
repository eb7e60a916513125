import type { ColumnFit } from "../column/fit-column.js";
import { Outline } from "../fit/outline.js";
import { hasTrend } from "./describe.js";

/** Weaker autocorrelation than this is not worth a mention. */
const LEAST_AUTOCORRELATION = 0.2;
/** Student's t with 10 degrees of freedom has this excess kurtosis. */
const HEAVY_KURTOSIS = 1;

export type Margins = Readonly<Partial<Record<"level" | "trend" | "noChange", number>>>;

/** What was fitted to one column. */
export interface ColumnModel {
  readonly column: string;
  readonly model: "level" | "trend" | "counts" | "binary";
  /** Whether some of the trend is a smooth curve. */
  readonly curved?: boolean;
  /** Whether it repeats a shape. A change in that shape has no `sizes` and no `interval`. */
  readonly repeatsShape?: boolean;
  /** Whether the noise keeps its size, changes it in steps, or grows with the level. */
  readonly spread: "constant" | "steps" | "follows-level";
  /** The noise's AR(1) coefficient; 0 where chance could have given it. */
  readonly autocorrelation: number;
  readonly heavyTails: boolean;
  /** Of the cycles that were taken out, in rows. */
  readonly periods: readonly number[];
  /** The least size that a change needed, in the column's units. */
  readonly minChange: number;
  /** By how much each rival lost, in penalised -2 log-likelihood; 0 for the winner. */
  readonly margins?: Margins;
}

function marginsOf({ draft: { score }, level: { outline } }: ColumnFit): Margins {
  const { signal, changePoints, slopePrice } = outline;
  const rivals = [
    new Outline(signal, changePoints, Infinity),
    outline.terms > 0 ? outline : new Outline(signal, changePoints, 0),
    new Outline(signal, [], slopePrice),
  ];
  const [level, trend, noChange] = rivals.map((each) => Math.max(0, score(each) - score(outline)));
  return { level, trend, noChange };
}

/** A cycle that fits a whole number of times into another is a part of that one. */
function distinctPeriods(periods: readonly number[]): number[] {
  const longestFirst = periods.toSorted((a, b) => b - a);
  const divides = (part: number, whole: number): boolean =>
    Math.abs(whole / part / Math.round(whole / part) - 1) < 0.005;
  return longestFirst.filter(
    (period, i) => !longestFirst.slice(0, i).some((longer) => divides(period, longer)),
  );
}

export function summarise(fit: ColumnFit, minChange: number, repeatsShape: boolean): ColumnModel {
  const { column, level, spread, cycles, outliers, counts } = fit;
  const { signal } = level.outline;
  const noise = level.outline.noise;
  const isReal =
    noise.variance > signal.resolution && noise.autocorrelation > 3 / Math.sqrt(signal.rows);
  const stepped = spread?.findings.length ? "steps" : undefined;
  const isHeavy =
    level.outline.kurtosis > HEAVY_KURTOSIS || outliers.length > 2 + signal.rows / 100;
  return {
    column: column.name,
    model: counts ?? (hasTrend(fit) ? "trend" : "level"),
    repeatsShape: repeatsShape || undefined,
    curved: level.curvature && true,
    spread: stepped ?? (spread?.followsLevel ? "follows-level" : "constant"),
    autocorrelation: isReal ? noise.autocorrelation : 0,
    heavyTails: !counts && noise.variance > signal.resolution && isHeavy,
    periods: distinctPeriods(cycles.map(({ period }) => period)),
    minChange,
    margins: marginsOf(fit),
  };
}

export function isAutocorrelated({ autocorrelation }: ColumnModel): boolean {
  return autocorrelation > LEAST_AUTOCORRELATION;
}
