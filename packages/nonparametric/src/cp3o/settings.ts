import { invalidOption, type Column, type Series } from "@breakline/core";
import { checkChangeCount } from "@breakline/core/internal";
import { clipOutliers } from "@breakline/core-stats/internal";
import { MOST_BLOCKS } from "../energy/block-sums.js";
import { checkLevel } from "../permutation/permutation-test.js";
import { cutsFor } from "./kolmogorov-smirnov.js";
import type { Cp3oOptions } from "./options.js";
import type { Grid } from "./programme.js";

const MOST_ROWS_UNGRIDDED_BY_DEFAULT = 10_000;
const MOST_ROWS_UNGRIDDED = 50_000;
const USUAL_GRID_STEPS = 2500;
const CUSTOM_GRID_STEPS = 100;
/** The Kolmogorov-Smirnov search takes the square of the grid's steps times the cuts. */
const MOST_KS_WORK = 1.3e10;
const LEAST_COUNTS_FOR_KNEE = 3;
/** In widths of the middle 90%. One Cauchy value in 70 lies further out, and no normal one. */
const FAR_RANGES = 3;

export interface Settings {
  readonly minSize: number;
  readonly step: number;
  readonly grid: Grid;
  readonly select: "test" | "knee";
  readonly isTested: boolean;
  readonly standardise: boolean;
  readonly ranks: boolean;
}

export function chooseMinSize({ minSize }: Cp3oOptions, rows: number): number {
  const usual = Math.max(5, Math.round(1.5 * Math.sqrt(rows)));
  return minSize ?? Math.max(2, Math.min(usual, Math.floor(rows / 4)));
}

function chooseStep({ rows, columns }: Series, options: Cp3oOptions, minSize: number): number {
  const { step, divergence } = options;
  if (step !== undefined) {
    const least = Math.ceil(rows / MOST_BLOCKS);
    if (step >= least || (step === 1 && rows <= MOST_ROWS_UNGRIDDED)) return step;
    throw invalidOption("step", step, `at least ${least} for ${rows} rows`);
  }
  if (typeof divergence === "function") return Math.ceil(rows / CUSTOM_GRID_STEPS);
  const cuts = divergence === "ks" ? columns.length * cutsFor(rows, columns.length) : 1;
  const affordable = Math.sqrt(MOST_KS_WORK / cuts);
  if (rows <= Math.min(MOST_ROWS_UNGRIDDED_BY_DEFAULT, affordable)) return 1;
  return Math.max(
    Math.floor(minSize / 4),
    Math.ceil(rows / Math.min(USUAL_GRID_STEPS, affordable)),
  );
}

function layGrid(rows: number, step: number, minSize: number, wanted: number): Grid {
  const steps = Math.max(1, Math.floor(rows / step));
  const bounds = new Int32Array(steps + 1).map((_, i) => (i < steps ? i * step : rows));
  const gap = Math.ceil(minSize / step);
  return { bounds, gap, mostChanges: Math.min(wanted, Math.floor(steps / gap) - 1) };
}

function hasFarValue({ values }: Column): boolean {
  return clipOutliers(values, FAR_RANGES).some((clipped, row) => clipped !== values[row]);
}

/** The series has room for two segments of `minSize`. */
export function chooseSettings(series: Series, options: Cp3oOptions, minSize: number): Settings {
  const { rows } = series;
  const { changes } = options;
  const isPaper = options.preset === "paper";
  const { select = isPaper ? "knee" : "test", maxChanges = changes || (isPaper ? 5 : 10) } =
    options;
  const step = chooseStep(series, options, minSize);
  const grid = layGrid(rows, step, minSize, maxChanges);
  checkChangeCount({ changes }, rows, minSize);
  if ((changes ?? 0) > maxChanges) {
    throw invalidOption("changes", changes, `at most \`maxChanges\`, which is ${maxChanges}`);
  }
  if (grid.mostChanges < (changes || 1)) {
    throw invalidOption("step", step, `lower, to leave room for segments of ${minSize} rows`);
  }
  if (select === "knee" && changes === undefined && grid.mostChanges < LEAST_COUNTS_FOR_KNEE) {
    const expected = `test where \`maxChanges\` and \`minSize\` allow under ${LEAST_COUNTS_FOR_KNEE} changes`;
    throw invalidOption("select", select, expected);
  }
  const isTested = select === "test" && changes === undefined;
  if (isTested) checkLevel(options);
  const standardise = options.standardise && !isPaper;
  const isEnergy = options.divergence === "energy" || options.divergence === "energy-window";
  const ranks = isEnergy && (options.ranks ?? (!isPaper && series.columns.some(hasFarValue)));
  return { minSize, step, grid, select, isTested, standardise, ranks };
}
