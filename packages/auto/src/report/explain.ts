import type { ColumnFit } from "../column/fit-column.js";
import type { Margins } from "../signal/select.js";
import type { Outline } from "./prune.js";

/** Weaker autocorrelation than this is not worth a mention, whatever the length. */
const LEAST_MEMORY = 0.2;

/** What was fitted to one column. */
export interface ColumnModel {
  readonly column: string;
  readonly model: "level" | "trend" | "counts" | "binary";
  /** Whether the noise keeps its size, changes it in steps, or grows with the level. */
  readonly spread: "constant" | "steps" | "follows-level";
  /** The noise's AR(1) coefficient. */
  readonly autocorrelation: number;
  readonly heavyTails: boolean;
  /** Of the cycles that were taken out, in rows. */
  readonly periods: readonly number[];
  /** The least size that a change needed, in the column's units. */
  readonly minChange: number;
  /** By how much each rival lost, in penalised -2 log-likelihood; 0 for the winner. */
  readonly margins?: Margins;
}

export function summarise(fit: ColumnFit, { minChange }: Outline): ColumnModel {
  const stepped = fit.spreadTrack ? "steps" : undefined;
  return {
    column: fit.column.name,
    model: fit.model,
    spread: stepped ?? (fit.spreadFollowsLevel ? "follows-level" : "constant"),
    autocorrelation: fit.memory,
    heavyTails: fit.heavyTails,
    periods: fit.season?.periods ?? [],
    minChange,
    margins: fit.selection?.margins,
  };
}

export function isAutocorrelated({ memory, values }: ColumnFit): boolean {
  return memory > Math.max(LEAST_MEMORY, 3 / Math.sqrt(values.length));
}

function rounded(value: number): number {
  return Number(value.toPrecision(value >= 100 && value < 1e5 ? 5 : 3));
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items[0];
}

const CHOICES = {
  level: "flat levels, because slopes did not fit enough better",
  trend: "straight trends, because flat levels fitted worse",
  counts: "Poisson rates, because the values are counts",
  binary: "probabilities, because the values are 0 or 1",
};

/** What was allowed for in a column, as phrases. */
function allowances(fit: ColumnFit): string[] {
  const periods = fit.season?.periods.map((period) => String(rounded(period))) ?? [];
  const cycles = periods.length > 1 ? "cycles" : "a cycle";
  return [
    periods.length > 0 && `${cycles} of ${listed(periods)} rows`,
    isAutocorrelated(fit) && `autocorrelation of ${fit.memory.toFixed(2)}`,
    fit.heavyTails && "heavy tails",
    fit.spreadTrack && "changes in spread",
    fit.spreadFollowsLevel && "noise that varies with the level",
  ].filter((phrase) => typeof phrase === "string");
}

function explainOne(fit: ColumnFit): string {
  const phrases = allowances(fit);
  const allowing = phrases.length > 0 ? ` Allowed for ${listed(phrases)}.` : "";
  return `Fitted ${CHOICES[fit.model]}.${allowing}`;
}

function explainMany(fits: readonly ColumnFit[]): string {
  const tally = (label: string, holds: (fit: ColumnFit) => unknown): string[] => {
    const count = fits.filter(holds).length;
    return count > 0 ? [`${label} in ${count}`] : [];
  };
  const models = Object.entries(CHOICES).flatMap(([model, choice]) =>
    tally(choice.split(",")[0], (fit) => fit.model === model),
  );
  const phrases = [
    ...tally("cycles", ({ season }) => season),
    ...tally("autocorrelation", isAutocorrelated),
    ...tally("heavy tails", ({ heavyTails }) => heavyTails),
    ...tally("changing spread", (fit) => fit.spreadTrack ?? fit.spreadFollowsLevel),
  ];
  const allowing = phrases.length > 0 ? ` Allowed for ${listed(phrases)}.` : "";
  return `Gave each of ${fits.length} columns the model that fits it best (${listed(models)}), and pooled their evidence.${allowing}`;
}

/** A few sentences on what was fitted, why, and what was left out. */
export function explain(
  fits: readonly ColumnFit[],
  ignored: number,
  isAutomatic: boolean,
  slopePer?: string,
): string {
  const outliers = fits.reduce((count, fit) => count + fit.outliers.length, 0);
  const reason = isAutomatic
    ? "lost among the wiggles of a wandering series; `minChange` 0 keeps all"
    : "too small";
  return [
    fits.length === 1 ? explainOne(fits[0]) : explainMany(fits),
    slopePer && `Slopes are per ${slopePer}.`,
    outliers > 0 && `Set aside ${counted(outliers, "outlier")}.`,
    ignored > 0 && `Ignored ${counted(ignored, "change")} as ${reason}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
