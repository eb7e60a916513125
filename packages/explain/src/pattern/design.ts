import type { Column } from "@breakline/core";
import { standardise } from "@breakline/core-stats/internal";

const MOST_HARMONICS = 12;
/** A cycle is fitted where the rows compared span at least this many of it. */
const FEWEST_CYCLES = 1.5;
/** Rows times the square of the seasonal terms, which is the work of one fit. */
const MOST_WORK = 3e7;

/** The rows that are compared, the first `split` of which lie before the change. */
export interface Window {
  readonly split: number;
  readonly positions: Float64Array;
  /** In whole usual steps, so that a gap does not shift the phase of a cycle. */
  readonly ticks: Int32Array;
  readonly covariates: readonly Column[];
}

/** The last three are 0 before the change. An interaction is a covariate's own change. */
export type Role = "constant" | "season" | "covariate" | "trend" | "step" | "bend" | "interaction";

export interface Term {
  readonly role: Role;
  readonly values: Float64Array;
  /** For a covariate or its interaction: its name. */
  readonly name?: string;
  /** What `values` were divided by. */
  readonly unit?: number;
}

export function isChange({ role }: Term): boolean {
  return role === "step" || role === "bend" || role === "interaction";
}

function seasonalTerms(ticks: Int32Array, periods: readonly number[]): Term[] {
  const span = ticks[ticks.length - 1] - ticks[0] + 1;
  const fitting = periods.filter((period) => span >= FEWEST_CYCLES * period);
  const budget =
    Math.min(ticks.length / 2, Math.sqrt(MOST_WORK / ticks.length)) / (2 * fitting.length);
  return fitting.flatMap((period) => {
    const length = Math.max(1, Math.floor(Math.min(MOST_HARMONICS, period / 2, budget)));
    return Array.from({ length }, (_, k) =>
      // At half a cycle a tick, the sine is 0 throughout.
      (2 * (k + 1) === period ? [Math.cos] : [Math.cos, Math.sin]).map((wave): Term => ({
        role: "season",
        values: Float64Array.from(ticks, (tick) => wave((2 * Math.PI * (k + 1) * tick) / period)),
      })),
    ).flat();
  });
}

/** The regressors of an interrupted time series. Where two coincide, the earlier is kept. */
export function designTerms(window: Window, periods: readonly number[]): Term[] {
  const { split, positions, ticks } = window;
  const later = (values: Float64Array): Float64Array => values.slice().fill(0, 0, split);
  const constant = new Float64Array(positions.length).fill(1);
  const unit = positions[positions.length - 1] - positions[0];
  const date = (positions[split - 1] + positions[split]) / 2;
  const time = positions.map((position) => (position - date) / unit);
  const covariates = window.covariates.map(({ name, values }) => {
    const { values: scaled, scale } = standardise(values);
    return { name, values: scaled, unit: scale };
  });
  return [
    { role: "constant", values: constant },
    { role: "step", values: later(constant) },
    ...covariates.map((each): Term => ({ ...each, role: "covariate" })),
    ...covariates.map((each): Term => ({
      ...each,
      role: "interaction",
      values: later(each.values),
    })),
    { role: "trend", values: time, unit },
    { role: "bend", values: later(time), unit },
    ...seasonalTerms(ticks, periods),
  ];
}
